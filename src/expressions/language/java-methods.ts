// Java's commonest methods, for values that have no method of that name in JavaScript.
import { STATIC_METHODS, type JavaMethod, type JavaMethods } from './java-types.js';
import { wholePattern } from './operators.js';
import type { Fail } from './source.js';
import { entryOf, equal, hasEntries, hasEntry, isSet, keysOf, toText, type Entries } from './values.js';

/** A place in a list or a text, which may itself be given as text. */
export function positionOf(key: unknown, fail: Fail): number {
  const position = typeof key === 'string' && /^\d+$/.test(key) ? Number(key) : key;
  return Number.isInteger(position) ? (position as number) : fail('The index of a list must be a whole number.');
}

export function itemAt(items: ArrayLike<unknown>, key: unknown, fail: Fail): unknown {
  const position = positionOf(key, fail);
  return position >= 0 && position < items.length ? items[position] : fail('The index is out of range.');
}

const OF_ANYTHING: JavaMethods<unknown> = { equals: (value, [other]) => equal(value, other) };

const OF_TEXT: JavaMethods<string> = {
  length: (text) => text.length,
  isEmpty: (text) => text === '',
  isBlank: (text) => text.trim() === '',
  contains: (text, [part], fail) => text.includes(toText(part, fail)),
  equalsIgnoreCase: (text, [other]) => typeof other === 'string' && text.toLowerCase() === other.toLowerCase(),
  matches: (text, [pattern], fail) => wholePattern(pattern, fail).test(text),
};

const OF_NUMBER: JavaMethods<number> = {
  intValue: (number) => Math.trunc(number),
  longValue: (number) => Math.trunc(number),
  doubleValue: (number) => number,
};

const OF_LIST: JavaMethods<readonly unknown[]> = {
  size: (items) => items.length,
  isEmpty: (items) => items.length === 0,
  contains: (items, [wanted]) => items.some((item) => equal(item, wanted)),
  get: (items, [key], fail) => itemAt(items, key, fail),
};

const OF_SET: JavaMethods<Set<unknown>> = {
  size: (items) => items.size,
  isEmpty: (items) => items.size === 0,
  contains: (items, [wanted]) => items.has(wanted) || [...items].some((item) => equal(item, wanted)),
};

const entryOr: JavaMethod<Entries> = (entries, [key, otherwise = null]) => entryOf(entries, key) ?? otherwise;

const OF_MAP: JavaMethods<Entries> = {
  size: (entries) => keysOf(entries).length,
  isEmpty: (entries) => keysOf(entries).length === 0,
  get: (entries, [key]) => entryOf(entries, key),
  getOrDefault: entryOr,
  getProperty: entryOr,
  containsKey: (entries, [key]) => hasEntry(entries, key),
  containsValue: (entries, [wanted]) => keysOf(entries).some((key) => equal(entryOf(entries, key), wanted)),
  keySet: (entries) => new Set(keysOf(entries)),
  values: (entries) => keysOf(entries).map((key) => entryOf(entries, key)),
};

const OF_CLASS: JavaMethods<{ readonly name: string }> = { getSimpleName: (type) => type.name };

function methodsOf(value: unknown): JavaMethods | undefined {
  if (typeof value === 'string') return OF_TEXT;
  if (typeof value === 'number') return OF_NUMBER;
  if (typeof value === 'function') return OF_CLASS;
  if (Array.isArray(value)) return OF_LIST;
  return hasEntries(value) ? OF_MAP : isSet(value) ? OF_SET : undefined;
}

function methodIn(table: JavaMethods | undefined, name: string): JavaMethod<unknown> | undefined {
  return table && Object.hasOwn(table, name) ? (table[name] as JavaMethod<unknown>) : undefined;
}

export function javaMethodOf(value: unknown, name: string): JavaMethod<unknown> | undefined {
  return methodIn(methodsOf(value), name) ?? methodIn(STATIC_METHODS.get(value), name) ?? methodIn(OF_ANYTHING, name);
}

export function javaMethodNames(value: unknown): string[] {
  return Object.keys({ ...methodsOf(value), ...STATIC_METHODS.get(value), ...OF_ANYTHING });
}
