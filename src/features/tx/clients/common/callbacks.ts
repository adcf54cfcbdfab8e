// A driver calls back from its socket, which knows nothing of the caller's transaction.
import { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';

export type Callback = (error: unknown, ...results: unknown[]) => void;

/** Takes a trailing callback off the arguments. */
export function takeCallback(args: unknown[]): Callback | undefined {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  return typeof args.at(-1) === 'function' ? (args.pop() as Callback) : undefined;
}

/** What the callback throws is an uncaught exception, as the driver would have it, and not a rejection. */
export function callBack<T>(promise: Promise<T>, callback: Callback, spread = (value: T): unknown[] => [value]): void {
  promise.then(
    (value) => process.nextTick(callback, null, ...spread(value)),
    (error: unknown) => process.nextTick(callback, error),
  );
}

/** A refusal is a rejection too. */
export function attempt<T>(start: () => unknown): Promise<T> {
  try {
    return Promise.resolve(start() as T);
  } catch (error) {
    return Promise.reject(error);
  }
}

/** Has its listeners run in the transaction of the running code. */
export function emitHere(emitter: Partial<EventEmitter>): void {
  if (emitter.emit) emitter.emit = AsyncResource.bind(emitter.emit.bind(emitter));
}

/** Resolves to all that the callback is given after its error. */
export function promised<T extends unknown[]>(start: (callback: Callback) => unknown): Promise<T> {
  return new Promise((resolve, reject) => {
    start((error, ...results) => (error ? reject(error) : resolve(results as T)));
  });
}
