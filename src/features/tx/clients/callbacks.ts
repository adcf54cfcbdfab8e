// A driver calls back from its socket, which knows nothing of the caller's transaction.
import { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';

/** Some streams ask the server for as many rows as they have room for. */
const MOST_ROWS = 2 ** 30;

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

/** Has a stream take in all its rows, read or not, which frees its connection. */
export function readAhead(stream: Readable): void {
  (stream as Readable & { _readableState: { highWaterMark: number } })._readableState.highWaterMark = MOST_ROWS;
  stream.read(0);
}
