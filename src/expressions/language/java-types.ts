// The types that T(...) always knows, and the static members that Java gives them.
import type { Fail } from './source.js';
import { isNull, toText } from './values.js';

/** Java's version of a method. */
export type JavaMethod<Holder = never> = (holder: Holder, args: readonly unknown[], fail: Fail) => unknown;
export type JavaMethods<Holder = never> = Readonly<Record<string, JavaMethod<Holder>>>;

/** `instanceof` hands over its value as an object. */
function numberType(name: string, accepts: (value: unknown) => boolean, constants: object = {}): object {
  const hasInstance = (boxed: object): boolean =>
    (boxed instanceof Number || boxed instanceof BigInt) && accepts(boxed.valueOf());
  return Object.freeze({ name, ...constants, [Symbol.hasInstance]: hasInstance });
}

const INTEGER = numberType('Integer', Number.isInteger, { MIN_VALUE: -(2 ** 31), MAX_VALUE: 2 ** 31 - 1 });
const LONG = numberType('Long', (value) => Number.isInteger(value) || typeof value === 'bigint', {
  MIN_VALUE: -(2n ** 63n),
  MAX_VALUE: 2n ** 63n - 1n,
});
const DOUBLE = numberType('Double', (value) => typeof value === 'number', { MAX_VALUE: Number.MAX_VALUE });

const TYPES = new Map<string, object>(
  Object.entries({ Integer: INTEGER, Long: LONG, Double: DOUBLE, Boolean, String, Number, Math, JSON }),
);

export function standardType(name: string): object | undefined {
  return TYPES.get(name.replace(/^java\.lang\./, ''));
}

/** Unlike JavaScript's parseInt, it takes the whole text or fails. */
const parseWhole: JavaMethod<unknown> = (_, [value, radix = 10], fail) => {
  const [, sign, digits = ''] = /^([+-]?)([\da-z]+)$/i.exec(toText(value, fail)) ?? [];
  const values = Array.from(digits, (digit) => Number.parseInt(digit, Number(radix)));
  if (values.length === 0 || values.some(Number.isNaN)) fail('The text is not a whole number.');
  const size = values.reduce((sum, digit) => sum * BigInt(Number(radix)) + BigInt(digit), 0n);
  const whole = sign === '-' ? -size : size;
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
};

const parseDouble: JavaMethod<unknown> = (_, [value], fail) => {
  const text = toText(value, fail).trim();
  return text === '' || Number.isNaN(Number(text)) ? fail('The text is not a number.') : Number(text);
};

const parseBoolean: JavaMethod<unknown> = (_, [value], fail) => toText(value, fail).toLowerCase() === 'true';

/** JavaScript's own error would quote some of the text, which may be a secret. */
const parseJson: JavaMethod<unknown> = (_, [value], fail) => {
  try {
    return JSON.parse(String(value)) as unknown;
  } catch {
    return fail('The text is not JSON.');
  }
};

const asText: JavaMethod<unknown> = (_, [value, radix], fail) =>
  isNull(radix) ? toText(value, fail) : (value as number).toString(Number(radix));

function onNumbers(apply: (a: number, b: number) => number): JavaMethod<unknown> {
  return (_, args, fail) =>
    args.length > 0 && args.every((each) => typeof each === 'number')
      ? apply(args[0]!, args[1]!)
      : fail('The method needs numbers.');
}

const OF_NUMBERS = { toString: asText, max: onNumbers(Math.max), min: onNumbers(Math.min) };

/** These come before JavaScript's, where `Boolean.valueOf` is only what every function inherits. */
export const STATIC_METHODS = new Map<unknown, JavaMethods<unknown>>([
  [INTEGER, { ...OF_NUMBERS, valueOf: parseWhole, parseInt: parseWhole }],
  [LONG, { ...OF_NUMBERS, valueOf: parseWhole, parseLong: parseWhole }],
  [DOUBLE, { ...OF_NUMBERS, valueOf: parseDouble, parseDouble }],
  [Boolean, { valueOf: parseBoolean, parseBoolean, toString: asText, getTRUE: () => true, getFALSE: () => false }],
  [String, { valueOf: asText }],
  [JSON, { parse: parseJson }],
  [
    Math,
    {
      floorDiv: onNumbers((a, b) => Math.floor(a / b)),
      floorMod: onNumbers((a, b) => a - b * Math.floor(a / b)),
      signum: onNumbers(Math.sign),
      toDegrees: onNumbers((radians) => (radians * 180) / Math.PI),
      toRadians: onNumbers((degrees) => (degrees / 180) * Math.PI),
    },
  ],
] as [unknown, JavaMethods<unknown>][]);
