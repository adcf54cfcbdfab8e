// What `#{...}` holds: a type around some text, `undefined`, a plain path from a bean, or any other expression.
import {
  parseBeanExpression,
  parseBeanPath,
  whereIn,
  type BeanExpression,
  type Supplied,
} from '../../expressions/index.js';
import { UnicodePattern } from '../../unicode-pattern.js';
import { findOutsideBraces } from './notation.js';
import type { Secrets } from './secrets.js';

/** Only the last kind loads the language. */
export type Expression =
  | { readonly kind: 'undefined' }
  | { readonly kind: 'typed'; readonly type: string; readonly text: string }
  | { readonly kind: 'bean'; readonly name: string; readonly where: string }
  | { readonly kind: 'computed'; readonly expression: BeanExpression };

/** Text whose placeholders are filled. */
export interface FilledText {
  readonly text: string;
  /** The stretches that came from the environment or the `properties` option, each with its placeholder. */
  readonly supplied: readonly { readonly start: number; readonly end: number; readonly written: string }[];
}

const TYPED = /^\s*(string|boolean|number|int|long|double|bigint|RegExp|Array|Set)\((.*)\)\s*$/s;
const PATH = new UnicodePattern(String.raw`^[\p{L}_$][\p{L}\p{N}_$]*(\s*\.\s*[\p{L}_$][\p{L}\p{N}_$]*)*$`);
/** A plain path does not start with one of these. */
const RESERVED = /^(true|false|null|systemProperties|systemEnvironment)\s*(\.|$)/;
/** A name on its own that the language gives a meaning where no bean has it. */
const MAY_BE_NO_BEAN = /^(environment|true|false|null)$/i;

/** The text in a type is no expression, so its quotes mean nothing. */
export function isTyped(inner: string): boolean {
  return TYPED.test(inner);
}

/** The position of the brace that ends the expression which starts at `from`, or -1. A brace in quotes does not. */
export function endOfExpression(text: string, from: number): number {
  const byBraces = findOutsideBraces(text, from, '}');
  if (byBraces >= 0 && isTyped(text.slice(from, byBraces))) return byBraces;
  let quote: string | undefined;
  for (let at = from, depth = 0; at < text.length; at++) {
    const sign = text[at];
    const endOfPlaceholder = text.startsWith('${', at) ? findOutsideBraces(text, at + 2, '}') : undefined;
    if (endOfPlaceholder === -1) break;
    if (endOfPlaceholder !== undefined) at = endOfPlaceholder;
    else if (quote) quote = sign === quote ? undefined : quote;
    else if (sign === "'" || sign === '"') quote = sign;
    else if (sign === '{') depth++;
    else if (sign === '}' && depth-- === 0) return at;
  }
  // The parser will say which quote is not closed.
  return byBraces;
}

/** Puts each supplied value's placeholder back, so that the value is never read as syntax and no message shows it. */
function masked(filled: FilledText): [text: string, supplied: Supplied[]] {
  let [text, rest] = ['', 0];
  const supplied: Supplied[] = [];
  for (const { start, end, written } of filled.supplied) {
    text += filled.text.slice(rest, start);
    supplied.push({ start: text.length, end: text.length + written.length, value: filled.text.slice(start, end) });
    text += written;
    rest = end;
  }
  return [text + filled.text.slice(rest), supplied];
}

/** `inner` is what is between the braces. */
export function readExpression(inner: FilledText, secrets: Secrets): Expression {
  const [text, supplied] = masked(inner);
  const [, type, typedText] = (isTyped(text) && TYPED.exec(inner.text)) || [];
  if (type !== undefined) return { kind: 'typed', type, text: typedText! };
  // Only in a plain path may a supplied value give names.
  const path = inner.text.trim();
  if (path === 'undefined') return { kind: 'undefined' };
  if (!PATH.test(path) || RESERVED.test(path))
    return { kind: 'computed', expression: parseBeanExpression(text, supplied) };
  if (!path.includes('.') && !MAY_BE_NO_BEAN.test(path))
    return { kind: 'bean', name: path, where: whereIn(text, text.search(/\S/)) };
  // A message may quote any one of the names.
  for (const { start, end, value } of supplied)
    for (const name of value.split('.')) secrets.addDerived(name, text.slice(start, end));
  const names = path.split('.').map((name) => name.trim());
  return { kind: 'computed', expression: parseBeanPath(text, names) };
}
