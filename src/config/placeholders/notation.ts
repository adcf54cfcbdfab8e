// How a placeholder is written, and the slips that are made in writing one.
import { brief } from '../document/wording.js';

const ENVIRONMENT_STYLE = /^[A-Z][A-Z\d_]*$/;
const NEVER_NEGATIVE = /(port|size|count|timeout|limit|retries|attempts)$/i;

/** The position of `wanted` outside any inner braces, or -1. */
export function findOutsideBraces(text: string, from: number, wanted: string): number {
  for (let at = from, depth = 0; at < text.length; at++) {
    if (depth === 0 && text[at] === wanted) return at;
    if (text[at] === '{') depth++;
    else if (text[at] === '}') depth--;
  }
  return -1;
}

/** What a placeholder starts and ends with. */
export interface Notation {
  readonly prefix: string;
  readonly suffix: string;
}

export const USUAL_NOTATION: Notation = { prefix: '${', suffix: '}' };

export function isSameNotation(a: Notation, b: Notation): boolean {
  return a.prefix === b.prefix && a.suffix === b.suffix;
}

/** The position of `wanted` outside any inner placeholder, or -1. */
export function findOutside(text: string, from: number, wanted: string, { prefix, suffix }: Notation): number {
  if (suffix === '}' && prefix.endsWith('{')) return findOutsideBraces(text, from, wanted);
  for (let at = from, depth = 0; at < text.length; at++) {
    if (depth === 0 && text.startsWith(wanted, at)) return at;
    const sign = [suffix, prefix].find((each) => text.startsWith(each, at));
    if (sign === undefined) continue;
    depth += sign === suffix ? -1 : 1;
    at += sign.length - 1;
  }
  return -1;
}

/** Spring takes it for plain text, but it is more often a slip. */
export function unclosedPlaceholderIn(text: string): string | undefined {
  const start = text.lastIndexOf('${');
  return start >= 0 && findOutsideBraces(text, start + 2, '}') < 0 ? brief(text.slice(start)) : undefined;
}

/** A default may well be `-1`, an offset or a `--flag`. */
function isShellOperator(key: string, fallback: string): boolean {
  const isVariable = ENVIRONMENT_STYLE.test(key);
  if (/^[=?+]\D/.test(fallback) || /^=\d/.test(fallback)) return isVariable;
  if (key === '' || !fallback.startsWith('-') || /^(-1|-Infinity|--[a-z].*)$/.test(fallback)) return false;
  const isNumber = /^-[\d.]+$/.test(fallback) && !Number.isNaN(Number(fallback));
  return !isNumber || isVariable || NEVER_NEGATIVE.test(key);
}

/** The warning for the shell's `${key:-default}` and its kin, whose sign would become a part of the value. */
export function shellSyntaxIn(key: string, fallback: string): string | undefined {
  if (!isShellOperator(key.trim(), fallback)) return undefined;
  const [name, sign, rest] = [brief(key), fallback[0]!, brief(fallback.slice(1))];
  const intended = '-='.includes(sign) ? `\${${name}:${rest}}` : `\${${name}}`;
  return (
    `'\${${name}:${sign}${rest}}' is the shell's notation: here its default is '${sign}${rest}', with the '${sign}'.\n` +
    `Write '${intended}', or '\${${name}:\${:${sign}}${rest}}' if the '${sign}' is meant.`
  );
}
