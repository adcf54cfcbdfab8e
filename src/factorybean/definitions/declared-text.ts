// Converts the text in a value, at any depth, to the types that the TypeScript sources declare.
import type { TextRules, TextTarget } from '../../aop/types/descriptions.js';
import type { Place } from '../../problems.js';
import { CONVERTERS, convertText, isConvertedLate } from './convert.js';
import type { MapEntry, ValueDefinition } from './definition.js';
import type { Registry } from './registry.js';

/** `problem` completes a sentence that says what has the value. */
export type RefuseText = (problem: string, place: Place | undefined) => void;

function isUnchanged(before: readonly unknown[], after: readonly unknown[]): boolean {
  return before.every((each, at) => each === after[at]);
}

class Conversion {
  /** The collection beans being copied, which may refer to each other. */
  readonly #open = new Set<ValueDefinition>();

  constructor(
    private readonly registry: Registry,
    private readonly refuse: RefuseText,
  ) {}

  /** `path` is the keys that lead to the value. */
  convert(value: ValueDefinition, target: TextTarget | undefined, path: string): ValueDefinition {
    if (target === undefined || target === 'string') return value;
    const rules = typeof target === 'string' ? { as: [target] } : target;
    switch (value.kind) {
      case 'text':
        return this.#text(value, rules, path);
      case 'literal':
        return target === 'bigint' && Number.isSafeInteger(value.value)
          ? { ...value, value: BigInt(value.value as number) }
          : value;
      case 'expression':
      case 'joined':
        return isConvertedLate(target) && !value.type ? { ...value, type: target } : value;
      case 'list':
      case 'set':
        return this.#items(value, rules, path);
      case 'map':
      case 'props':
        return this.#entries(value, rules, path);
      default:
        return this.#collectionBean(value, rules, path);
    }
  }

  #text(value: ValueDefinition & { kind: 'text' }, rules: TextRules, path: string): ValueDefinition {
    const { text, place } = value;
    const { as = [], oneOf = [], named = {}, items } = rules;
    if (as.includes('string')) return value;
    const words = new Map([...Object.entries(named), ...oneOf.map((each) => [String(each), each] as const)]);
    const word = words.get(text.trim());
    const converted = word ?? as.map((type) => convertText(text, type)).find((each) => each !== undefined);
    if (converted !== undefined) return { kind: 'literal', value: converted, place };
    if (items) {
      const parts = (convertText(text, 'array') as string[]).map((part) => ({ ...value, text: part }));
      return this.#items({ kind: 'list', items: parts, merge: false, place }, rules, path);
    }
    const wanted = [...as.map((type) => CONVERTERS[type].wanted), ...[...words.keys()].map((each) => `'${each}'`)];
    if (wanted.length === 0) return value;
    this.refuse(`needs ${wanted.join(' or ')}${path && ` for '${path}'`}, but is given '${text}'.`, place);
    return { kind: 'refused', place };
  }

  #items(value: ValueDefinition & { kind: 'list' | 'set' }, rules: TextRules, path: string): ValueDefinition {
    if (rules.items === undefined) return value;
    const items = value.items.map((item, at) => this.convert(item, rules.positions?.[at] ?? rules.items, path));
    const kind = rules.into === 'set' ? 'set' : 'list';
    return kind === value.kind && isUnchanged(value.items, items) ? value : { ...value, kind, items };
  }

  #entries(value: ValueDefinition & { kind: 'map' | 'props' }, rules: TextRules, path: string): ValueDefinition {
    const { keys = {}, values, into } = rules;
    if (!rules.keys && values === undefined && into !== 'map') return value;
    const isMap = into === 'map' || (into === 'either' && value.kind === 'map');
    const entries = value.entries.map((entry): MapEntry => {
      const [key, held] = entry;
      const name = keyTextOf(key) ?? '';
      const target = Object.hasOwn(keys, name) ? keys[name] : values;
      const converted = this.convert(held, target, path ? `${path}.${name}` : name);
      const convertedKey = isMap ? this.convert(key, rules.mapKeys, path) : key;
      return converted === held && convertedKey === key ? entry : [convertedKey, converted];
    });
    const kind = isMap ? 'map' : 'props';
    return kind === value.kind && isUnchanged(value.entries, entries) ? value : { ...value, kind, entries };
  }

  /** Others may want the bean's text as text, so the bean that refers to it gets a copy if anything is converted. */
  #collectionBean(value: ValueDefinition, rules: TextRules, path: string): ValueDefinition {
    const collection = this.registry.definitionIn(value)?.collection;
    if (!collection || this.#open.has(collection)) return value;
    this.#open.add(collection);
    const converted = this.convert(collection, rules, path);
    this.#open.delete(collection);
    return converted === collection ? value : converted;
  }
}

/** Whether text under a key of this name is converted, at any depth. */
export function convertsKey(target: TextTarget | undefined, key: string): boolean {
  if (typeof target !== 'object') return false;
  const { keys = {}, values, items } = target;
  if (Object.hasOwn(keys, key) || values !== undefined) return true;
  return [...Object.values(keys), items].some((inner) => convertsKey(inner, key));
}

export function keyTextOf(key: ValueDefinition): string | undefined {
  if (key.kind === 'literal') return String(key.value);
  return key.kind === 'text' ? key.text : undefined;
}

/** The same value where nothing needs converting. */
export function withDeclaredTypes(
  value: ValueDefinition,
  target: TextTarget | undefined,
  registry: Registry,
  refuse: RefuseText,
): ValueDefinition {
  return target === undefined ? value : new Conversion(registry, refuse).convert(value, target, '');
}
