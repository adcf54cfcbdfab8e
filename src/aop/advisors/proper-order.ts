// Gives metrics, fallbacks, breakers and rate limits their places among the advice of the same order.
import { ACTS_ONCE, ANSWERS_AT, MAY_BE_SKIPPED } from '../advice/abilities.js';
import { KIND, type Kind } from '../advice/kinds.js';
import { roleMember } from '../shapes/roles.js';
import type { Advisor } from './advisor.js';
import { rankOf, withAnsweringInside, type Placed } from './inside-equals.js';

/** Whether some method has both advisors. */
type Meet = (a: Advisor, b: Advisor) => boolean;

export function kindOf(advisor: Advisor): Kind {
  const has = (key: symbol): boolean => roleMember(advisor.advice, key) !== undefined;
  if (has(KIND)) return roleMember(advisor.advice, KIND) as Kind;
  if (has(MAY_BE_SKIPPED)) return 'unit of work';
  if (has(ANSWERS_AT)) return 'cache';
  return has(ACTS_ONCE) || advisor.introduces().length > 0 ? 'bystander' : 'own';
}

const INNERMOST: readonly Kind[] = ['timeout', 'throttle', 'unit of work'];

/** The kinds that find their own place, from the inside out, and what each has to be outside of. */
const GOES_OUTSIDE = new Map<Kind, readonly Kind[]>([
  ['rate limit', [...INNERMOST, 'rate limit']],
  ['breaker', [...INNERMOST, 'rate limit', 'breaker']],
  ['fallback', [...INNERMOST, 'rate limit', 'breaker', 'retry', 'cache', 'fallback']],
  ['metrics', []],
]);

export function findsItsPlace(advisor: Advisor): boolean {
  return GOES_OUTSIDE.has(kindOf(advisor));
}

function positionFor(moved: Placed, chain: readonly Placed[], meet: Meet): number {
  const kind = kindOf(moved.advisor);
  const start = chain.filter((each) => rankOf(each) < rankOf(moved)).length;
  if (kind === 'metrics') return start;
  const kinds = chain
    .filter((each) => rankOf(each) === rankOf(moved))
    .map(({ advisor }) => (meet(advisor, moved.advisor) ? kindOf(advisor) : 'bystander'));
  const firstInner = kinds.findIndex((each) => GOES_OUTSIDE.get(kind)!.includes(each));
  const outer = firstInner < 0 ? kinds : kinds.slice(0, firstInner);
  // A guard's refusal is nothing for a fallback to answer, and nothing for a breaker to count.
  return start + (kind === 'fallback' ? outer.lastIndexOf('own') + 1 : outer.length);
}

/** A cache hit says nothing of a partner's health and needs no permit, but it must still not get past a guard. */
function withAnswersBeforeLimits<T extends Placed>(placed: T[], meet: Meet): T[] {
  let chain = placed;
  for (const cache of placed.filter(({ advisor }) => advisor.goesInsideEquals())) {
    const at = chain.indexOf(cache);
    const kinds = chain.slice(0, at).map((each): Kind => {
      if (rankOf(each) !== rankOf(cache)) return 'own';
      return meet(each.advisor, cache.advisor) ? kindOf(each.advisor) : 'bystander';
    });
    const staysOutside = Math.max(kinds.lastIndexOf('own'), kinds.lastIndexOf('fallback'));
    const limit = kinds.findIndex((kind, index) => index > staysOutside && ['breaker', 'rate limit'].includes(kind));
    if (limit >= 0) chain = chain.toSpliced(at, 1).toSpliced(limit, 0, cache);
  }
  return chain;
}

/** `sorted` goes from the outside in, by order and then by declaration. */
export function inProperOrder<T extends Placed>(sorted: T[], meet: Meet): T[] {
  const moving = sorted.filter(({ advisor }) => findsItsPlace(advisor));
  if (moving.length === 0) return withAnsweringInside(sorted);
  let chain = withAnsweringInside(sorted.filter((each) => !moving.includes(each)));
  for (const kind of GOES_OUTSIDE.keys()) {
    // Each goes outside those of its kind that are in place, so the last that was declared is placed first.
    for (const moved of moving.filter(({ advisor }) => kindOf(advisor) === kind).reverse())
      chain = chain.toSpliced(positionFor(moved, chain, meet), 0, moved);
  }
  return withAnswersBeforeLimits(chain, meet);
}
