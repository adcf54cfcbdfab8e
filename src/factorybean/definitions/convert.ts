// Text becomes another type only where something asks for that type, and is refused if it does not fit.
import { types } from 'node:util';
import { declaredType, isLoaded } from '../../aop/pointcut-language/declared-type.js';
import type { TypeScope } from '../../aop/pointcut-language/type-scope.js';
import { primitiveNamed, withoutJavaLang } from '../../aop/types/primitives.js';
import { isObject, prototypeOf, type TypeReference } from '../../aop/types/type.js';

export type TextType = 'string' | 'number' | 'integer' | 'bigint' | 'boolean' | 'array' | 'set' | 'regexp';

const WANTED: Readonly<Record<TextType, string>> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  bigint: 'a whole number',
  boolean: "'true' or 'false'",
  array: 'a list',
  set: 'a list',
  regexp: 'a regular expression',
};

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

function toNumber(text: string, allowsFraction: boolean): number | undefined {
  const whole = toBigInt(text);
  if (whole !== undefined)
    return BigInt(Math.min(Math.max(Number(whole), -1e308), 1e308)) === whole ? Number(whole) : undefined;
  return allowsFraction && DECIMAL.test(text) ? Number(text) : undefined;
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

/** Undefined if the text does not fit. */
export function convertText(text: string, type: TextType): unknown {
  switch (type) {
    case 'string':
      return text;
    case 'number':
    case 'integer':
      return toNumber(text.trim(), type === 'number');
    case 'bigint':
      return toBigInt(text.trim());
    case 'boolean':
      return BOOLEANS.get(text.trim().toLowerCase());
    case 'array':
      return itemsIn(text);
    case 'set':
      return new Set(itemsIn(text));
    case 'regexp':
      return toRegExp(text.trim());
  }
}

/** Completes a sentence that says what needs the type. */
export function misfit(text: string, type: TextType): string {
  const isTooLarge = (type === 'number' || type === 'integer') && WHOLE.test(text.trim());
  return `needs ${WANTED[type]}, but is given '${text}'${isTooLarge ? ', which only a bigint can hold exactly' : ''}.`;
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
