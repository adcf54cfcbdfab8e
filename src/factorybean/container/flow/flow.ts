// Making a bean is written as generators, which a flow runs on a stack of its own. So a chain of dependencies has no
// depth limit, and the same code finishes at once where nothing has to be waited for.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { SharedWork } from '../../../aop/lifetime/shared-work.js';
import { isThenable } from '../../../aop/support/promises.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import type { Creation } from './creation.js';
import type { BegunBean } from './hand-over.js';

/** Yield a task to run it without growing the call stack, or a `Wait` to pause. */
export type Task<T = unknown> = Generator<Task | Wait, T, unknown>;

export class Wait {
  constructor(
    readonly promise: PromiseLike<unknown>,
    /** The bean that is not ready. It may be one that another flow is making. */
    readonly creation: Creation,
  ) {}
}

/** A promise cannot carry a thenable bean unless it is boxed. */
export interface Boxed<T> {
  readonly value: T;
}

export class Pending<T> {
  constructor(
    readonly promise: Promise<Boxed<T>>,
    readonly waitingFor: Creation,
  ) {}
}

/** A bean that is being made without a flow, by a recipe. */
export interface MakingWithoutFlow {
  /** Starts a lookup that the bean's own code has asked for, as part of a creation of that bean. */
  asCreation<T>(start: () => T): T;
}

let active: Flow | undefined;

/** `innermost` is undefined while a flow that its code has started is running. */
export const withoutFlow: { innermost: MakingWithoutFlow | undefined } = { innermost: undefined };

/** Whether the code that is running is part of a flow that has an unfinished prototype of this definition. */
export function isFlowMaking(definition: BeanDefinition): boolean {
  return active?.makingPrototype(definition) !== undefined;
}

export function activeFlow(): Flow {
  return active!;
}

/** The bean that the running flow is making, or else the one whose code started it. Undefined outside any flow. */
export function currentCreation(): Creation | undefined {
  return active?.current ?? active?.origin;
}

const callers = new AsyncLocalStorage<Creation>();
let callsTracked = 0;

/** Calls an init or factory method so that lookups made from it, also after an `await`, are known to be its own. */
export function onBehalfOf(creation: Creation, call: () => unknown, mustWait: (result: unknown) => boolean): unknown {
  // While it is enabled, every promise in the process pays for it.
  const finish = (): void => void (--callsTracked === 0 && callers.disable());
  callsTracked++;
  let result: unknown;
  try {
    result = callers.run(creation, call);
  } catch (error) {
    finish();
    throw error;
  }
  if (isThenable(result) && mustWait(result)) return new Wait(Promise.resolve(result).finally(finish), creation);
  finish();
  return result;
}

function resume(task: Task, outcome: unknown, failed: boolean): ReturnType<Task['next']> {
  return failed ? task.throw(outcome) : task.next(outcome);
}

function resumeOutsideCall(work: SharedWork, task: Task, outcome: unknown, failed: boolean): ReturnType<Task['next']> {
  return work.run(() => resume(task, outcome, failed));
}

/** Runs a task outside the caller's scope, deadline and so on. Yield it without `*`, so that it has steps of its own. */
export function* detached(work: SharedWork, task: Task): Task {
  const flow = activeFlow();
  const outer = flow.detachment;
  flow.detachment = work.addWaiter();
  try {
    return yield task;
  } finally {
    flow.detachment = outer;
    work.end();
  }
}

/** One lookup, with all that it has to make. */
export class Flow {
  /** The innermost bean that it is making. */
  current: Creation | undefined;
  /** The bean whose own code started this lookup. */
  readonly origin: Creation | undefined;
  readonly prototypes = new Map<BeanDefinition, Creation>();
  /** Set while its tasks are to run outside the call that it was started from. */
  detachment: SharedWork | undefined;
  /** What a recipe has handed over, and this flow is yet to come to. */
  begunBeans: BegunBean[] | undefined;
  #waitingFor: Creation | undefined;
  readonly #stack: Task[];

  constructor(task: Task) {
    const origin = currentCreation() ?? callers.getStore();
    this.origin = origin?.done ? undefined : origin;
    this.#stack = [task];
  }

  /** The unfinished prototype of this definition that the lookup is being made for, if there is one. */
  makingPrototype(definition: BeanDefinition): Creation | undefined {
    const { origin } = this;
    return (
      this.prototypes.get(definition) ?? (origin && !origin.done ? origin.flow.makingPrototype(definition) : undefined)
    );
  }

  /** Whether the creation cannot finish before this flow does, so that waiting for it would never end. */
  holdsUp(creation: Creation): boolean {
    const blocked = new Set([creation]);
    for (const each of blocked) {
      if (each.flow === this) return true;
      const awaited = each.flow.#waitingFor;
      if (awaited && !awaited.done) blocked.add(awaited);
      for (let inner = each.flow.current; inner && inner.depth >= each.depth; inner = inner.parent) {
        for (const lookup of inner.lookups ?? []) {
          if (lookup === this) return true;
          const next = lookup.current ?? lookup.#waitingFor;
          if (next) blocked.add(next.flow === lookup ? next.outermost() : next);
        }
      }
    }
    return false;
  }

  start<T>(): Boxed<T> | Pending<T> {
    if (this.origin) (this.origin.lookups ??= new Set()).add(this);
    const first = this.#advance(undefined, false);
    return first instanceof Wait ? new Pending(this.#finish<T>(first), first.creation) : (first as Boxed<T>);
  }

  async #finish<T>(first: Wait): Promise<Boxed<T>> {
    let next: Wait | Boxed<unknown> = first;
    while (next instanceof Wait) {
      let outcome: unknown;
      let failed = false;
      try {
        outcome = await next.promise;
      } catch (error) {
        [outcome, failed] = [error, true];
      }
      next = this.#advance(outcome, failed);
    }
    return next as Boxed<T>;
  }

  #advance(outcome: unknown, failed: boolean): Wait | Boxed<unknown> {
    const stack = this.#stack;
    const outer = active;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    active = this;
    this.#waitingFor = undefined;
    while (stack.length > 0 && !this.#waitingFor) {
      const task = stack[stack.length - 1]!;
      try {
        const { detachment } = this;
        const step = detachment ? resumeOutsideCall(detachment, task, outcome, failed) : resume(task, outcome, failed);
        outcome = step.value;
        failed = false;
        if (step.done) stack.pop();
        else if (step.value instanceof Wait) this.#waitingFor = step.value.creation;
        else stack.push(step.value);
      } catch (error) {
        stack.pop();
        outcome = error;
        failed = true;
      }
    }
    active = outer;
    if (stack.length > 0) return outcome as Wait;
    this.origin?.lookups?.delete(this);
    if (failed) throw outcome;
    return { value: outcome };
  }
}

export function run<T>(task: Task<T>): Boxed<T> | Pending<T> {
  const { innermost } = withoutFlow;
  return innermost ? innermost.asCreation(() => run(task)) : new Flow(task).start<T>();
}

/** The task's result, or a promise of it if it has to wait. */
export function runOrPromise<T>(task: Task<T>): T | Promise<T> {
  const outcome = run(task);
  return outcome instanceof Pending ? outcome.promise.then(({ value }) => value) : outcome.value;
}

/** Whether the code that is running belongs to a bean that is still being made. */
export function isInsideCreation(): boolean {
  return withoutFlow.innermost !== undefined || (active?.current ?? callers.getStore())?.done === false;
}

/** A task that has nothing to look up. */
// eslint-disable-next-line require-yield
export function* ready<T>(value: T): Task<T> {
  return value;
}
