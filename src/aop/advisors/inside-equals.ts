import { MAY_BE_SKIPPED } from '../advice/abilities.js';
import { LOWEST_PRECEDENCE } from '../shapes/roles.js';
import type { Advisor } from './advisor.js';

export interface Placed {
  readonly advisor: Advisor;
  readonly order: number | undefined;
}

export const rankOf = ({ order }: Placed): number => order ?? LOWEST_PRECEDENCE;
const maySkip = ({ advisor: { advice } }: Placed): boolean => advice !== undefined && MAY_BE_SKIPPED in advice;

/**
 * Moves each advisor that `goesInsideEquals` to just inside the last advice of its order that may not be skipped. Any
 * such advice may be a guard. `sorted` goes from the outside in.
 */
export function withAnsweringInside<T extends Placed>(sorted: T[]): T[] {
  let chain = sorted;
  for (const moved of sorted.filter(({ advisor }) => advisor.goesInsideEquals())) {
    const others = chain.filter((each) => each !== moved);
    const staysOutside = (each: T): boolean =>
      rankOf(each) < rankOf(moved) || (rankOf(each) === rankOf(moved) && !maySkip(each));
    chain = others.toSpliced(others.findLastIndex(staysOutside) + 1, 0, moved);
  }
  return chain;
}
