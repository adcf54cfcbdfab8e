import { BeanweaveError } from '../../errors.js';
import { ADVICE_AT } from '../advice/abilities.js';
import type { Step } from '../advice/step.js';
import {
  checkedPointcut,
  decide,
  explainPointcut,
  EVERY_CLASS,
  isPointcut,
  type AnyPointcut,
  type ClassFilter,
  type Pointcut,
} from '../pointcuts/pointcut.js';
import { declaredOrder, hasMethod, LOWEST_PRECEDENCE } from '../shapes/roles.js';
import type { Method } from '../types/method.js';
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
  /** What runs at the methods that match. */
  advice: object | undefined;
  #hasReadGetters = false;

  /** A subclass may override this, and is then asked once. */
  getAdvice(): object | undefined {
    return this.advice;
  }

  setAdvice(advice: object): void {
    this.advice = advice;
  }

  getOrder(): number {
    return this.order ?? declaredOrder(this.advice) ?? LOWEST_PRECEDENCE;
  }

  setOrder(order: number): void {
    this.order = order;
  }

  /** Puts in the fields what a subclass's getters give, which may be a new object each time. @internal */
  readGetters(): void {
    if (this.#hasReadGetters) return;
    this.copyFromGetters();
    this.#hasReadGetters = this.advice !== undefined;
  }

  /** @internal */
  protected copyFromGetters(): void {
    if (this.getAdvice !== Advisor.prototype.getAdvice) this.advice = this.getAdvice();
  }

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
  /** Picks the methods that get the advice. */
  pointcut: Pointcut | undefined;

  constructor(advice?: object);
  constructor(pointcut: AnyPointcut, advice: object);
  constructor(pointcut?: object, advice?: object) {
    super();
    // The first argument is the advice when it is alone, unless it is plainly a pointcut whose advice follows later.
    const hasPointcut = advice !== undefined || isPointcut(pointcut);
    this.pointcut = hasPointcut ? (pointcut as Pointcut | undefined) : undefined;
    this.advice = hasPointcut ? advice : pointcut;
  }

  /** A subclass may override this, and is then asked once. */
  getPointcut(): AnyPointcut | undefined {
    return this.pointcut;
  }

  setPointcut(pointcut: AnyPointcut): void {
    this.pointcut = pointcut as Pointcut;
  }

  /** @internal */
  protected override copyFromGetters(): void {
    super.copyFromGetters();
    if (this.getPointcut !== DefaultPointcutAdvisor.prototype.getPointcut)
      this.pointcut = this.getPointcut() as Pointcut | undefined;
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

/**
 * The base of an advisor that is its own pointcut.
 *
 * @example
 * class DeleteAdvisor extends StaticMethodMatcherPointcutAdvisor {
 *   matches(method: Method) { return method.name.startsWith('delete'); }
 * }
 * factory.addAdvisor(new DeleteAdvisor(new Guard()));
 */
export abstract class StaticMethodMatcherPointcutAdvisor extends DefaultPointcutAdvisor implements Pointcut {
  // Declared only: a field here would hide a subclass's getter.
  /** Picks the classes whose methods can match. */
  declare classFilter?: ClassFilter | undefined;

  constructor(advice?: object) {
    super(advice);
    this.pointcut = this;
  }

  abstract matches(method: Method, targetClass: Class): boolean;

  getClassFilter(): ClassFilter {
    return this.classFilter ?? EVERY_CLASS;
  }

  setClassFilter(classFilter: ClassFilter): void {
    this.classFilter = classFilter;
  }
}
