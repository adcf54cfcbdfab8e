// Looks over the advice that a program has added to a proxy. A container reviews what a configuration gives.
import { quoteAll } from '../../suggest.js';
import { CHECK_TARGET } from '../advice/abilities.js';
import type { Advisor, StepSource } from '../advisors/advisor.js';
import { linkAt, misplacementsIn, type Link, type Misplacement } from '../advisors/misplaced.js';
import { findsItsPlace } from '../advisors/proper-order.js';
import { borrowsTarget, innermostTarget } from '../shapes/marks.js';
import { hasMethod } from '../shapes/roles.js';
import type { Shape } from '../shapes/shape.js';
import { classOf } from '../types/type.js';
import { sitesOf, type ProxyEnvironment } from './environment.js';

interface Advice {
  readonly environment: ProxyEnvironment;
  readonly advisorAdapterRegistry: StepSource;
  readonly targeting: { readonly target: object | undefined };
  getAdvisors(): Advisor[];
}

/** By the misplaced advice, the other advice that it has been warned of with. Many proxies may have the same. */
const warned = new WeakMap<object, WeakSet<object>>();

const adviceOf = ({ advisor }: Link): object => advisor.advice ?? advisor;

function isNews({ misplaced, other }: Misplacement<Link>): boolean {
  const others = warned.get(adviceOf(misplaced)) ?? new WeakSet();
  if (others.has(adviceOf(other))) return false;
  warned.set(adviceOf(misplaced), others.add(adviceOf(other)));
  return true;
}

/** Throws if advice needs a method that the target lacks. A borrowed target is not there to ask. */
export function checkTarget({ targeting: { target } }: Advice, added: readonly Advisor[]): void {
  for (const { advice } of added) {
    if (!hasMethod(advice, CHECK_TARGET) || !target || borrowsTarget(target)) continue;
    const bare = innermostTarget(target) as object;
    advice[CHECK_TARGET](classOf(bare), (name: string) => hasMethod(bare, name));
  }
}

export function warnOfOrder(advised: Advice, shape: Shape, added: readonly Advisor[]): void {
  const advisors = advised.getAdvisors();
  if (advisors.length < 2 || !advisors.some(findsItsPlace)) return;
  const { environment, advisorAdapterRegistry: registry, targeting } = advised;
  const found = sitesOf(shape, targeting.target, environment).flatMap((site) => {
    return misplacementsIn(advisors.flatMap((advisor) => linkAt(site, advisor, registry) ?? []))
      .filter(({ misplaced, other }) => added.includes(misplaced.advisor) || added.includes(other.advisor))
      .map((each) => ({ ...each, method: `${shape.targetClass.name}.${site.method.name}` }));
  });
  for (const { misplaced, other, describe } of found.filter(isNews)) {
    const alike = found.filter(
      (each) => each.misplaced.advisor === misplaced.advisor && each.other.advisor === other.advisor,
    );
    const message = describe((link) => classOf(adviceOf(link)).name, quoteAll(alike.map(({ method }) => method)));
    environment.warn({ code: 'BW_ADVICE_ORDER', message });
  }
}
