// Turns <tx:advice> and <tx:annotation-driven> into ordinary beans.
import { isType } from '../../../aop/index.js';
import {
  builtInDefinition,
  declareDecoratorAdvisor,
  innerBean,
  literal,
  showPlace,
  text,
  type BlockReader,
  type Declarations,
  type MapEntry,
  type Place,
  type ValueDefinition,
} from '../../../seam/index.js';
import { TransactionAttributeSourceAdvisor } from '../advice/advisor.js';
import { AnnotationTransactionAttributeSource } from '../advice/attribute-sources.js';
import { TransactionInterceptor } from '../advice/interceptor.js';
import { printAttributes } from '../attributes/attribute-text.js';
import { attributesOf, type Attributes } from '../attributes/attributes.js';
import './built-ins.js';
import type { TxAdvice, TxAnnotationDriven, TxMethod } from './document.js';

const ANNOTATION_ADVISOR = 'tx:annotation-driven#0';

function decorators(owner: string, place: Place): ValueDefinition {
  return innerBean(builtInDefinition(AnnotationTransactionAttributeSource, 'attribute source', place, {}), owner);
}

/** Undefined if one of them has been refused. */
function attributesIn(reader: BlockReader, method: TxMethod): Attributes | undefined {
  const options = {
    propagation: reader.written(method, 'propagation')?.text,
    isolation: reader.written(method, 'isolation')?.text,
    readOnly: reader.converted(method, 'readOnly', 'boolean'),
    timeout: reader.converted(method, 'timeout', 'number'),
    rollbackFor: reader.writtenList(method, 'rollbackFor', /,/).map((each) => reader.classOrName(each)),
    noRollbackFor: reader.writtenList(method, 'noRollbackFor', /,/).map((each) => reader.classOrName(each)),
  };
  return reader.attempt(reader.positions.of(method), () => attributesOf(options as object));
}

/** As text where that says it all, so that two loads of a file give equal definitions. */
function toValue(attributes: Attributes, place: Place): ValueDefinition {
  const hasClasses = [...attributes.rollbackFor, ...attributes.noRollbackFor].some(isType);
  return hasClasses ? literal(attributes, place) : text(printAttributes(attributes), place);
}

function methodEntries(reader: BlockReader, methods: readonly TxMethod[]): MapEntry[] {
  const byPattern = new Map<string, { readonly attributes: Attributes; readonly place: Place }>();
  for (const method of methods) {
    const [name, attributes] = [reader.written(method, 'name'), attributesIn(reader, method)];
    if (!name || !attributes) continue;
    const [earlier, place] = [byPattern.get(name.text), reader.positions.of(method)];
    if (earlier && printAttributes(earlier.attributes) !== printAttributes(attributes)) {
      const message = `The attributes for '${name.text}' replace those at ${showPlace(earlier.place)}.\nRemove one of the two.`;
      reader.load.warn({ code: 'BW_INVALID_DEFINITION', message, place });
    }
    byPattern.set(name.text, { attributes, place });
  }
  return [...byPattern].map(([pattern, { attributes, place }]) => [text(pattern, place), toValue(attributes, place)]);
}

/** Left out, the interceptor finds the usual manager. */
function managerOf(reader: BlockReader, settings: TxAdvice | TxAnnotationDriven): ValueDefinition | undefined {
  const name = reader.written(settings, 'transactionManager');
  return name && { kind: 'ref', name: name.text, place: name.place };
}

export function declareAdvice(reader: BlockReader, advice: TxAdvice, declarations: Declarations): void {
  const [id, place] = [reader.written(advice, 'id'), reader.positions.of(advice)];
  if (!id || !declarations.claim(reader, id)) return;
  const entries = advice.methods && methodEntries(reader, advice.methods);
  declarations.add(
    builtInDefinition(TransactionInterceptor, id.text, place, {
      transactionManager: managerOf(reader, advice),
      transactionAttributes: entries && { kind: 'map', entries, merge: false, place },
      transactionAttributeSource: entries ? undefined : decorators(id.text, place),
    }),
  );
}

export function declareAnnotationDriven(
  reader: BlockReader,
  settings: TxAnnotationDriven,
  place: Place,
  declarations: Declarations,
): void {
  declareDecoratorAdvisor(reader, settings, place, declarations, {
    name: ANNOTATION_ADVISOR,
    type: TransactionAttributeSourceAdvisor,
    adviceProperty: 'transactionInterceptor',
    manager: managerOf(reader, settings),
    interceptorWith: (manager) =>
      builtInDefinition(TransactionInterceptor, 'transaction interceptor', place, {
        transactionManager: manager,
        transactionAttributeSource: decorators(ANNOTATION_ADVISOR, place),
      }),
  });
}
