// A target that is borrowed for one call, and given back when the work on it has really ended.
import { checkDeadline, currentDeadline, underDeadline, type Deadline } from '../lifetime/deadline.js';
import { neverRetry } from '../lifetime/final-errors.js';
import { Hold, type HeldWork } from '../lifetime/hold.js';
import { discard } from '../lifetime/lasting-results.js';
import { latestOverdueWork } from '../lifetime/overdue-work.js';
import { proxyMarkOf } from '../shapes/marks.js';
import { ignore, isPlainPromise } from '../support/promises.js';
import { isObject } from '../types/type.js';
import type { Lender, Plan } from './plan.js';
import { callTarget, cannotWait, leaveRunning } from './runtime.js';

/** The target if it is a proxy too, and so on inwards. */
function proxiesFrom(target: unknown): object[] | undefined {
  const mark = proxyMarkOf(target);
  return mark && [mark.proxy, ...(proxiesFrom(mark.targeting.target) ?? [])];
}

/** Giving back is cleaning up, which a timeout must not stop. */
function release({ source }: Plan, target: unknown): unknown {
  return underDeadline(undefined, () => source?.releaseTarget?.(target));
}

function throwFinal(error: unknown): never {
  throw neverRetry(error);
}

/** The work has been done, so a failure to give the target back must not have a retry do it again. */
function releaseAfterSuccess(plan: Plan, target: unknown): unknown {
  try {
    const returned = release(plan, target);
    return isPlainPromise(returned) ? returned.catch(throwFinal) : returned;
  } catch (error) {
    return throwFinal(error);
  }
}

/** Fetches a target for `use`: at once, or when it has come, unless the call's time is up by then. */
export function withTarget(plan: Plan, use: (target: unknown) => unknown): unknown {
  const fetched = plan.source!.getTarget();
  // Asking a proxy for its class is slow.
  if (proxyMarkOf(fetched) || !isPlainPromise(fetched)) return use(fetched);
  if (!plan.canWait) {
    const givenBack = fetched.then((unused) => release(plan, unused), ignore);
    leaveRunning(plan, givenBack, undefined);
    throw cannotWait(plan.method, 'The target is still being made');
  }
  return fetched.then((target) => {
    const reason = currentDeadline()?.reason;
    if (!reason) return use(target);
    giveBack(plan, target);
    throw reason;
  });
}

/** For a target that came when its call could no longer use it. */
export function giveBack(plan: Plan, target: unknown): void {
  leaveRunning(plan, new Promise((resolve) => resolve(release(plan, target))), undefined);
}

export class Loan implements Lender {
  readonly #plan: Plan;
  readonly #target: unknown;
  readonly #hold: Hold;
  readonly #work: HeldWork;
  /** The calls of the target that are in progress under a deadline. */
  #timedCalls: Map<Promise<unknown>, Deadline> | undefined;
  /** What the target has given, any of which may be a generator or a stream. */
  readonly #values: object[] = [];
  #hasFailed = false;
  #isReleased = false;

  constructor(plan: Plan, target: unknown) {
    this.#plan = plan;
    this.#target = target;
    const onIdle = (): unknown => {
      this.#isReleased = true;
      return this.#hasFailed ? release(plan, target) : releaseAfterSuccess(plan, target);
    };
    this.#hold = new Hold(onIdle, (returned) => leaveRunning(plan, returned, undefined));
    this.#work = { isPromised: plan.canWait, proxies: proxiesFrom(target), follows: (value) => this.#follows(value) };
  }

  /** Runs the call that the target was borrowed for. */
  run(call: () => unknown): unknown {
    return this.#hold.during(call, { ...this.#work, failed: () => this.#fail() });
  }

  reach(args: unknown[]): unknown {
    const plan = this.#plan;
    // Advice has proceeded after its own call had ended, and another call may have this target by now.
    if (this.#isReleased) return withTarget(plan, (target) => new Loan(plan, target).reach(args));
    const overdue = this.#overdueWork();
    if (overdue) return overdue.then(ignore, ignore).then(() => this.#reachLater(args));
    const result = this.#hold.during(() => callTarget(plan, this.#target, args), this.#work);
    const deadline = currentDeadline();
    if (deadline && isPlainPromise(result)) this.#noteTimedCall(result, deadline);
    return result;
  }

  #reachLater(args: unknown[]): unknown {
    checkDeadline();
    return this.reach(args);
  }

  #noteTimedCall(call: Promise<unknown>, deadline: Deadline): void {
    (this.#timedCalls ??= new Map()).set(call, deadline);
    const forget = (): void => void this.#timedCalls?.delete(call);
    call.then(forget, forget);
  }

  /** An attempt that has timed out, and that the next one must not share the target with. */
  #overdueWork(): Promise<unknown> | undefined {
    for (const [call, deadline] of this.#timedCalls ?? []) {
      if (deadline.reason) return call;
    }
    return this.#work.proxies?.map(latestOverdueWork).find((work) => work !== undefined);
  }

  /** A generator or a stream that the caller is not going to get would hold the target for ever. */
  #follows(value: unknown): boolean {
    if (!isObject(value) || value === this.#target || value === this.#plan.proxy) return false;
    // A moment later, when it is being followed.
    if (this.#hasFailed || currentDeadline()?.reason) queueMicrotask(() => discard(value));
    else this.#values.push(value);
    return true;
  }

  #fail(): void {
    this.#hasFailed = true;
    for (const value of this.#values.splice(0)) discard(value);
  }
}
