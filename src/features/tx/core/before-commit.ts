// The hooks that run inside a transaction, between its work and its commit.
import type { Failure } from '../../../aop/index.js';
import { ignore, isThenable } from '../../../aop/support/promises.js';
import { BeanweaveError } from '../../../errors.js';
import type { Level } from './level.js';
import { deferred, type Steps } from '../../../aop/support/steps.js';

interface Occasion {
  /** Runs code inside the transaction. */
  enter(code: () => unknown): unknown;
  /** Whether the transaction is still going to commit. */
  mayCommit(): boolean;
  /** The name of the method, if its caller cannot wait for a promise. */
  readonly synchronousCall: string | undefined;
}

function cannotWait(method: string): BeanweaveError {
  const message =
    `A hook or a listener returned a promise before the commit of ${method}, which is synchronous, so its transaction was rolled back.\n` +
    'Make that method async: the commit has to wait.';
  return new BeanweaveError('BW_ASYNC_ADVICE', message);
}

export class BeforeCommit {
  readonly #hooks: { readonly level: Level; readonly run: () => unknown }[] = [];
  #breakOff: ((error: unknown) => void) | undefined;

  get isEmpty(): boolean {
    return this.#hooks.length === 0;
  }

  add(level: Level, run: () => unknown): void {
    this.#hooks.push({ level, run });
  }

  /** The transaction has been stopped, so a hook that hangs is no longer waited for. */
  breakOff(error: unknown): void {
    this.#breakOff?.(error);
  }

  /** Runs each hook once, also those that a hook adds, up to the first failure. */
  *run(occasion: Occasion): Steps<Failure | undefined> {
    try {
      for (const { level, run } of this.#hooks) {
        if (!occasion.mayCommit()) break;
        // Its savepoint has been rolled back, or was left open and is about to be.
        if (level.current.isSavepoint) continue;
        const waiting = occasion.enter(() => this.#follow(run())) as Promise<unknown> | undefined;
        if (waiting && occasion.synchronousCall !== undefined) {
          waiting.catch(ignore);
          throw cannotWait(occasion.synchronousCall);
        }
        yield waiting;
      }
      return undefined;
    } catch (error) {
      return { error };
    } finally {
      this.#hooks.length = 0;
    }
  }

  /** Calls then() now, so that a query builder runs inside the transaction. */
  #follow(result: unknown): Promise<unknown> | undefined {
    if (!isThenable(result)) return undefined;
    const { promise, resolve, reject } = deferred<unknown>();
    this.#breakOff = reject;
    result.then(resolve, reject);
    return promise;
  }
}
