// An active profile that nothing names turns nothing on. If it is a slip, a block with a guard may stay off in silence.
import type { Place, Report } from '../../problems.js';
import { isSlipFor } from '../../suggest.js';

/** Short words that are meant to differ often do by one letter, as `us` and `uk`, or `zone-a` and `zone-b`. */
const SHORTEST_WORD_WITH_SLIP = 4;
const SHORTEST_ABBREVIATION = 3;

function isAbbreviation(short: string, long: string): boolean {
  return short.length >= SHORTEST_ABBREVIATION && long.startsWith(short) && !/\d/.test(long.slice(short.length));
}

function isNearWord(a: string, b: string): boolean {
  const isSlip = Math.max(a.length, b.length) >= SHORTEST_WORD_WITH_SLIP && isSlipFor(a, b);
  return isSlip || isAbbreviation(a, b) || isAbbreviation(b, a);
}

/** They differ in case or separators, or in one word: by a slip, or as `prod` does from `production`. */
function resembles(active: string, named: string): boolean {
  const [words, others] = [active, named].map((name) => name.toLowerCase().split(/[-_.]/)) as [string[], string[]];
  if (words.join('') === others.join('')) return true;
  if (words.length !== others.length) return false;
  const differing = [...words.keys()].filter((at) => words[at] !== others[at]);
  return differing.length === 1 && differing.every((at) => isNearWord(words[at]!, others[at]!));
}

/** `named` has each profile that the configuration names, with the first place that does. */
export function warnOfMisspeltProfiles(
  active: ReadonlySet<string>,
  named: ReadonlyMap<string, Place | undefined>,
  warn: Report,
): void {
  for (const profile of [...active].filter((each) => !named.has(each))) {
    const meant = [...named.keys()].find((each) => !active.has(each) && resembles(profile, each));
    if (meant === undefined) continue;
    const message =
      `The profile '${profile}' is active, but nothing names it, and '${meant}' is not active.\n` +
      `Did you mean '${meant}'? If both are meant to exist, add an empty block for '${profile}'.`;
    warn({ code: 'BW_NOTHING_MATCHED', message, place: named.get(meant) });
  }
}
