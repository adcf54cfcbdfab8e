import { BeanweaveError } from '../../errors.js';
import type { Report } from '../../problems.js';
import { Cutoff } from './cutoff.js';
import { Grace, settlesWithin } from './grace.js';

/** Milliseconds for work that has been told to end. A rollback gives a silent connection up within this. */
const WIND_UP = 3000;

interface OpenWork {
  readonly what: string | (() => string);
  readonly cutShort: ((reason: Error) => void) | undefined;
  /** Set by those who wait for it. */
  ending?: { readonly promise: Promise<void>; readonly resolve: () => void };
}

function endOf(work: OpenWork): Promise<void> {
  if (!work.ending) {
    let resolve!: () => void;
    const promise = new Promise<void>((given) => (resolve = given));
    work.ending = { promise, resolve };
  }
  return work.ending.promise;
}

export function graceOverError(operation: string): BeanweaveError {
  return new BeanweaveError('BW_CONTEXT_CLOSED', `The grace period of ${operation} was over before this had ended.`);
}

/** The closing of a context, as the calls in progress see it. All that it waits for shares one grace period. */
export class Shutdown {
  /** Passes once the phases have stopped, or the grace period is over. Until then everything works as usual. */
  readonly begun = new Cutoff();
  /** Runs from the call of `close()`. Listen to `grace.over` to hear that the time is up. */
  readonly grace: Grace;
  readonly #openWork = new Set<OpenWork>();
  /** The work that has been told to end, and has a moment to do so. */
  #windingUp: Promise<unknown> | undefined;
  /** What a listener for warnings threw when the time was up, which no caller could be given then. */
  #unreported: { readonly error: unknown } | undefined;
  /** Set while the context closes. */
  #isOwnStep: (() => boolean) | undefined;

  constructor(warn: Report) {
    this.grace = new Grace('close()', warn);
  }

  /** The grace period is in milliseconds, and negative for no limit. `isOwnStep` tells a stop or a destroy step. */
  beginGrace(period: number, isOwnStep: () => boolean): void {
    this.#isOwnStep = isOwnStep;
    this.grace.over.whenPassed((reason) => {
      this.begun.pass(reason);
      this.#cutShort([...this.#openWork]);
    });
    this.grace.begin(period, () => graceOverError('close()'));
  }

  end(): void {
    this.grace.end();
    this.#isOwnStep = undefined;
  }

  /**
   * Has closing wait for a piece of work before it destroys beans. Returns the way to say that the work has ended.
   * `what` completes "cut short ...". If the grace period ends first, that is reported and `cutShort` is called, which
   * has to end the work: closing waits a moment longer for work that has one.
   */
  keepOpenFor(what: OpenWork['what'], cutShort?: OpenWork['cutShort']): () => void {
    const work: OpenWork = { what, cutShort };
    this.#openWork.add(work);
    // A consumer whose work has been cut short takes the next piece, and its destroy step would wait for that for good.
    if (this.grace.over.reason && this.#isOwnStep?.() === false) void this.#endInTime([work]);
    return () => {
      this.#openWork.delete(work);
      work.ending?.resolve();
    };
  }

  /** Waits for the work that is open now, and not for any that begins later. There is no promise if there is none. */
  waitForOpenWork(): Promise<unknown> | undefined {
    return this.#openWork.size === 0 ? this.#takeWindingUp() : this.#waitFor([...this.#openWork]);
  }

  async #waitFor(open: readonly OpenWork[]): Promise<void> {
    await this.#endInTime(open);
    await this.#takeWindingUp();
  }

  async #endInTime(open: readonly OpenWork[]): Promise<void> {
    if (await this.grace.allows(Promise.all(open.map(endOf)))) return;
    this.#cutShort(open.filter((work) => this.#openWork.has(work)));
  }

  #takeWindingUp(): Promise<unknown> | undefined {
    const [windingUp, unreported] = [this.#windingUp, this.#unreported];
    this.#windingUp = this.#unreported = undefined;
    const waiting = windingUp && settlesWithin(windingUp, WIND_UP);
    return unreported ? Promise.resolve(waiting).then(() => Promise.reject(unreported.error)) : waiting;
  }

  #cutShort(open: readonly OpenWork[]): void {
    const names = open.map(({ what }) => (typeof what === 'string' ? what : what()));
    const endable = open.filter(({ cutShort }) => cutShort);
    if (endable.length > 0) this.#windingUp = Promise.all([this.#windingUp, ...endable.map(endOf)]);
    for (const work of open) this.#openWork.delete(work);
    for (const { cutShort } of endable) cutShort!(this.grace.over.reason!);
    try {
      this.grace.report(names);
    } catch (error) {
      this.#unreported = { error };
    }
  }
}
