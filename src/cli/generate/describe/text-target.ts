// Works out what text must become to be of a type.
import type TS from 'typescript';
import { memoize } from '../../../aop/support/memoize.js';
import type { TextRules, TextTarget, TextType } from '../../../aop/types/descriptions.js';
import type { Reading } from '../compiler/project.js';
import {
  alternativesOf,
  collectionOf,
  globalClassOf,
  isAmbient,
  isAnything,
  isCallable,
  isNamed,
  isNullish,
  isOptional,
  primitiveOf,
  type Collection,
} from '../compiler/symbols.js';

// A package's options reach into much of Node, so they count for more than the project's own.
const DEEPEST = 9;
const LEVEL_IN_PACKAGE = 3;

/** In the order in which a union tries them. */
const TEXT_TYPES: readonly TextType[] = ['string', 'number', 'bigint', 'boolean', 'date', 'url', 'regexp'];
const CLASSES = new Map<unknown, TextType>([
  [RegExp, 'regexp'],
  [Date, 'date'],
  [URL, 'url'],
]);

/** A member of an enum may be written as its name or as its value. */
function literalRules({ ts }: Reading, types: readonly TS.Type[]): TextRules {
  const literals = types.filter((type) => type.isStringLiteral() || type.isNumberLiteral());
  const members = literals.filter(({ flags }) => flags & ts.TypeFlags.EnumLiteral);
  const named = Object.fromEntries(members.map(({ symbol, value }) => [symbol.name, value]));
  // The checker's order depends on what it has looked at before.
  const oneOf = [...new Set(literals.map(({ value }) => value))].sort();
  return { ...(oneOf.length > 0 && { oneOf }), ...(members.length > 0 && { named }) };
}

function textTypeOf(reading: Reading, type: TS.Type): TextType | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return undefined;
  return primitiveOf(reading, type) ?? CLASSES.get(globalClassOf(reading, type.getSymbol()));
}

/** Something that a configuration could write out as a mapping, unlike a service or a stream. */
function isData(reading: Reading, type: TS.Type): boolean {
  const { ts, checker } = reading;
  if (!(type.flags & ts.TypeFlags.StructuredType) || primitiveOf(reading, type) || isCallable(type)) return false;
  const isRequiredMethod = (member: TS.Symbol): boolean =>
    (member.flags & ts.SymbolFlags.Method) !== 0 && !isOptional(reading, member);
  const members = checker.getPropertiesOfType(type);
  return !collectionOf(reading, type) && !members.some(isRequiredMethod);
}

function intoOf(collections: readonly Collection[], takesObjects: boolean): TextRules['into'] {
  const has = (wanted: Collection['kind']): boolean => collections.some(({ kind }) => kind === wanted);
  if (has('map')) return takesObjects ? 'either' : 'map';
  return has('set') && !has('array') ? 'set' : undefined;
}

class TargetFinder {
  /** By the type of an options object, and then by depth. A package's stands in each of its overloads. */
  readonly #keys = new Map<TS.Type, [string, TextTarget][][]>();

  constructor(private readonly reading: Reading) {}

  targetOf(types: readonly TS.Type[], depth: number): TextTarget | undefined {
    const { reading } = this;
    const all = types.flatMap((type) => alternativesOf(reading, type)).filter((type) => !isNullish(reading, type));
    const textTypes = all.map((type) => (isAnything(reading, type) ? 'string' : textTypeOf(reading, type)));
    const takesAnyText = textTypes.includes('string');
    const as = takesAnyText ? ['string' as const] : TEXT_TYPES.filter((each) => textTypes.includes(each));
    const rules = {
      ...(takesAnyText ? {} : literalRules(reading, all)),
      ...(depth < DEEPEST && all.length > 0 ? this.#innerRules(all, depth, takesAnyText) : {}),
    };
    if (Object.keys(rules).length === 0 && as.length <= 1) return as[0];
    return { ...(as.length > 0 && { as }), ...rules };
  }

  #innerRules(types: readonly TS.Type[], depth: number, takesAnyText: boolean): TextRules {
    const { reading } = this;
    const collections = types.flatMap((type) => collectionOf(reading, type) ?? []);
    const itemsOf = (isMap: boolean): TS.Type[] =>
      collections.filter(({ kind }) => (kind === 'map') === isMap).map(({ item }) => item);
    const objects = types.filter((type) => isData(reading, type));
    const indexed = objects.flatMap((type) => type.getStringIndexType() ?? type.getNumberIndexType() ?? []);
    const items = this.targetOf(itemsOf(false), depth + 1);
    const values = this.targetOf([...itemsOf(true), ...indexed], depth + 1);
    const convertsValues = values !== undefined && values !== 'string';
    const keys = this.#keysOf(objects, depth).filter(([, target]) => convertsValues || target !== 'string');
    // With nothing to convert, an options object still has XML's <map> turned into an object.
    const isOptions = depth === 0 && (indexed.length > 0 || objects.some((type) => type.getProperties().length > 0));
    const into = intoOf(collections, objects.length > 0);
    const splitsText = items !== undefined && !(takesAnyText && items === 'string' && into === undefined);
    const mapKeys = this.targetOf(
      collections.flatMap(({ key }) => key ?? []),
      DEEPEST,
    );
    return {
      ...((keys.length > 0 || isOptions) && { keys: Object.fromEntries(keys) }),
      ...(convertsValues && { values }),
      ...(this.#tupleRules(types, depth) ?? (splitsText && { items })),
      ...(mapKeys !== undefined && mapKeys !== 'string' && { mapKeys }),
      ...(into && { into }),
    };
  }

  /** Undefined unless the only list among the types is a tuple that has something to convert. */
  #tupleRules(types: readonly TS.Type[], depth: number): TextRules | undefined {
    const { checker } = this.reading;
    const [tuple, other] = types.filter((type) => collectionOf(this.reading, type));
    if (!tuple || other || !checker.isTupleType(tuple)) return undefined;
    const reference = tuple as TS.TupleTypeReference;
    const { fixedLength } = reference.target;
    const elements = checker.getTypeArguments(reference);
    const positions = elements.slice(0, fixedLength).map((type) => this.targetOf([type], depth + 1) ?? 'string');
    const items = this.targetOf(elements.slice(fixedLength), depth + 1) ?? 'string';
    return [...positions, items].some((target) => target !== 'string') ? { positions, items } : undefined;
  }

  #keysOf(objects: readonly TS.Type[], depth: number): [string, TextTarget][] {
    if (objects.length !== 1) return this.#findKeys(objects, depth);
    const byDepth = this.#keys.get(objects[0]!) ?? [];
    this.#keys.set(objects[0]!, byDepth);
    return (byDepth[depth] ??= this.#findKeys(objects, depth));
  }

  #findKeys(objects: readonly TS.Type[], depth: number): [string, TextTarget][] {
    const { checker } = this.reading;
    const byName = new Map<string, TS.Symbol[]>();
    for (const member of objects.flatMap((type) => checker.getPropertiesOfType(type)).filter(isNamed))
      byName.set(member.name, [...(byName.get(member.name) ?? []), member]);
    return [...byName].flatMap(([name, members]): [string, TextTarget][] => {
      const types = members.map((member) => checker.getTypeOfSymbol(member));
      const isRecursive = types.some((type) => this.#holdsAny(type, objects));
      const isCostly = isRecursive || members.every(isAmbient);
      const target = this.targetOf(types, depth + (isCostly ? LEVEL_IN_PACKAGE : 1));
      return target ? [[name, target]] : [];
    });
  }

  #holdsAny(type: TS.Type, objects: readonly TS.Type[]): boolean {
    const held = alternativesOf(this.reading, type).map((each) => collectionOf(this.reading, each)?.item ?? each);
    return held.some((each) => objects.includes(each));
  }
}

const finderFor = memoize((reading: Reading) => new TargetFinder(reading));

/** For a value that may have any of `types`. Undefined if no text in it would be converted. */
export function textTargetOf(reading: Reading, types: readonly TS.Type[]): TextTarget | undefined {
  return finderFor(reading).targetOf(types, 0);
}
