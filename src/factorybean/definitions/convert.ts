// Text becomes another type only where something asks for that type, and is refused if it does not fit.
import { types } from 'node:util';
import { declaredType, isLoaded } from '../../aop/pointcut-language/declared-type.js';
import type { TypeScope } from '../../aop/pointcut-language/type-scope.js';
import type { TextTarget, TextType } from '../../aop/types/descriptions.js';
import { primitiveNamed, withoutJavaLang } from '../../aop/types/primitives.js';
import { isObject, prototypeOf, type TypeReference } from '../../aop/types/type.js';

const WHOLE = /^([+-]?)(\d+|0x[\da-f]+)$/i;
const DECIMAL = /^[+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|Infinity)$/;
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

function toBigInt(text: string): bigint | undefined {
  const [, sign, digits] = WHOLE.exec(text) ?? [];
  return digits === undefined ? undefined : sign === '-' ? -BigInt(digits) : BigInt(digits);
}

/** Undefined also for a whole number that a number cannot hold exactly. */
function toInteger(text: string): number | undefined {
  const whole = toBigInt(text);
  const number = Number(whole);
  return Number.isFinite(number) && BigInt(number) === whole ? number : undefined;
}

function toNumber(text: string): number | undefined {
  if (WHOLE.test(text)) return toInteger(text);
  return DECIMAL.test(text) ? Number(text) : undefined;
}

function itemsIn(text: string): string[] {
  return text.trim() === '' ? [] : text.split(',').map((item) => item.trim());
}

function toRegExp(text: string): RegExp | undefined {
  try {
    return new RegExp(text);
  } catch {
    return undefined;
  }
}

function toDate(text: string): Date | undefined {
  const date = /^\d{4}-\d\d-\d\d/.test(text) ? new Date(text) : undefined;
  return date && !Number.isNaN(date.getTime()) ? date : undefined;
}

interface Converter {
  /** Completes "needs ...". */
  readonly wanted: string;
  /** What `type=` calls the type, where a file can ask for it. */
  readonly name?: string;
  /** Undefined if the text does not fit. */
  readonly parse: (text: string) => unknown;
}

export const CONVERTERS: Readonly<Record<TextType, Converter>> = {
  string: { wanted: 'text', name: 'string', parse: (text) => text },
  number: { wanted: 'a number', name: 'number', parse: (text) => toNumber(text.trim()) },
  integer: { wanted: 'a whole number', name: 'int', parse: (text) => toInteger(text.trim()) },
  bigint: { wanted: 'a whole number', name: 'bigint', parse: (text) => toBigInt(text.trim()) },
  boolean: { wanted: "'true' or 'false'", name: 'boolean', parse: (text) => BOOLEANS.get(text.trim().toLowerCase()) },
  regexp: { wanted: 'a regular expression', name: 'RegExp', parse: (text) => toRegExp(text.trim()) },
  array: { wanted: 'a list', name: 'Array', parse: itemsIn },
  set: { wanted: 'a list', name: 'Set', parse: (text) => new Set(itemsIn(text)) },
  date: { wanted: 'a date such as 2030-01-31', parse: (text) => toDate(text.trim()) },
  url: { wanted: 'a URL', parse: (text) => (URL.canParse(text) ? new URL(text) : undefined) },
};

/**
 * Text that does not fit gives what `refuse` returns, or else undefined. `problem` completes a sentence that says what
 * needs the type.
 */
export function convertText(text: string, type: TextType, refuse?: (problem: string) => unknown): unknown {
  const { parse, wanted } = CONVERTERS[type];
  const value = parse(text);
  if (value !== undefined) return value;
  const isTooLarge = (type === 'number' || type === 'integer') && WHOLE.test(text.trim());
  return refuse?.(
    `needs ${wanted}, but is given '${text}'${isTooLarge ? ', which only a bigint can hold exactly' : ''}.`,
  );
}

/** The types to which text is converted even if it only shows when the bean is made, as that of `#{settings.port}` does. */
export function isConvertedLate(target: TextTarget | undefined): target is 'number' | 'bigint' | 'boolean' {
  return target === 'number' || target === 'bigint' || target === 'boolean';
}

/** The type that a property shows by what it holds. */
export function typeHeldBy(value: unknown): TextType {
  const kind = typeof value;
  if (kind === 'number' || kind === 'bigint' || kind === 'boolean') return kind;
  if (kind !== 'object') return 'string';
  return Array.isArray(value) ? 'array' : types.isSet(value) ? 'set' : types.isRegExp(value) ? 'regexp' : 'string';
}

const COLLECTIONS = new Map<unknown, TextType>([
  [Array, 'array'],
  [Set, 'set'],
  [RegExp, 'regexp'],
]);

/** The type that `type=` or a signature names, if text can become one. */
export function typeNamed(reference: TypeReference, scope: TypeScope): TextType | undefined {
  if (typeof reference === 'string' && /^(int|Integer|[lL]ong|[sS]hort|[bB]yte)$/.test(withoutJavaLang(reference)))
    return 'integer';
  const primitive = typeof reference === 'string' && primitiveNamed(reference);
  if (primitive) return primitive;
  const declared = declaredType(reference, scope);
  if (isLoaded(declared)) return COLLECTIONS.get(declared);
  if (declared.kind === 'primitive') return declared.primitive === 'void' ? undefined : declared.primitive;
  return declared.kind === 'array' ? 'array' : undefined;
}

/** A collection as the kind that its property already holds, since the class's code counts on that kind. */
export function asCollectionLike(held: unknown, given: unknown): unknown {
  if (types.isSet(held) && Array.isArray(given)) return new Set(given);
  if (Array.isArray(held) && types.isSet(given)) return [...given];
  const isProps = isObject(given) && prototypeOf(given) === Object.prototype;
  return types.isMap(held) && isProps ? new Map(Object.entries(given)) : given;
}
