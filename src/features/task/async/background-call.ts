// One Async() call, from when it is made until it has ended.
import { CallLocal, outsideCall, type Shutdown } from '../../../aop/index.js';
import { afterThisTurn } from '../../../aop/support/optional-promise.js';
import { BeanweaveError } from '../../../errors.js';
import { ThreadPoolTaskExecutor, type TaskPool } from '../pools/pools.js';
import { asDiscarded } from './callers-entry.js';

/**
 * A call with all the calls that it makes in turn. close() waits only for the work that is open when it looks, so they
 * count as one piece of work.
 */
class Family {
  /** For each call that is open, what rejects it if it has not begun. */
  readonly #open = new Set<(reason: Error) => void>();
  readonly #end: () => void;

  constructor(
    readonly shutdown: Shutdown,
    what: string,
  ) {
    this.#end = shutdown.keepOpenFor(what, (reason) => {
      for (const cancel of this.#open) cancel(reason);
      this.#end();
    });
  }

  get isOpen(): boolean {
    return this.#open.size > 0;
  }

  /** Returns the way to say that the call has ended. */
  add(cancel: (reason: Error) => void): () => void {
    this.#open.add(cancel);
    return () => {
      this.#open.delete(cancel);
      if (!this.isOpen) this.#end();
    };
  }
}

const currentFamily = new CallLocal<Family>();

export interface BackgroundCall {
  /** Such as `Mailer.confirm`. */
  readonly name: string;
  readonly executor: TaskPool | undefined;
  readonly shutdown: Shutdown;
  readonly work: () => unknown;
}

function rejection(name: string): BeanweaveError {
  const message = `The call to '${name}' did not run, because its executor's queue was full.\nRaise 'queueCapacity' or 'poolSize'.`;
  return new BeanweaveError('BW_TASK_REJECTED', message);
}

function inExecutor({ name, executor }: BackgroundCall, begin: () => Promise<unknown>): Promise<unknown> {
  if (!executor) return begin();
  const { slots } = executor;
  const discard = (): never => {
    throw asDiscarded(rejection(name));
  };
  const hasRoom =
    !(executor instanceof ThreadPoolTaskExecutor) || !slots.isFull || slots.waiting < executor.queueCapacity;
  if (hasRoom) return slots.run(begin, discard);
  if (executor.rejectionPolicy === 'ABORT') return Promise.reject(rejection(name));
  if (executor.rejectionPolicy === 'CALLER_RUNS') return executor.callersSlot.run(begin, discard);
  if (executor.rejectionPolicy === 'DISCARD' || slots.waiting === 0) return Promise.resolve().then(discard);
  slots.turnAwayOldest();
  return slots.run(begin, discard);
}

export function runInBackground(call: BackgroundCall): Promise<unknown> {
  const { name, shutdown, work } = call;
  const callers = currentFamily.get();
  const isOfCaller = callers?.isOpen === true && callers.shutdown === shutdown;
  const family = isOfCaller ? callers : new Family(shutdown, `the Async() call to '${name}'`);
  return outsideCall(
    () =>
      new Promise((resolve, reject) => {
        let state: 'waiting' | 'begun' | 'cancelled' = 'waiting';
        const ended = family.add((reason) => {
          if (state !== 'waiting') return;
          state = 'cancelled';
          reject(reason);
        });
        const begin = async (): Promise<unknown> => {
          await new Promise((proceed) => afterThisTurn(proceed));
          if (state === 'cancelled') return undefined;
          state = 'begun';
          return currentFamily.run(family, work);
        };
        void inExecutor(call, begin).then(resolve, reject).finally(ended);
      }),
  );
}
