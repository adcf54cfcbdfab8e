import type { Step } from '../advice/step.js';
import type { Advisor } from '../advisors/advisor.js';
import type { PreparedCall } from '../engine/plan.js';
import { mayLeaveRestRunning } from '../engine/roles.js';
import type { Member, Shape } from '../shapes/shape.js';
import { checkedTarget, type TargetSource } from '../targets/target-source.js';
import type { Method } from '../types/method.js';
import type { DefaultAdvisorAdapterRegistry } from './adapter-registry.js';
import { epochOf, type AdviceSupply, type ProxyEpoch, type Revision } from './advice-supply.js';
import { siteOf, type ProxyEnvironment } from './environment.js';
import { siteFor } from './layers.js';

/** What copies of one configuration have worked out for their methods. */
export type SharedCalls = Map<Member, PreparedCall>;

interface ChainSettings {
  readonly environment: ProxyEnvironment;
  readonly advisorAdapterRegistry: DefaultAdvisorAdapterRegistry;
  readonly supply: AdviceSupply | undefined;
}

/** The supply's steps go round the whole chain, and again round an advisor whose work may outlast the whole. */
function withStepsOf(
  supply: AdviceSupply,
  advisors: readonly Advisor[],
  byAdvisor: readonly (readonly Step[])[],
): Step[] {
  const applying = advisors.filter((_, at) => byAdvisor[at]!.length > 0);
  const roundAll = supply.stepsRound(applying);
  if (roundAll.length === 0) return byAdvisor.flat();
  const steps = [...roundAll];
  let mayOutlast = false;
  for (const [at, own] of byAdvisor.entries()) {
    if (own.length > 0 && mayOutlast) steps.push(...supply.stepsRound([advisors[at]!]));
    steps.push(...own);
    mayOutlast ||= own.some(mayLeaveRestRunning);
  }
  return steps;
}

/** Where a proxy's calls go, and through what, until the epoch ends. At most one of `target` and `source` is set. */
export class Targeting {
  readonly epoch: ProxyEpoch;
  #chains: WeakMap<Method, readonly Step[]> | undefined;

  constructor(
    readonly target: object | undefined,
    readonly source: TargetSource | undefined,
    revision: Revision | undefined,
    readonly sharedCalls?: SharedCalls,
  ) {
    this.epoch = epochOf(revision);
  }

  static of(source: TargetSource, revision: Revision | undefined): Targeting {
    if (source.isStatic?.() !== true) return new Targeting(undefined, source, revision);
    const target = source.getTarget();
    return new Targeting(target === undefined ? undefined : checkedTarget<unknown>(target), undefined, revision);
  }

  stepsFor(settings: ChainSettings, advisors: readonly Advisor[], shape: Shape, method: Method): readonly Step[] {
    const chains = (this.#chains ??= new WeakMap());
    let steps = chains.get(method);
    if (!steps) {
      const site = siteOf(shape, method, settings.environment);
      const byAdvisor = advisors.map((advisor) =>
        advisor.stepsAt(siteFor(advisor, site, this.target), settings.advisorAdapterRegistry),
      );
      steps = settings.supply ? withStepsOf(settings.supply, advisors, byAdvisor) : byAdvisor.flat();
      chains.set(method, steps);
    }
    return steps;
  }
}
