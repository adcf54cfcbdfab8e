// The calls that wait for the permits of one key, in order of arrival.
import { LONGEST_TIMER } from '../../../support/longest-timer.js';
import { Queue } from '../../../support/queue.js';
import type { Allowance, Answer } from './local-windows.js';

/** Tells a waiting call that it is no longer wanted. Returns the way to stop listening. */
export type WhenCalledOff = (listener: (reason: unknown) => void) => () => void;

interface LineOwner {
  allowance(): Allowance;
  take(): Answer | Promise<Answer>;
  /** Runs `work` with nothing of the running call's, since the line serves many. */
  detach(work: () => void): void;
  emptied(): void;
}

interface Waiter {
  /** The time after which it would rather be refused. */
  readonly until: number;
  /** With 0 it has a permit. Anything else is the `retryAfter` of a refusal. */
  answer(wait: number): void;
  fail(error: unknown): void;
}

export class Line {
  readonly #waiters = new Queue<Waiter>();
  #nextPeriodAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isServing = false;

  constructor(
    private readonly owner: LineOwner,
    wait: number,
  ) {
    this.#serveIn(wait);
  }

  get retryAfter(): number {
    return Math.min(Math.max(Math.ceil(this.#nextPeriodAt - performance.now()), 1), this.owner.allowance().period);
  }

  /** The least that a call has to wait which joins now. */
  get expectedWait(): number {
    const { limit, period } = this.owner.allowance();
    return Math.max(this.#nextPeriodAt - performance.now(), 0) + Math.floor(this.#waiters.size / limit) * period;
  }

  /** Gives 0 once the call has a permit, or the `retryAfter` of its refusal. */
  join(until: number, whenCalledOff: WhenCalledOff): Promise<number> {
    let stopListening: (() => void) | undefined;
    const turn = new Promise<number>((answer, fail: (reason: unknown) => void) => {
      const leave = this.#waiters.add({ until, answer, fail });
      stopListening = whenCalledOff((reason) => {
        leave();
        this.#endIfEmpty();
        fail(reason);
      });
    });
    const stop = (): void => stopListening?.();
    turn.then(stop, stop);
    return turn;
  }

  /** For when the limit or the period has changed. */
  serveNow(): void {
    if (!this.#isServing) this.#serveIn(0);
  }

  /** The timer keeps the process alive, since callers wait for it. */
  #serveIn(wait: number): void {
    clearTimeout(this.#timer);
    this.#nextPeriodAt = performance.now() + wait;
    this.owner.detach(() => (this.#timer = setTimeout(() => void this.#serve(), Math.min(wait, LONGEST_TIMER))));
  }

  async #serve(): Promise<void> {
    this.#isServing = true;
    let wait = 0;
    while (wait === 0 && this.#waiters.size > 0) {
      try {
        const answer = await this.owner.take();
        wait = answer.wait;
        if (wait === 0) this.#hand(answer);
      } catch (error) {
        this.#waiters.take()?.fail(error);
      }
    }
    this.#isServing = false;
    // Other replicas have taken the permits that these counted on, or a reload has.
    const nextPeriodAt = performance.now() + wait;
    for (const waiter of this.#waiters.takeAll(({ until }) => until < nextPeriodAt)) waiter.answer(wait);
    this.#serveIn(wait);
    this.#endIfEmpty();
  }

  #hand(permit: Answer): void {
    const waiter = this.#waiters.take();
    if (waiter) waiter.answer(0);
    else permit.giveBack?.();
  }

  #endIfEmpty(): void {
    if (this.#waiters.size > 0 || this.#isServing) return;
    clearTimeout(this.#timer);
    this.owner.emptied();
  }
}
