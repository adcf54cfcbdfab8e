// The kinds of value that the language tells apart, and what all of them can do.
import type { Fail } from './source.js';

export type Entries = Map<unknown, unknown> | Record<string, unknown>;

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** By its tag as well, since under Jest the objects that Node makes are of another realm. */
function isA(value: unknown, type: { new (): object; readonly name: string }): boolean {
  if (typeof value !== 'object') return false;
  return value instanceof type || Object.prototype.toString.call(value) === `[object ${type.name}]`;
}

export const isMap = (value: unknown): value is Map<unknown, unknown> => isA(value, Map);
export const isSet = (value: unknown): value is Set<unknown> => isA(value, Set);
export const isDate = (value: unknown): value is Date => isA(value, Date);

export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf');
}

export function hasEntries(value: unknown): value is Entries {
  return isPlain(value) || isMap(value);
}

/** Of a plain object only its own data counts, since the key may be a caller's. */
export function hasEntry(entries: Entries, key: unknown): boolean {
  return isMap(entries) ? entries.has(key) : Object.prototype.propertyIsEnumerable.call(entries, String(key));
}

export function entryOf(entries: Entries, key: unknown): unknown {
  if (isMap(entries)) return entries.get(key) ?? null;
  const name = String(key);
  return hasEntry(entries, name) ? entries[name] : null;
}

export function keysOf(entries: Entries): unknown[] {
  return isMap(entries) ? [...entries.keys()] : Object.keys(entries);
}

/** `in` comes first, since a remote client or a mock may answer any name that it is asked for. */
export function hasMethod<Name extends string>(
  holder: object,
  name: Name,
): holder is Record<Name, (...args: unknown[]) => unknown> {
  return name in holder && typeof (holder as Record<string, unknown>)[name] === 'function';
}

/** For messages, which never show a value. */
export function kindOf(value: unknown): string {
  if (isNull(value)) return 'null';
  if (typeof value === 'string') return 'text';
  if (typeof value !== 'object') return `a ${typeof value}`;
  return Array.isArray(value) ? 'a list' : hasEntries(value) ? 'a map' : 'an object';
}

function haveEqualContent(a: object, b: object): boolean {
  if (hasMethod(a, 'equals')) return a.equals(b) === true;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, at) => equal(item, b[at]));
  if (isSet(a)) return isSet(b) && a.size === b.size && [...a].every((item) => b.has(item));
  if (isDate(a)) return isDate(b) && a.getTime() === b.getTime();
  if (!hasEntries(a) || !hasEntries(b)) return false;
  const keys = keysOf(a);
  const isShared = (key: unknown): boolean => hasEntry(b, key) && equal(entryOf(a, key), entryOf(b, key));
  return keys.length === keysOf(b).length && keys.every(isShared);
}

/** Nothing is converted. Lists, sets, maps and dates go by their content. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isNull(a) || isNull(b)) return isNull(a) && isNull(b);
  if (isNumeric(a) && isNumeric(b)) return a <= b && a >= b;
  return typeof a === 'object' && typeof b === 'object' && haveEqualContent(a, b);
}

const TRUTHS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0', ''].map((word) => [word, false] as const),
]);

/** Text counts by what it says, so that the setting `false` is not true as it would be in JavaScript. */
export function toBoolean(value: unknown, fail: Fail): boolean {
  if (typeof value === 'boolean') return value;
  if (isNull(value)) return false;
  const truth = typeof value === 'string' ? TRUTHS.get(value.trim().toLowerCase()) : undefined;
  return truth ?? fail(`A condition needs true or false, but is given ${kindOf(value)}.\nCompare it with something.`);
}

/** An object that has no text of its own is refused, or all such objects would make one key. */
export function toText(value: unknown, fail: Fail): string {
  if (typeof value === 'string') return value;
  if (isNull(value)) return 'null';
  if (isNumeric(value)) return `${value}`;
  if (Array.isArray(value) || isSet(value)) return Array.from(value, (item) => toText(item, fail)).join(',');
  if (isDate(value)) return value.toJSON();
  const text = hasMethod(Object(value) as object, 'toString')
    ? (value as { toString(): string }).toString()
    : undefined;
  if (text !== undefined && !/^\[object \w+\]$/.test(text)) return text;
  return fail(`There is no text for ${kindOf(value)} that has no toString() of its own.\nUse one of its members.`);
}
