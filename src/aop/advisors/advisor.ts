import { BeanweaveError } from '../../errors.js';
import { ADVICE_AT } from '../advice/advice.js';
import type { Step } from '../advice/step.js';
import { checkedPointcut, decide, explainPointcut, isPointcut, type Pointcut } from '../pointcuts/pointcut.js';
import { declaredOrder, hasMethod } from '../shapes/roles.js';
import type { Site, Verdict } from '../types/site.js';
import type { Class, Type } from '../types/type.js';

/** What an advisor needs of an adapter registry. */
export interface StepSource {
  verify(advice: unknown): void;
  stepsOf(advisor: Advisor): Step[];
}

function boundTo(site: Site, step: Step): Step {
  const { receiver } = step;
  return hasMethod(receiver, ADVICE_AT) ? { ...step, receiver: receiver[ADVICE_AT](site) as object } : step;
}

/** Advice, together with where it applies. */
export abstract class Advisor {
  /** Lower runs outermost. Without one, the advice's own `order` counts. */
  order: number | undefined;
  advice: object | undefined;

  /** @internal */
  abstract verdictAt(site: Site): Verdict;

  /** The reason for the verdict, in a few words. @internal */
  abstract explainAt(site: Site): string;

  /** @internal */
  stepsAt(site: Site, registry: StepSource): Step[] {
    const verdict = this.verdictAt(site);
    if (verdict === false) return [];
    const steps = registry.stepsOf(this).map((step) => boundTo(site, step));
    return verdict === true ? steps : steps.map((step) => ({ ...step, test: verdict }));
  }

  /** What it runs on a call. Two advisors for which these are the same run the same advice. @internal */
  adviceParts(): readonly unknown[] {
    return [this.advice ?? this];
  }

  /** Throws if it could not be used. @internal */
  verify(registry: StepSource): void {
    if (this.advice === undefined) throw new BeanweaveError('BW_UNKNOWN_ADVICE', "The advisor has no 'advice'.");
    registry.verify(this.advice);
  }

  /** @internal */
  effectiveOrder(): number | undefined {
    return this.order ?? declaredOrder(this.advice);
  }

  /** Whether it goes inside the other advice of its order, since it may answer calls that they have to see. @internal */
  goesInsideEquals(): boolean {
    return false;
  }

  /** @internal */
  introduces(): readonly Type[] {
    return [];
  }

  /** @internal */
  mixinClasses(): readonly Class[] {
    return [];
  }
}

/** Applies advice where a pointcut matches, or everywhere if it has none. */
export class DefaultPointcutAdvisor extends Advisor {
  pointcut: Pointcut | undefined;

  constructor(advice?: object);
  constructor(pointcut: Pointcut, advice: object);
  constructor(pointcut?: object, advice?: object) {
    super();
    // The first argument is the advice when it is alone, unless it is plainly a pointcut whose advice follows later.
    const hasPointcut = advice !== undefined || isPointcut(pointcut);
    this.pointcut = hasPointcut ? (pointcut as Pointcut | undefined) : undefined;
    this.advice = hasPointcut ? advice : pointcut;
  }

  /** @internal */
  override verdictAt(site: Site): Verdict {
    return this.pointcut ? decide(this.pointcut, site) : true;
  }

  /** @internal */
  override explainAt(site: Site): string {
    return this.pointcut ? explainPointcut(this.pointcut, site) : 'every method';
  }

  /** @internal */
  override verify(registry: StepSource): void {
    if (this.pointcut !== undefined) checkedPointcut(this.pointcut);
    super.verify(registry);
  }
}
