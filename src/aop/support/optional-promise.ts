import { ignore } from './promises.js';

/** `setImmediate`, taken before a test can fake it: what waits for no time should not wait for a fake clock. */
export const { setImmediate: afterThisTurn } = globalThis;

type Report = (error: unknown) => void;

/**
 * A promise that its receiver need not look at. If it rejects and nobody has, the error is reported, and is no unhandled
 * rejection. That also holds for the promises that `then`, `catch` and `finally` make of it.
 */
export class OptionalPromise<T> extends Promise<T> {
  #report: Report = ignore;
  #isLookedAt = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  static following<T>(outcome: PromiseLike<T>, report: Report): OptionalPromise<T> {
    const promise = new OptionalPromise<T>((resolve, reject) => void outcome.then(resolve, reject));
    promise.#report = report;
    // As with Node's own rejections, a handler may still come within the same turn of the event loop.
    const reportSoon = (error: unknown): void => void afterThisTurn(() => promise.#isLookedAt || report(error));
    void Promise.prototype.then.call(promise, undefined, reportSoon);
    return promise;
  }

  /** `await` calls this too, since the promise is of a subclass. */
  override then<Value = T, Recovered = never>(
    onValue?: ((value: T) => Value | PromiseLike<Value>) | null,
    onError?: ((error: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Value | Recovered> {
    this.#isLookedAt = true;
    return OptionalPromise.following(super.then(onValue, onError), this.#report);
  }
}
