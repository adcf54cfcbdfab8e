// One call of a method that has operations, in Spring's order: early evictions, the look-up, the method, puts, evictions.
import { environmentOfCall, nameOfCall, type Invocation } from '../../../aop/index.js';
import { isThenable, promiseOf } from '../../../aop/support/promises.js';
import { drive, type Steps } from '../../../aop/support/steps.js';
import { lookUp, type Hit } from '../core/look-up.js';
import { Scope } from '../core/scope.js';
import type { CacheEntry } from '../core/store.js';
import type { BoundOperation } from './bound-operation.js';
import { findLoad, join, load, valueOf, type EmptySlot, type Slot, type Started } from './loading.js';
import { Writing, type Writes } from './writing.js';

/** What is learnt of a method that is not declared async, from its calls. */
export interface Habits {
  givesPromises: boolean;
  givesValues: boolean;
  isWarnedOf: boolean;
}

/** What all the calls of one method share. */
export interface Plan {
  readonly reads: readonly BoundOperation[];
  readonly writes: Writes | undefined;
  /** Its callers expect a promise, whatever it returns. */
  readonly isAsync: boolean;
  readonly habits: Habits;
}

export function slotsOf({ reads }: Plan, invocation: Invocation): Slot[] {
  return reads.flatMap((operation) => {
    if (operation.applies?.(invocation) === false) return [];
    const value = operation.keyOf(invocation);
    return operation.regions.map((region) => ({
      operation,
      region,
      key: region.keys.of(value),
    }));
  });
}

export class CachedCall {
  readonly #scope = new Scope();
  #hasRun = false;
  #isHitPromised = false;

  constructor(
    private readonly plan: Plan,
    private readonly invocation: Invocation,
    private readonly slots: readonly Slot[],
  ) {}

  run(): unknown {
    const result = drive(this.#run());
    return this.plan.isAsync || this.#isHitPromised ? Promise.resolve(result) : result;
  }

  *#run(): Steps<unknown> {
    const { writes } = this.plan;
    const writing = writes && new Writing(writes, this.invocation, this.#scope);
    let value: unknown;
    try {
      if (writing) yield* writing.begin();
      value = yield* this.#answer(writing);
    } catch (error) {
      if (writing && this.#hasRun) yield* writing.failed();
      throw error;
    } finally {
      this.#scope.stopWatching();
    }
    if (writing) yield* writing.returned(value);
    return value;
  }

  *#answer(writing: Writing | undefined): Steps<unknown> {
    const empty: EmptySlot[] = [];
    let hit: Hit | undefined;
    for (const slot of this.slots) {
      const found = yield* lookUp(slot.region, slot.key, this.#scope);
      if (found.kind === 'miss') empty.push({ ...slot, vacancy: found.vacancy });
      if (found.kind !== 'hit') continue;
      hit = found;
      break;
    }
    const mustRun = this.slots.length === 0 || writing?.mayPut === true;
    if (hit) return mustRun ? yield* valueOf(this.#start()) : this.#valueOf(hit);

    const running = mustRun || empty.length < this.slots.length ? undefined : findLoad(empty, this.#scope);
    const mayJoin = running && (running.hasEnded || this.plan.isAsync || this.plan.habits.givesPromises);
    const joined = mayJoin ? yield* join(running, empty[0]!) : undefined;
    if (joined) return this.#valueOf(joined);

    const hasWaited = mayJoin || empty.some(({ region }) => !region.isLocal);
    if (empty.length === 0 || (hasWaited && this.#haveKeysChanged())) return yield* valueOf(this.#start());
    return yield* load(empty, this.invocation, this.#scope, () => this.#start());
  }

  #valueOf({ value, entry }: Hit): unknown {
    this.#isHitPromised = isPromised(this.plan, entry);
    return value;
  }

  /** The caller may have changed an argument while the call waited, and the method would then load something else. */
  #haveKeysChanged(): boolean {
    if (this.invocation.args.every((arg) => typeof arg !== 'object')) return false;
    const now = slotsOf(this.plan, this.invocation);
    return this.slots.some(({ key }, at) => key !== now[at]?.key);
  }

  #start(): Started {
    const { isAsync, habits, writes } = this.plan;
    this.#hasRun = true;
    return this.#scope.watch(() => {
      const value = this.invocation.proceed();
      const promise = promiseOf(value, isAsync);
      if (promise) habits.givesPromises = true;
      else habits.givesValues = true;
      if (!promise && writes && isThenable(value)) this.#warnOfThenable();
      return promise ? { promise } : { value };
    });
  }

  #warnOfThenable(): void {
    if (this.plan.habits.isWarnedOf) return;
    this.plan.habits.isWarnedOf = true;
    const message =
      `'${nameOfCall(this.invocation)}' returned a thenable that is no native promise, such as a query, so its ` +
      'eviction did not wait for that.\nDeclare the method async.';
    environmentOfCall(this.invocation).warn({ code: 'BW_ASYNC_ADVICE', message });
  }
}

/** Whether a hit is to be given as a promise. A method that is not declared async is taken to do as it did before. */
export function isPromised({ isAsync, habits }: Plan, entry: CacheEntry): boolean {
  return isAsync || (habits.givesPromises && (entry.wasPromised ?? !habits.givesValues));
}
