import type { Report } from '../../problems.js';
import { Cutoff } from './cutoff.js';

/** The most milliseconds that a step is given once the grace period is over. */
const LONGEST_OVERTIME = 1000;

/** Milliseconds that a destroy step may go on after the period without a warning, since a short period is soon over. */
const PATIENCE = 500;

/** Whether the promise settled within that many milliseconds. It rejects if the promise does. */
export function settlesWithin(ended: PromiseLike<unknown>, milliseconds: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, milliseconds, false)));
  return Promise.race([ended.then(() => true), late]).finally(() => clearTimeout(timer));
}

/** The time that all the waits of one `close()` or `stop()` share. It runs from `begin()` to `end()`. */
export class Grace {
  readonly over = new Cutoff();
  hasCutShort = false;
  #timer: NodeJS.Timeout | undefined;
  #overtime = 0;

  /** `operation` is for messages, such as `close()`. */
  constructor(
    private readonly operation: string,
    private readonly warn: Report,
  ) {}

  /** The period is in milliseconds, and negative for no limit. */
  begin(period: number, reason: () => Error): void {
    this.#overtime = Math.min(period, LONGEST_OVERTIME);
    if (period >= 0) this.#timer = setTimeout(() => this.over.pass(reason()), period);
  }

  end(): void {
    clearTimeout(this.#timer);
  }

  /**
   * Whether the promise settled in time. One step that hangs must not cost the later ones their turn, so a wait that
   * begins after the period has a little overtime. That halves whenever it runs out, which bounds the sum.
   */
  async allows(ended: PromiseLike<unknown>): Promise<boolean> {
    if (this.over.reason) {
      const isInTime = await settlesWithin(ended, this.#overtime);
      if (!isInTime) this.#overtime /= 2;
      return isInTime;
    }
    let stopListening: (() => void) | undefined;
    const late = new Promise<boolean>((resolve) => (stopListening = this.over.whenPassed(() => resolve(false))));
    return Promise.race([ended.then(() => true), late]).finally(stopListening);
  }

  /** Waits for the promise while there is time. If that ends first, it reports what is left. */
  async wait(ended: PromiseLike<unknown>, unfinished: () => readonly string[]): Promise<void> {
    if (!(await this.allows(ended))) this.report(unfinished());
  }

  /** For what is never cut short: it warns once if that outlasts the period, and goes on waiting. `ended` must not reject. */
  async waitWithoutEnd(ended: Promise<unknown>, what: string): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    let stopListening: (() => void) | undefined;
    const late = new Promise<boolean>((resolve) => {
      stopListening = this.over.whenPassed(() => (timer = setTimeout(resolve, PATIENCE, true)));
    });
    const isLate = await Promise.race([ended.then(() => false), late]);
    clearTimeout(timer);
    stopListening?.();
    if (!isLate) return;
    const message =
      `The grace period of ${this.operation} is over, and it is still waiting for ${what}, which it never cuts short.\n` +
      "Have that step end sooner, also when a server is silent, or raise the option 'gracePeriod'.";
    try {
      this.warn({ code: 'BW_STILL_CLOSING', message });
    } finally {
      await ended;
    }
  }

  report(unfinished: readonly string[]): void {
    const counts = new Map<string, number>();
    for (const what of unfinished) counts.set(what, (counts.get(what) ?? 0) + 1);
    for (const [what, count] of counts) {
      this.hasCutShort = true;
      const message =
        `${this.operation} went on after its grace period, and cut short ${what}${count === 1 ? '' : ` (${count} of them)`}.\n` +
        "Have such work end sooner, or raise the option 'gracePeriod'.";
      this.warn({ code: 'BW_CUT_SHORT', message });
    }
  }
}
