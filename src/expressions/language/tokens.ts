// Splits the text of an expression into words, signs and literals.
import { UnicodePattern } from '../../unicode-pattern.js';
import type { Source, Supplied } from './source.js';
import type { Literal } from './syntax.js';

export interface Token {
  /** A `type` is the whole of `T(name)`, and its text is the name. */
  readonly kind: 'word' | 'sign' | 'literal' | 'type' | 'end';
  readonly text: string;
  readonly at: number;
  readonly end: number;
  readonly literal?: Literal;
}

const SPACE = /\s*/y;
const WORD = new UnicodePattern(String.raw`[\p{L}_$][\p{L}\p{N}_$]*`, 'y');
const NUMBER = /0x[\da-f]+l?|\d+(?:\.\d+)?e[+-]?\d+[fd]?|\d+\.\d+[fd]?|\d+[lfd]?/iy;
const TYPE = /T\s*\(\s*([^\s()'"{}]*)\s*\)/y;
const SIGN = /\??\.\s*[?!^$]\[|[=!]==|[=!<>]=|&&|\|\||\+\+|--|\?[.:]|[^]/uy;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

type Value = Pick<Literal, 'value' | 'isWhole'>;

/** A whole number that a number cannot hold exactly is a bigint. */
function numberOf(digits: string, isNegative = false): Value {
  if (!/^(0x[\da-f]+|\d+)l?$/i.test(digits)) return { value: (isNegative ? -1 : 1) * Number.parseFloat(digits) };
  const whole = (isNegative ? -1n : 1n) * BigInt(digits.replace(/l$/i, ''));
  return { value: Number.isSafeInteger(Number(whole)) ? Number(whole) : whole, isWhole: true };
}

/** What a supplied value is outside quotes. */
function suppliedValue(value: string): Value {
  const trimmed = value.trim();
  if (/^(true|false)$/i.test(trimmed)) return { value: trimmed.toLowerCase() === 'true' };
  const digits = trimmed.replace(/^[+-]/, '');
  return matchAt(NUMBER, digits, 0)?.[0] === digits ? numberOf(digits, trimmed.startsWith('-')) : { value };
}

class Tokenizer {
  readonly #text: string;
  readonly #supplied: ReadonlyMap<number, Supplied>;
  readonly #word: RegExp;

  constructor(private readonly source: Source) {
    this.#text = source.text;
    this.#supplied = new Map(source.supplied.map((each) => [each.start, each]));
    this.#word = WORD.for(source.text);
  }

  /** After a dot, `T(...)` is a method like any other. */
  tokenFrom(from: number, isAfterDot: boolean): Token {
    const text = this.#text;
    const at = from + matchAt(SPACE, text, from)![0].length;
    if (at === text.length) return { kind: 'end', text: '', at, end: at };
    const supplied = this.#supplied.get(at);
    if (supplied) return this.#literal(at, supplied.end, { ...suppliedValue(supplied.value), isSupplied: true });
    if (text[at] === "'" || text[at] === '"') return this.#quoted(at);
    const digits = matchAt(NUMBER, text, at)?.[0];
    if (digits) return this.#literal(at, at + digits.length, numberOf(digits));
    const type = isAfterDot ? null : matchAt(TYPE, text, at);
    if (type) return { kind: 'type', text: type[1]!, at, end: at + type[0].length };
    const word = matchAt(this.#word, text, at)?.[0];
    const found = word ?? matchAt(SIGN, text, at)![0];
    // The `$` that starts a supplied stretch would pass for the last letter of a word.
    const end = at + found.length - Number(this.#supplied.has(at + found.length - 1));
    return { kind: word ? 'word' : 'sign', text: text.slice(at, end), at, end };
  }

  #literal(at: number, end: number, value: Omit<Literal, 'kind' | 'at'>): Token {
    return { kind: 'literal', text: this.#text.slice(at, end), at, end, literal: { kind: 'literal', at, ...value } };
  }

  /** A quote is doubled inside its own kind, and a backslash is an ordinary character. */
  #quoted(start: number): Token {
    const text = this.#text;
    const quote = text[start];
    let [value, isSupplied] = ['', false];
    for (let at = start + 1; at < text.length;) {
      const supplied = this.#supplied.get(at);
      if (supplied) {
        [value, isSupplied, at] = [value + supplied.value, true, supplied.end];
      } else if (text[at] === quote && text[at + 1] !== quote) {
        return this.#literal(start, at + 1, { value, isSupplied });
      } else {
        value += text[at];
        at += text[at] === quote ? 2 : 1;
      }
    }
    return this.source.failAt(start, 'BW_SYNTAX')('A quote is not closed.\nInside quotes, write a quote twice.');
  }
}

/** The last is always of the kind `end`. */
export function tokensOf(source: Source): Token[] {
  const tokenizer = new Tokenizer(source);
  const tokens = [tokenizer.tokenFrom(0, false)];
  for (let last = tokens[0]!; last.kind !== 'end'; tokens.push(last))
    last = tokenizer.tokenFrom(last.end, last.kind === 'sign' && last.text.endsWith('.'));
  return tokens;
}
