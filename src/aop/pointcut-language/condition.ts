import { both, either, type Site, type Verdict } from '../types/site.js';
import type { Designator, PointcutNode } from './syntax.js';

/**
 * What to make of a type that cannot be known. `widest` is the real match. `narrowest` is what would match
 * without the benefit of that doubt, which shows whether a warning is due.
 */
export type Reading = 'widest' | 'narrowest';

/** `negated` says that an odd number of `!` stand above the designator. */
export type DesignatorTest = (site: Site, reading: Reading, negated: boolean) => Verdict;

/** An expression with its names resolved and its named pointcuts written out. */
export type Condition =
  | { readonly kind: 'designator'; readonly node: Designator; readonly test: DesignatorTest }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Condition[] }
  | { readonly kind: 'not'; readonly operand: Condition };

/** Joins by halves, so that a long chain does not become a deep stack of calls. */
function join(verdicts: readonly Verdict[], pair: (a: Verdict, b: Verdict) => Verdict): Verdict {
  if (verdicts.length === 1) return verdicts[0]!;
  const half = verdicts.length >> 1;
  return pair(join(verdicts.slice(0, half), pair), join(verdicts.slice(half), pair));
}

export function allOf(verdicts: readonly [Verdict, ...Verdict[]]): Verdict {
  return join(verdicts, both);
}

export function evaluate(condition: Condition, site: Site, reading: Reading, negated = false): Verdict {
  if (condition.kind === 'designator') return condition.test(site, reading, negated);
  if (condition.kind === 'not') {
    const verdict = evaluate(condition.operand, site, reading, !negated);
    return typeof verdict === 'boolean' ? !verdict : (args) => !verdict(args);
  }
  const decisive = condition.kind === 'or';
  let tests: Verdict[] | undefined;
  for (const operand of condition.operands) {
    const verdict = evaluate(operand, site, reading, negated);
    if (verdict === decisive) return decisive;
    if (typeof verdict === 'function') (tests ??= []).push(verdict);
  }
  return tests ? join(tests, decisive ? either : both) : !decisive;
}

/** The part of a condition that its verdict for a site rests on. */
export function decidingPart(condition: Condition, site: Site, negated = false): PointcutNode {
  if (condition.kind === 'designator') return condition.node;
  if (condition.kind === 'not') return { kind: 'not', operand: decidingPart(condition.operand, site, !negated) };
  const { kind, operands } = condition;
  const verdicts = operands.map((operand) => evaluate(operand, site, 'widest', negated));
  const decider = operands[verdicts.indexOf(kind === 'or')];
  if (decider) return decidingPart(decider, site, negated);
  const dropsFailures = kind === 'or' && verdicts.some((verdict) => verdict !== false);
  const parts = operands
    .filter((_, index) => !dropsFailures || verdicts[index] !== false)
    .map((operand) => decidingPart(operand, site, negated))
    .flatMap((part) => (part.kind === kind ? part.operands : [part]));
  return parts.length === 1 ? parts[0]! : { kind, operands: parts };
}
