import type { Failure } from '../../../aop/index.js';
import { isThenable } from '../../../aop/support/promises.js';
import type { Steps } from '../../../aop/support/steps.js';

/** Milliseconds that a connection gets to answer once its call has been stopped, before it is given up. */
const GRACE = 2000;

export interface Limit {
  readonly milliseconds: number;
  error(): Error;
}

/** A transaction's waits for its connection, which come one at a time. Each can be broken off. */
export class Waits {
  /** The connection has let a limit pass, so nothing more is expected of it. */
  isSilent = false;
  #reject: ((error: unknown) => void) | undefined;
  #isInStep = false;
  #graceTimer: NodeJS.Timeout | undefined;
  /** Of the calls that have been stopped, and have yet to end. */
  #stops: Failure[] = [];

  constructor(private readonly lose: (error: unknown) => void) {}

  for(pending: unknown): unknown {
    if (!isThenable(pending)) return pending;
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      pending.then(resolve, reject);
    });
  }

  breakOff(error: unknown): void {
    this.#reject?.(error);
  }

  /** Waits for one of the transaction's own statements, such as BEGIN or a savepoint, which cannot be cancelled. */
  *step(pending: unknown, limit?: Limit): Steps<unknown> {
    if (!isThenable(pending)) return pending;
    this.#isInStep = true;
    this.#limitStep();
    try {
      return yield* this.within(limit, pending);
    } finally {
      this.#isInStep = false;
      clearTimeout(this.#graceTimer);
      this.#graceTimer = undefined;
    }
  }

  /** A wait that no stopped call shortens. */
  *within(limit: Limit | undefined, pending: unknown): Steps<unknown> {
    if (!isThenable(pending)) return pending;
    const timer = limit && setTimeout(() => this.#giveUp(limit.error()), limit.milliseconds);
    try {
      return yield this.for(pending);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Gives each step only the grace, until the function that it returns is called. */
  hasten(stop: Failure): () => void {
    this.#stops.push(stop);
    if (this.#isInStep) this.#limitStep();
    return () => void (this.#stops = this.#stops.filter((each) => each !== stop));
  }

  /** Gives the connection up after the grace, unless the timer is cleared. */
  startGrace({ error }: Failure): NodeJS.Timeout {
    return setTimeout(() => this.#giveUp(error), GRACE);
  }

  #limitStep(): void {
    const [stop] = this.#stops;
    if (stop) this.#graceTimer ??= this.startGrace(stop);
  }

  #giveUp(error: unknown): void {
    this.isSilent = true;
    this.lose(error);
  }
}
