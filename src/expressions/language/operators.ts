// What the operators do with their values.
import type { Fail } from './source.js';
import type { Arithmetic, Comparison, Node } from './syntax.js';
import { equal, hasMethod, isDate, isNull, isNumeric, kindOf, toText } from './values.js';

export type Operation = (left: unknown, right: unknown) => unknown;

/** Each also works on two bigints. */
const ARITHMETIC: Readonly<Record<Arithmetic, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '^': (a, b) => a ** b,
};

export function isArithmetic(operator: string): operator is Arithmetic {
  return operator in ARITHMETIC;
}

/** JavaScript has one kind of number, so only the way that a value is written shows it to be whole. */
export function isWhole(node: Node): boolean {
  switch (node.kind) {
    case 'literal':
      return node.isWhole === true;
    case 'unary':
      return node.operator !== 'not' && isWhole(node.operand);
    case 'binary':
      return (isArithmetic(node.operator) || node.operator === '?:') && isWhole(node.right) && isWhole(node.left);
    case 'choice':
      return isWhole(node.ifTrue) && isWhole(node.ifFalse);
    default:
      return false;
  }
}

const CONVERT_FIRST = '\nTo turn text into a number, use T(Integer).parseInt(...) or T(Double).parseDouble(...).';

function refuseOperands(operator: string, a: unknown, b: unknown, fail: Fail): never {
  const hint = typeof a === 'string' || typeof b === 'string' ? CONVERT_FIRST : '';
  return fail(`'${operator}' cannot be used on ${kindOf(a)} and ${kindOf(b)}.${hint}`);
}

const fitsBigInt = (value: number | bigint): boolean => typeof value === 'bigint' || Number.isInteger(value);

export function arithmetic(operator: Arithmetic, givesWhole: boolean, fail: Fail): Operation {
  const apply = ARITHMETIC[operator];
  const divides = operator === '/' || operator === '%';
  return (a, b) => {
    if (operator === '+' && (typeof a === 'string' || typeof b === 'string')) return toText(a, fail) + toText(b, fail);
    if (!isNumeric(a) || !isNumeric(b)) return refuseOperands(operator, a, b, fail);
    const isBig = (typeof a === 'bigint' || typeof b === 'bigint') && fitsBigInt(a) && fitsBigInt(b);
    if (divides && (givesWhole || isBig) && Number(b) === 0) fail('A whole number is divided by zero.');
    if (isBig) return apply(BigInt(a) as never, BigInt(b) as never);
    const result = apply(Number(a), Number(b));
    // Adding zero turns -0 into 0.
    return givesWhole ? Math.trunc(result) + 0 : result;
  };
}

export function signed(operator: '+' | '-', value: unknown, fail: Fail): unknown {
  if (!isNumeric(value)) return fail(`'${operator}' needs a number, but is given ${kindOf(value)}.`);
  return operator === '-' && value !== 0 ? -value : value;
}

/** Negative, zero or positive, or NaN where a number is. As in Spring, null comes before everything. */
function order(operator: string, a: unknown, b: unknown, fail: Fail): number {
  if (isNull(a) || isNull(b)) return Number(!isNull(a)) - Number(!isNull(b));
  const areAlike = (isNumeric(a) && isNumeric(b)) || (typeof a === typeof b && typeof a !== 'object');
  if (areAlike || (isDate(a) && isDate(b))) return a < b ? -1 : a > b ? 1 : a <= b ? 0 : NaN;
  if (typeof a === 'object' && hasMethod(a, 'compareTo')) return Number(a.compareTo(b));
  return refuseOperands(operator, a, b, fail);
}

const LEADING_FLAGS = /^\(\?([ims]+)\)/;
/** JavaScript would take these escapes of Java's for plain letters. */
const JAVA_ESCAPE = /(?<!\\)(?:\\\\)*(\\[AGHQRZhz])/;

/** A regular expression that takes the whole text. */
export function wholePattern(pattern: unknown, fail: Fail): RegExp {
  const given = pattern instanceof RegExp ? pattern : undefined;
  const text = given?.source ?? pattern;
  if (typeof text !== 'string') return fail(`'matches' needs a pattern, but is given ${kindOf(pattern)}.`);
  const escape = JAVA_ESCAPE.exec(text)?.[1];
  if (escape) fail(`JavaScript's patterns have no '${escape}'.`);
  const unicode = /\\p\{/i.test(text) ? 'u' : '';
  const flags = given?.flags.replace(/[gy]/g, '') ?? (LEADING_FLAGS.exec(text)?.[1] ?? '') + unicode;
  try {
    const { source } = new RegExp(text.replace(LEADING_FLAGS, ''), flags);
    // With the flag `m`, `^` and `$` would settle for one line.
    return new RegExp(`(?<![^])(?:${source})(?![^])`, flags);
  } catch {
    return fail("The pattern of 'matches' is not a regular expression that JavaScript can read.");
  }
}

export function matcher(fail: Fail): Operation {
  let last: { readonly pattern: unknown; readonly compiled: RegExp } | undefined;
  return (value, pattern) => {
    if (!last || last.pattern !== pattern) last = { pattern, compiled: wholePattern(pattern, fail) };
    return !isNull(value) && last.compiled.test(toText(value, fail));
  };
}

function isInstance(value: unknown, type: unknown, fail: Fail): boolean {
  if (!hasInstances(type)) return fail(`'instanceof' needs a type, as T(app.Shop), but is given ${kindOf(type)}.`);
  // As an object, text is a String.
  return !isNull(value) && Object(value) instanceof type;
}

function hasInstances(type: unknown): type is new () => unknown {
  return !isNull(type) && Symbol.hasInstance in Object(type);
}

export function comparison(operator: Comparison, fail: Fail): Operation {
  switch (operator) {
    case '==':
      return equal;
    case '!=':
      return (a, b) => !equal(a, b);
    case '<':
      return (a, b) => order(operator, a, b, fail) < 0;
    case '<=':
      return (a, b) => order(operator, a, b, fail) <= 0;
    case '>':
      return (a, b) => order(operator, a, b, fail) > 0;
    case '>=':
      return (a, b) => order(operator, a, b, fail) >= 0;
    case 'matches':
      return matcher(fail);
    case 'instanceof':
      return (value, type) => isInstance(value, type, fail);
  }
}
