import { ReceiverLookup, type Step } from '../advice/step.js';
import { Advisor } from '../advisors/advisor.js';
import type { CompiledPointcut } from '../pointcut-language/compile.js';
import { both, type Site, type Verdict } from '../types/site.js';
import type { BoundAdvice } from './advice-binding.js';

/** An aspect that is made by the first call to match its `perthis` or `pertarget` clause, and is silent until then. */
export class PerInstanceAspect extends ReceiverLookup {
  instance: object | undefined;

  constructor(private readonly make: () => object) {
    super(() => this.instance!);
  }

  materialize(): void {
    this.instance ??= this.make();
  }
}

/** An aspect that was not finished when the proxy was made. */
export abstract class LateAspect extends ReceiverLookup {
  constructor() {
    super(() => this.current()!);
  }

  abstract finished(): object | undefined;

  /** The aspect for a call that is made now. Undefined if the call has to go without it. */
  abstract current(): object | undefined;
}

/** Which of the calls that match find the aspect there. */
function whilePresent(receiver: object, verdict: Verdict): Verdict {
  if (receiver instanceof PerInstanceAspect) return both(() => receiver.instance !== undefined, verdict);
  if (receiver instanceof LateAspect) return both(verdict, () => receiver.current() !== undefined);
  return verdict;
}

function withTest(step: Step, verdict: Verdict): Step[] {
  if (verdict === false) return [];
  return [verdict === true ? step : { ...step, test: verdict }];
}

/** Applies where a compiled expression matches. It was checked when that was compiled. */
abstract class CompiledAdvisor extends Advisor {
  constructor(private readonly compiled: CompiledPointcut) {
    super();
  }

  override verdictAt(site: Site): Verdict {
    return this.compiled.match(site).verdict;
  }

  override explainAt(site: Site): string {
    return this.compiled.explain(site);
  }

  override verify(): void {}
}

/** Calls one method of an aspect. Until it has a receiver it is only good for matching. */
export class AspectAdvisor extends CompiledAdvisor {
  constructor(
    readonly bound: BoundAdvice,
    private readonly receiver?: object,
  ) {
    super(bound.pointcut);
    if (!(receiver instanceof ReceiverLookup)) this.advice = receiver;
  }

  override stepsAt(site: Site): Step[] {
    const { bound } = this;
    const receiver = this.receiver instanceof LateAspect ? (this.receiver.finished() ?? this.receiver) : this.receiver;
    const { verdict, bindings } = bound.pointcut.match(site);
    if (verdict === false || !receiver) return [];
    const { kind, method } = bound.declaration;
    const step = { kind, receiver, name: method, inputs: bound.inputs(bindings), accepts: bound.accepts };
    return withTest(step, whilePresent(receiver, verdict));
  }

  override adviceParts(): readonly unknown[] {
    const { fn, declaration } = this.bound;
    const { kind, outcome, outcomeType, parameterTypes } = declaration;
    return [this.advice, fn, kind, outcome, outcomeType, parameterTypes?.join()];
  }
}

/** Makes a `perthis` or `pertarget` aspect when a call matches its clause. */
export class InstantiationAdvisor extends CompiledAdvisor {
  constructor(
    clause: CompiledPointcut,
    private readonly aspect?: PerInstanceAspect,
  ) {
    super(clause);
  }

  override stepsAt(site: Site): Step[] {
    const { aspect } = this;
    if (!aspect) return [];
    // As a receiver, the aspect would stand for the instance that is yet to be made.
    const receiver = { materialize: () => aspect.materialize() };
    return withTest({ kind: 'before', receiver, name: 'materialize', inputs: [] }, this.verdictAt(site));
  }
}
