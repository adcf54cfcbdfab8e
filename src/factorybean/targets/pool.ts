import { LONGEST_TIMER } from '../../aop/interceptors/configurable.js';
import { outsideCall } from '../../aop/lifetime/call-local.js';
import { awaitOutsideCall } from '../../aop/lifetime/shared-work.js';
import { checkDeadline, currentDeadline } from '../../aop/lifetime/deadline.js';
import { ignore } from '../../aop/support/promises.js';
import { Queue } from '../../aop/support/queue.js';

/** Times are in milliseconds. A negative number is no limit. */
export interface PoolLimits {
  readonly maxSize: number;
  readonly maxWait: number;
  readonly blockWhenExhausted: boolean;
  readonly minIdle: number;
  readonly maxIdle: number;
  readonly minEvictableIdleTimeMillis: number;
  readonly timeBetweenEvictionRunsMillis: number;
}

/** Why a target must not be lent. */
export interface Unfit {
  readonly cause?: unknown;
}

/** The pool calls these outside the borrower's call, since a target outlives it. */
export interface PoolSupplier {
  make(): unknown;
  readonly validate: ((target: unknown) => Promise<Unfit | undefined>) | undefined;
  destroy(target: unknown): unknown;
  warnOfDestruction(cause: unknown): void;
  exhaustedError(): Error;
  unfitError(unfit: Unfit): Error;
}

interface Waiter {
  readonly admit: () => void;
  readonly refuse: (reason: Error) => void;
}

/** A server that is down makes every new target unfit, and the call has to end. */
export const MOST_UNFIT_NEW_TARGETS = 3;

/** Each target that is not idle takes one place: while it is made, validated, lent or destroyed. */
export class Pool {
  /** The longest idle first. The last is lent first, so that the others grow old enough to evict. */
  #idle: { readonly target: unknown; readonly since: number }[] = [];
  #takenPlaces = 0;
  readonly #waiting = new Queue<Waiter>();
  readonly #destructions = new Set<Promise<unknown>>();
  #evictor: NodeJS.Timeout | undefined;
  #closedBy: Error | undefined;

  constructor(
    private readonly limits: PoolLimits,
    private readonly supplier: PoolSupplier,
  ) {}

  get activeCount(): number {
    return this.#takenPlaces - this.#destructions.size;
  }

  get idleCount(): number {
    return this.#idle.length;
  }

  async borrow(): Promise<unknown> {
    if (this.#hasRoom && this.#waiting.size === 0) this.#takenPlaces++;
    else await this.#waitForPlace();
    try {
      return await this.#fitTarget();
    } catch (error) {
      this.#freePlace();
      throw error;
    }
  }

  /** There is a promise if the target is one too many, and is destroyed. */
  giveBack(target: unknown): Promise<unknown> | undefined {
    const { maxIdle } = this.limits;
    const isSurplus = maxIdle >= 0 && this.#idle.length >= maxIdle && this.#waiting.size === 0;
    if (isSurplus || this.#closedBy) return this.#destroyInItsPlace(target);
    this.#idle.push({ target, since: performance.now() });
    this.#evictor ??= this.#startEvictor();
    this.#freePlace();
    return undefined;
  }

  /** Refuses those who still wait, and waits for the targets that are being destroyed. The rest are the supplier's. */
  async close(reason: Error): Promise<void> {
    this.#closedBy = reason;
    clearInterval(this.#evictor);
    this.#idle = [];
    while (this.#waiting.size > 0) this.#waiting.take()!.refuse(reason);
    await Promise.allSettled(this.#destructions);
  }

  get #hasRoom(): boolean {
    return this.limits.maxSize < 0 || this.#takenPlaces < this.limits.maxSize;
  }

  #freePlace(): void {
    this.#takenPlaces--;
    while (this.#waiting.size > 0 && this.#hasRoom) {
      this.#takenPlaces++;
      this.#waiting.take()!.admit();
    }
  }

  #waitForPlace(): Promise<void> {
    const { maxWait, blockWhenExhausted } = this.limits;
    if (!blockWhenExhausted || maxWait === 0) throw this.supplier.exhaustedError();
    return new Promise((resolve, reject) => {
      let stopListening = ignore;
      const stopWaiting = (): void => {
        leave();
        clearTimeout(timer);
        stopListening();
      };
      const admit = (): void => {
        stopWaiting();
        resolve();
      };
      const refuse = (reason: Error): void => {
        stopWaiting();
        reject(reason);
      };
      const giveUp = (): void => refuse(this.supplier.exhaustedError());
      const leave = this.#waiting.add({ admit, refuse });
      const timer = maxWait > 0 ? setTimeout(giveUp, Math.min(maxWait, LONGEST_TIMER)) : undefined;
      stopListening = currentDeadline()?.whenPassed(refuse) ?? ignore;
    });
  }

  async #fitTarget(): Promise<unknown> {
    const { supplier } = this;
    const { validate } = supplier;
    for (let unfitNewTargets = 0; ; checkDeadline()) {
      const idle = this.#idle.pop();
      const target = idle ? idle.target : await awaitOutsideCall(() => supplier.make());
      const unfit = validate && (await awaitOutsideCall(() => validate(target)));
      if (!unfit && !this.#closedBy) return target;
      await this.#destroy(target).catch((cause) => supplier.warnOfDestruction(cause));
      if (this.#closedBy) throw this.#closedBy;
      if (!idle && ++unfitNewTargets === MOST_UNFIT_NEW_TARGETS) throw supplier.unfitError(unfit!);
    }
  }

  #destroy(target: unknown): Promise<unknown> {
    return new Promise((resolve) => resolve(outsideCall(() => this.supplier.destroy(target))));
  }

  #destroyInItsPlace(target: unknown): Promise<unknown> {
    const destruction = this.#destroy(target).finally(() => {
      this.#destructions.delete(destruction);
      this.#freePlace();
    });
    this.#destructions.add(destruction);
    return destruction;
  }

  #startEvictor(): NodeJS.Timeout | undefined {
    const { timeBetweenEvictionRunsMillis: period, minEvictableIdleTimeMillis: age } = this.limits;
    if (period <= 0 || age <= 0) return undefined;
    // The timer must neither carry the call that happened to start it, nor keep the process alive.
    return outsideCall(() => setInterval(() => this.#evict(), Math.min(period, LONGEST_TIMER)).unref());
  }

  #evict(): void {
    const { minIdle, minEvictableIdleTimeMillis } = this.limits;
    const latest = performance.now() - minEvictableIdleTimeMillis;
    while (this.#idle.length > minIdle && this.#idle[0]!.since <= latest) {
      this.#takenPlaces++;
      this.#destroyInItsPlace(this.#idle.shift()!.target).catch((cause) => this.supplier.warnOfDestruction(cause));
    }
  }
}
