// Scalars that are good YAML, but would lose a part of what their writer meant.
import type { Scalar } from 'yaml';
import { brief } from '../document/wording.js';

const AS_TEXT = 'If it is meant as text, put it in quotes.';
const GLUED_COMMENT = /[ \t]*(#[^\s#]\S*)/y;

/** What is wrong with a scalar of this text, if anything is. */
export function slipIn({ value, source, tag, anchor, range }: Scalar.Parsed, text: string): string | undefined {
  if (tag === '!') return `YAML takes the '!' before this for a tag, and drops it.\n${AS_TEXT}`;
  if (isTooLarge(value, source))
    return `The number ${brief(source)} is too large for JavaScript to hold exactly.\n${AS_TEXT}`;
  if (value !== null || source !== '') return undefined;
  if (anchor !== undefined) return `YAML takes '&${brief(anchor)}' for an anchor, which leaves no value.\n${AS_TEXT}`;
  GLUED_COMMENT.lastIndex = range[0];
  const comment = GLUED_COMMENT.exec(text)?.[1];
  return comment && `YAML takes '${brief(comment)}' for a comment, which leaves no value.\n${AS_TEXT}`;
}

function isTooLarge(value: unknown, source: string): boolean {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return false;
  return /^[+-]?\d+$|^0[xo]/.test(source) || (!Number.isFinite(value) && /\d/.test(source));
}
