import type { AdviceKind } from '../advice/step.js';
import { sortedByOrder } from '../shapes/roles.js';

export interface Ranked {
  readonly order: number | undefined;
  /** Set for the advice of an aspect that is declared in a file, whose pieces nest by AspectJ's rules. */
  readonly piece?: { readonly aspect: object; readonly kind: AdviceKind } | undefined;
}

/** One aspect's pieces from the outside in, or undefined if the rules form a cycle among them. */
function nest<T extends Ranked>(pieces: readonly T[]): T[] | undefined {
  const isAfter = pieces.map(({ piece }) => piece!.kind.startsWith('after'));
  const isOutside = (a: number, b: number): boolean => (isAfter[a] || isAfter[b] ? a > b : a < b);
  const nested: T[] = [];
  // Every pair is ordered, so there is no cycle exactly when each piece has a different number outside it.
  for (const [at, piece] of pieces.entries()) {
    const depth = pieces.filter((_, other) => isOutside(other, at)).length;
    if (nested[depth]) return undefined;
    nested[depth] = piece;
  }
  return nested;
}

/** Sorts the advice of one bean, given in order of declaration, from the outside in. */
export function inPrecedence<T extends Ranked>(declared: readonly T[]): T[] {
  if (declared.length < 2) return [...declared];
  const sorted = sortedByOrder(declared, ({ order }) => order);
  if (!sorted.some(({ piece }) => piece)) return sorted;
  const groups = new Map<object, T[]>();
  for (const each of sorted) {
    const key = each.piece?.aspect ?? each;
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  const nested = Array.from(groups.values(), (group) => (group.length > 1 ? nest(group) : group));
  return nested.every((group) => group !== undefined) ? nested.flat() : sorted;
}
