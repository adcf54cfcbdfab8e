// Turns <cache:advice> and <cache:annotation-driven> into ordinary beans.
import { parseExpression } from '../../../expressions/index.js';
import {
  builtInDefinition,
  declareDecoratorAdvisor,
  innerBean,
  literal,
  quoteAll,
  text,
  type BlockReader,
  type Declarations,
  type Place,
  type ValueDefinition,
} from '../../../seam/index.js';
import { CacheOperationSourceAdvisor } from '../advice/advisor.js';
import { CacheInterceptor } from '../advice/interceptor.js';
import { KINDS, type Operation } from '../operations/operation.js';
import { AnnotationCacheOperationSource, type NamedOperation } from '../operations/sources.js';
import './built-ins.js';
import type { CacheAdvice, CacheAnnotationDriven, CacheOperation } from './document.js';

const ANNOTATION_ADVISOR = 'cache:annotation-driven#0';

const NOT_FOR: Readonly<Record<Operation['kind'], readonly (keyof CacheOperation)[]>> = {
  cacheable: ['allEntries', 'beforeInvocation'],
  cachePut: ['allEntries', 'beforeInvocation'],
  cacheEvict: ['unless'],
};

function decorators(owner: string, place: Place): ValueDefinition {
  return innerBean(builtInDefinition(AnnotationCacheOperationSource, 'operation source', place, {}), owner);
}

/** Undefined if it has been refused. */
function kindOf(reader: BlockReader, given: CacheOperation): Operation['kind'] | undefined {
  const [kind, other] = KINDS.filter((each) => given[each] !== undefined);
  if (!kind || other) {
    const message = `An operation needs exactly one of ${quoteAll(KINDS)}, which names its methods.`;
    return reader.refuse('BW_SCHEMA', message, reader.positions.of(given));
  }
  const stray = NOT_FOR[kind].find((key) => given[key] !== undefined);
  if (!stray) return kind;
  return reader.refuse('BW_SCHEMA', `'${kind}' takes no '${stray}'.\nRemove it.`, reader.positions.ofKey(given, stray));
}

/** Undefined if any part of it has been refused. */
function operationOf(
  reader: BlockReader,
  given: CacheOperation,
  declarations: Declarations,
): NamedOperation | undefined {
  const { problems } = reader;
  const place = reader.positions.of(given);
  const kind = kindOf(reader, given);
  if (!kind) return undefined;
  const expression = (key: 'key' | 'condition' | 'unless'): string | undefined => {
    const written = reader.written(given, key);
    const parsed = written && reader.attempt(written.place, () => parseExpression(written.text));
    declarations.mentionedTypes.push(...(parsed?.types ?? []));
    return written?.text;
  };
  const operation = {
    kind,
    pattern: reader.written(given, kind)?.text ?? '',
    cacheNames: reader.writtenList(given, 'cache', /,/).map((each) => each.text),
    cacheManager: reader.written(given, 'cacheManager')?.text,
    key: expression('key'),
    condition: expression('condition'),
    unless: expression('unless'),
    allEntries: reader.converted(given, 'allEntries', 'boolean') === true,
    beforeInvocation: reader.converted(given, 'beforeInvocation', 'boolean') === true,
    place,
  };
  if (reader.problems > problems) return undefined;
  if (operation.cacheNames.length === 0)
    return reader.refuse('BW_INVALID_VALUE', 'The operation names no cache.', place);
  if (!/^[^.,\s]+$/.test(operation.pattern))
    return reader.refuse(
      'BW_INVALID_VALUE',
      `'${operation.pattern}' is not the name of one method.\nIn a name, * is any text.`,
      place,
    );
  if (operation.allEntries && operation.key !== undefined) {
    const message = "This operation evicts all entries, so its 'key' has no effect.\nRemove one of the two.";
    reader.load.warn({ code: 'BW_INVALID_DEFINITION', message, place });
  }
  return operation.allEntries ? { ...operation, key: undefined } : operation;
}

/** Left out, the interceptor finds the usual manager. */
function managerOf(reader: BlockReader, settings: CacheAdvice | CacheAnnotationDriven): ValueDefinition | undefined {
  const name = reader.written(settings, 'cacheManager');
  return name && text(name.text, name.place);
}

export function declareAdvice(reader: BlockReader, advice: CacheAdvice, declarations: Declarations): void {
  const [id, place] = [reader.written(advice, 'id'), reader.positions.of(advice)];
  if (!id || !declarations.claim(reader, id)) return;
  const written = [advice, ...(advice.blocks ?? [])].flatMap(({ operations }) => (operations ? [operations] : []));
  const blocks = written.map((block) => block.flatMap((each) => operationOf(reader, each, declarations) ?? []));
  declarations.add(
    builtInDefinition(CacheInterceptor, id.text, place, {
      cacheManagerName: managerOf(reader, advice),
      blocks: blocks.length > 0 ? literal(blocks, place) : undefined,
      decorators: blocks.length > 0 ? undefined : decorators(id.text, place),
    }),
  );
}

export function declareAnnotationDriven(
  reader: BlockReader,
  settings: CacheAnnotationDriven,
  place: Place,
  declarations: Declarations,
): void {
  declareDecoratorAdvisor(reader, settings, place, declarations, {
    name: ANNOTATION_ADVISOR,
    type: CacheOperationSourceAdvisor,
    adviceProperty: 'advice',
    manager: managerOf(reader, settings),
    interceptorWith: (manager) =>
      builtInDefinition(CacheInterceptor, 'cache interceptor', place, {
        cacheManagerName: manager,
        decorators: decorators(ANNOTATION_ADVISOR, place),
      }),
  });
}
