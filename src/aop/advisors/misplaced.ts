// Finds the orders of advice in which a fallback, a breaker or a rate limit cannot do its job.
import { IS_IDLE_AT } from '../advice/abilities.js';
import type { Kind } from '../advice/kinds.js';
import type { AdviceKind } from '../advice/step.js';
import { hasMethod, roleMember } from '../shapes/roles.js';
import type { Site } from '../types/site.js';
import type { Advisor, StepSource } from './advisor.js';
import { kindOf } from './proper-order.js';

/** An advisor that applies to the method in question. */
export interface Link {
  readonly advisor: Advisor;
  /** It is a user's, and runs at a moment when a guard could refuse the call. */
  readonly mayRefuse: boolean;
}

const MAY_REFUSE: readonly AdviceKind[] = ['around', 'before', 'afterReturning'];

/** The advisor's link in the chain of a site, if it does anything there. */
export function linkAt(site: Site, advisor: Advisor, registry: StepSource): Link | undefined {
  const { advice } = advisor;
  if (advisor.verdictAt(site) === false) return undefined;
  if (hasMethod(advice, IS_IDLE_AT) && advice[IS_IDLE_AT](site) === true) return undefined;
  const isOwn = kindOf(advisor) === 'own';
  return { advisor, mayRefuse: isOwn && advisor.stepsAt(site, registry).some(({ kind }) => MAY_REFUSE.includes(kind)) };
}

export interface Misplacement<T> {
  readonly misplaced: T;
  readonly other: T;
  /** `nameOf` gives such as "'retry'", and `methods` lists where it holds. */
  readonly describe: (nameOf: (link: T) => string, methods: string) => string;
}

/** What comes of a kind of advice that lies inside another. */
const WHEN_INSIDE: Partial<Record<Kind, Partial<Record<Kind, string>>>> = {
  fallback: {
    retry: 'The retry never sees a failure that the fallback answers.',
    breaker: 'The breaker never sees a failure that the fallback answers, and nothing answers while it is open.',
    timeout: 'The fallback does not answer a call that times out.',
    cache: "The fallback's answer is cached as if the method had given it.",
    'unit of work': 'What a failed call has written is committed.',
  },
  breaker: {
    timeout: 'A call that hangs never counts as a failure.',
    'unit of work': 'A refused call still takes a connection, and a commit that fails is not counted.',
  },
  'rate limit': { 'unit of work': 'A call holds a connection while it waits for a permit.' },
};

function defeatedBy<T extends Link>(misplaced: T, outer: readonly T[], inner: readonly T[]): Misplacement<T>[] {
  const outcomes = WHEN_INSIDE[kindOf(misplaced.advisor)] ?? {};
  // A timeout round all the attempts does no harm where each has its own.
  const hasOwnTimeout = inner.some(({ advisor }) => kindOf(advisor) === 'timeout');
  return outer.flatMap((other): Misplacement<T>[] => {
    const kind = kindOf(other.advisor);
    const outcome = outcomes[kind];
    if (!outcome || (kind === 'timeout' && hasOwnTimeout)) return [];
    const describe: Misplacement<T>['describe'] = (nameOf, methods) =>
      `The advice ${nameOf(misplaced)} is inside ${nameOf(other)} on ${methods}. ${outcome}\n` +
      `Put ${nameOf(misplaced)} outside: earlier in the list of advice, or with a lower order.`;
    return [{ misplaced, other, describe }];
  });
}

function swallowedBy<T extends Link>(misplaced: T, inner: readonly T[]): Misplacement<T>[] {
  const fallbackOn = roleMember(misplaced.advisor.advice, 'fallbackOn');
  if (kindOf(misplaced.advisor) !== 'fallback' || !Array.isArray(fallbackOn) || fallbackOn.length > 0) return [];
  return inner
    .filter(({ mayRefuse }) => mayRefuse)
    .map((other) => ({
      misplaced,
      other,
      describe: (nameOf, methods) =>
        `The fallback ${nameOf(misplaced)} is outside ${nameOf(other)} on ${methods}, so it also answers a call that ${nameOf(other)} refuses.\n` +
        `List the errors to answer in 'fallbackOn', or put ${nameOf(other)} outside: before the other advice, or with a lower order.`,
    }));
}

/** `chain` is one method's advice, from the outside in. */
export function misplacementsIn<T extends Link>(chain: readonly T[]): Misplacement<T>[] {
  return chain.flatMap((link, at) => {
    const [outer, inner] = [chain.slice(0, at), chain.slice(at + 1)];
    return [...defeatedBy(link, outer, inner), ...swallowedBy(link, inner)];
  });
}
