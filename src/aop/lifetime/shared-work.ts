// Work such as the making of a lazy bean belongs to no call, but calls wait for it. If it needs something that they hold,
// neither can end, and whoever lends that thing can only notice if it is told who waits.
import { AsyncLocalStorage } from 'node:async_hooks';
import { CallLocal, outsideCall } from './call-local.js';

/** Runs a function with all that a call carried when it began to wait. */
type Waiter = <Result>(ask: () => Result) => Result;

const current = new CallLocal<SharedWork>();
/** Empty in most programs, which then carry nothing. */
const watchers: (() => void)[] = [];

/** The watcher runs in each call that is about to wait for shared work, and may throw to refuse the wait. */
export function watchSharedWork(watcher: () => void): void {
  watchers.push(watcher);
}

export class SharedWork {
  readonly waiters = new Set<Waiter>();

  /** Notes that the running call is going to wait for the work. */
  addWaiter(): this {
    if (watchers.length === 0) return this;
    const waiter: Waiter = AsyncLocalStorage.snapshot();
    this.waiters.add(waiter);
    try {
      for (const watcher of watchers) watcher();
    } catch (error) {
      this.waiters.delete(waiter);
      throw error;
    }
    return this;
  }

  /** Runs a part of the work, with nothing of its caller's. */
  run<Result>(work: () => Result): Result {
    return outsideCall(watchers.length === 0 ? work : () => current.run(this, work));
  }

  /** What the work leaves running holds nobody up, and must not keep its waiters in memory. */
  end(): void {
    this.waiters.clear();
  }
}

/** Runs work outside the running call, which alone waits for it. */
export async function awaitOutsideCall<Result>(work: () => Result): Promise<Awaited<Result>> {
  const shared = new SharedWork().addWaiter();
  try {
    return await shared.run(work);
  } finally {
    shared.end();
  }
}

/** Undefined outside shared work. Otherwise gives the way to ask something of each call that by then waits for it. */
export function waitersOfSharedWork<Answer>(ask: () => Answer): (() => Answer[]) | undefined {
  const running = current.get();
  if (!running) return undefined;
  return () => {
    const answers: Answer[] = [];
    const works = new Set([running]);
    for (const { waiters } of works) {
      for (const waiter of waiters) {
        answers.push(waiter(ask));
        // A waiter may itself be shared work, for which others wait.
        works.add(waiter(() => current.get()) ?? running);
      }
    }
    return answers;
  };
}
