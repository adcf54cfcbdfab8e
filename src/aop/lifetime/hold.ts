import { ignore } from '../support/promises.js';
import type { Failure } from './lasting-results.js';
import { overdueMark, overdueWorkSince } from './overdue-work.js';
import { untilEnded, type Watch } from './until-ended.js';

export interface HeldWork extends Pick<Watch, 'isPromised' | 'follows'> {
  /** The proxies that the work goes through. What their timeouts have left running is waited for too. */
  readonly proxies?: readonly object[];
  readonly failed?: () => void;
}

/** Keeps something, such as a borrowed target or replaced advice, until all the work that uses it has really ended. */
export class Hold {
  #users = 0;
  /** For each proxy, how far its overdue work is waited for already. One wait for each piece serves all users. */
  #marks: WeakMap<object, number> | undefined;
  /** Work that was overdue before the hold began is none of its business. */
  readonly #firstMark = overdueMark();

  constructor(
    /** Called whenever the last user ends. If that is a call with a promise, it waits for a promise that this returns. */
    private readonly onIdle: () => unknown,
    /** Gets what `onIdle` returned where nobody can wait for it. */
    private readonly unawaited: (returned: unknown) => void,
  ) {}

  get isIdle(): boolean {
    return this.#users === 0;
  }

  /** With `leave`, for a user that is synchronous. */
  enter(): void {
    this.#users++;
  }

  leave(): unknown {
    return --this.#users === 0 ? this.onIdle() : undefined;
  }

  /** Runs `work` as one user, and gives its result. */
  during(work: () => unknown, { isPromised, follows, failed, proxies = [] }: HeldWork): unknown {
    this.enter();
    const ended = (failure?: Failure): unknown => {
      if (failure) failed?.();
      for (const proxy of proxies) this.#waitForOverdue(proxy, follows);
      return this.leave();
    };
    return untilEnded(work, { isPromised, follows, ended, unawaited: this.unawaited });
  }

  #waitForOverdue(proxy: object, follows: Watch['follows']): void {
    const overdue = overdueWorkSince(this.#marks?.get(proxy) ?? this.#firstMark, proxy);
    if (overdue.length === 0) return;
    (this.#marks ??= new WeakMap()).set(proxy, overdueMark());
    for (const work of overdue) this.#waitFor(work, follows);
  }

  #waitFor(overdue: Promise<unknown>, follows: Watch['follows']): void {
    this.enter();
    const ended = (): void => this.unawaited(Promise.resolve().then(() => this.leave()));
    const waiting = untilEnded(() => overdue, { isPromised: true, follows, ended, unawaited: ignore });
    (waiting as Promise<unknown>).catch(ignore);
  }
}
