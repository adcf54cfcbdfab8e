// Finds the placeholders and expressions in a text.
import { endOfExpression } from './expressions.js';
import { findOutside, type Notation } from './notation.js';

export interface Occurrence {
  readonly start: number;
  /** The position after its last sign. */
  readonly end: number;
  /** Undefined for an expression. */
  readonly notation: Notation | undefined;
}

/** The first at or after `from`. From one that is never closed on, all is plain text. */
export function nextOccurrence(
  text: string,
  from: number,
  notations: readonly Notation[],
  takesExpressions: boolean,
): Occurrence | undefined {
  for (let start = from; start < text.length; start++) {
    for (const notation of notations) {
      const { prefix, suffix } = notation;
      if (!text.startsWith(prefix, start)) continue;
      const last = findOutside(text, start + prefix.length, suffix, notation);
      return last < 0 ? undefined : { start, end: last + suffix.length, notation };
    }
    if (takesExpressions && text.startsWith('#{', start)) {
      const last = endOfExpression(text, start + 2);
      return last < 0 ? undefined : { start, end: last + 1, notation: undefined };
    }
  }
  return undefined;
}
