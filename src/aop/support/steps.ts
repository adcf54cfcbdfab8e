// SQLite and a cache in memory answer at once, and servers later. Written as steps, one piece of code serves both.
import { isThenable } from './promises.js';

/** Yields what it may have to wait for, and is handed the result. */
export type Steps<T = void> = Generator<unknown, T, unknown>;

export type Eventual<T> = T | PromiseLike<T>;

function untilWait<T>(steps: Steps<T>, first: IteratorResult<unknown, T>): IteratorResult<unknown, T> {
  let step = first;
  while (!step.done && !isThenable(step.value)) step = steps.next(step.value);
  return step;
}

/** Runs the steps. It gives a promise only if one of them had to wait. */
export function drive<T>(steps: Steps<T>): T | Promise<T> {
  const first = untilWait(steps, steps.next());
  if (first.done) return first.value;
  return new Promise((resolve, reject) => {
    const advance = (method: 'next' | 'throw', input: unknown): void => {
      try {
        const step = untilWait(steps, steps[method](input));
        if (step.done) resolve(step.value);
        else waitFor(step.value);
      } catch (error) {
        reject(error);
      }
    };
    const fulfilled = (value: unknown): void => advance('next', value);
    const rejected = (error: unknown): void => advance('throw', error);
    const waitFor = (pending: unknown): void => {
      try {
        (pending as PromiseLike<unknown>).then(fulfilled, rejected);
      } catch (error) {
        // The steps have to hear of it, or they would never give back what they hold.
        rejected(error);
      }
    };
    waitFor(first.value);
  });
}

/** Runs steps whose failure is dealt with, and tells whether they succeeded. */
export function* succeeds(steps: () => unknown): Steps<boolean> {
  try {
    yield steps();
    return true;
  } catch {
    return false;
  }
}

export interface Deferred<T> {
  readonly promise: Promise<T>;
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
}

export function deferred<T = void>(): Deferred<T> {
  let settle!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }));
  return { promise, ...settle };
}
