// Loads all that the definitions name, before any bean is made, so that making one never has to wait for an import.
import { ADVICE, ASPECT, PARENTS } from '../../aop/aspects/aspect-decorators.js';
import { looksLikeType } from '../../aop/aspects/written-types.js';
import { NAMED_POINTCUT } from '../../aop/pointcut-language/named-pointcut.js';
import { parsePointcut, parseTypePattern } from '../../aop/pointcut-language/parse.js';
import { typeNamesIn } from '../../aop/pointcut-language/type-references.js';
import { annotatedMembers, annotationsOn } from '../../aop/types/annotations.js';
import { isObject, isType, prototypeOf, supertypesOf, type Type } from '../../aop/types/type.js';
import { literal } from '../../factorybean/definitions/built-in-definition.js';
import { argumentKinds, builtInOf, factoryKinds, type Kind } from '../../factorybean/definitions/built-in.js';
import {
  shownName,
  type Argument,
  type BeanDefinition,
  type ClassName,
  type ExportName,
  type Property,
  type ValueDefinition,
} from '../../factorybean/definitions/definition.js';
import {
  callExpressionIn,
  eachValue,
  isFlat,
  listedNames,
  withInnerBeans,
} from '../../factorybean/definitions/references.js';
import type { Registry } from '../../factorybean/definitions/registry.js';
import type { ClassLoader } from './class-loader.js';
import { ExportLoader } from './load-export.js';

/** A malformed expression is reported where it is used. */
function mentionsIn(
  text: string | undefined,
  parse: typeof parsePointcut | typeof parseTypePattern = parsePointcut,
): string[] {
  try {
    return text === undefined ? [] : typeNamesIn(parse(text));
  } catch {
    return [];
  }
}

const TYPE_IN_EXPRESSION = /(?<![\w.$])T\s*\(\s*([^\s()]+)\s*\)/g;
const DEEPEST_OPTION = 3;

/** Any text that a decorator holds may be an expression, as that of `Value` or a cache's key is. */
function typesInExpressions(held: unknown, depth = 0): string[] {
  if (typeof held === 'string') return Array.from(held.matchAll(TYPE_IN_EXPRESSION), ([, name]) => name!);
  const isOptions = Array.isArray(held) || (isObject(held) && prototypeOf(held) === Object.prototype);
  if (!isOptions || depth === DEEPEST_OPTION) return [];
  return Object.values(held).flatMap((each) => typesInExpressions(each, depth + 1));
}

function mentionsInDecorators(type: Type): string[] {
  const annotations = supertypesOf(type).flatMap((owner) =>
    [undefined, ...annotatedMembers(owner)].flatMap((member) => annotationsOn(owner, member)),
  );
  return annotations.flatMap(({ type, values }) => {
    const { expression, perClause, typesMatching, outcome } = Object(values) as Record<string, string | undefined>;
    if (type === PARENTS) return mentionsIn(typesMatching, parseTypePattern);
    if (type === ADVICE && outcome && looksLikeType(outcome)) return [...mentionsIn(expression), outcome];
    if (type === ADVICE || type === NAMED_POINTCUT || type === ASPECT) return mentionsIn(expression ?? perClause);
    return typesInExpressions(values);
  });
}

function parameterKinds(definition: BeanDefinition): [name: string, kind: Kind][] {
  const { className, factoryMethod, factoryBean } = definition;
  if (factoryMethod && !factoryBean) return Object.entries(factoryKinds(className?.type, factoryMethod.text) ?? {});
  const builtIn = builtInOf(definition);
  return builtIn && builtIn.type === className?.type ? argumentKinds(builtIn, definition) : [];
}

/** The properties and arguments of a built-in or of its factory method, each with its kind. */
function kindsOf(definition: BeanDefinition): [Property | Argument, Kind | undefined][] {
  if (!definition.className?.builtIn) return [];
  const builtIn = builtInOf(definition);
  const kinds = parameterKinds(definition);
  const positionOf = ({ index, name }: Argument): number | undefined =>
    index ?? (name === undefined ? undefined : kinds.findIndex(([each]) => each === name));
  const free = kinds.filter((_, position) => !definition.args.some((each) => positionOf(each) === position));
  return [
    ...definition.properties.map((each): [Property, Kind | undefined] => [each, builtIn?.properties.get(each.name)]),
    ...definition.args.map((each): [Argument, Kind | undefined] => [
      each,
      (positionOf(each) === undefined ? free.shift() : kinds[positionOf(each)!])?.[1],
    ]),
  ];
}

/** Text that is given to a built-in which wants classes becomes a value that holds them. */
function markTypeNames(given: Property | Argument, kind: Kind | undefined, registry: Registry): void {
  const names =
    kind === 'type' || kind === 'types' || kind === 'annotation' ? listedNames(given.value, registry) : undefined;
  const items = names?.map((className) => ({ kind: 'class', className, place: className.place }) as const);
  if (items)
    given.value =
      kind !== 'types' && items.length === 1
        ? items[0]!
        : { kind: 'list', items, merge: false, place: given.value.place };
}

async function exportedValue(given: ValueDefinition, bean: string, exports: ExportLoader): Promise<ValueDefinition> {
  const { place } = given;
  const name = given.kind === 'class' ? given.className : given;
  if (!('text' in name)) return given;
  const found = await exports.load({ ...name, text: name.text.trim() }, bean);
  return found ? literal(found, place) : { kind: 'refused', place };
}

async function loadExports(definitions: readonly BeanDefinition[], exports: ExportLoader): Promise<void> {
  const owners = new Map<ExportName, string>();
  for (const definition of definitions) if (definition.exported) owners.set(definition.exported, shownName(definition));
  for (const [name, bean] of owners) name.found = await exports.load(name, bean);
}

export async function loadClasses(
  registry: Registry,
  loader: ClassLoader,
  others: readonly ClassName[],
  mentioned: readonly string[],
): Promise<void> {
  const definitions: BeanDefinition[] = [];
  for (const outermost of registry.definitions()) {
    if (!outermost.abstract) withInnerBeans(outermost, registry).forEach((each) => definitions.push(each));
  }
  // A parent definition's names are met once for each child.
  const tried = new Set<ClassName>();
  for (const definition of definitions) {
    const { className, factoryBean, factoryMethod, override } = definition;
    if (!className || className.type || tried.has(className)) continue;
    // A factory-bean makes the bean whatever its class is said to be.
    const wanted = override || factoryBean ? 'optional' : 'class';
    const loading = loader.load(className, { wanted, factoryMethod: factoryMethod?.text, bean: shownName(definition) });
    if (loading) await loading;
    if (!className.type) tried.add(className);
  }
  const exports = new ExportLoader(loader);
  await loadExports(definitions, exports);
  // These come second, since a bean's module may define the token that they name.
  const types: [ClassName, string | undefined][] = others.map((each) => [each, undefined]);
  const mentions = [...mentioned];
  for (const definition of definitions) {
    if (isFlat(definition) && !definition.className?.builtIn) continue;
    for (const [given, kind] of kindsOf(definition)) {
      markTypeNames(given, kind, registry);
      if (kind === 'export') given.value = await exportedValue(given.value, shownName(definition), exports);
      if (kind === 'callExpression') mentions.push(...(callExpressionIn(given.value)?.types ?? []));
      if (kind === 'expression' && given.value.kind === 'text') mentions.push(...mentionsIn(given.value.text));
    }
    eachValue(definition, (value) => value.kind === 'class' && types.push([value.className, shownName(definition)]));
  }
  for (const [className, bean] of types) {
    if (!tried.has(className)) await loader.load(className, { wanted: 'interface', bean });
    tried.add(className);
  }
  for (const { exported } of definitions) if (exported?.found) exports.nameClassOf(exported.found);
  const read = new Set<unknown>();
  do {
    for (const name of new Set(mentions.splice(0))) await loader.loadMentioned(name);
    for (const [, type] of loader.names.entries()) {
      if (isType(type) && !read.has(type)) mentions.push(...mentionsInDecorators(type));
      read.add(type);
    }
  } while (mentions.length > 0);
}
