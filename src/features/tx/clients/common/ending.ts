import type { AnyFunction } from '../../../../aop/index.js';
import type { Source } from '../../core/source.js';
import { takeCallback } from './callbacks.js';

/** Stands in for a pool's `end`, with a promise or a callback. */
export function endsNothing(...args: unknown[]): Promise<void> {
  const callback = takeCallback(args);
  if (callback) process.nextTick(callback);
  return Promise.resolve();
}

/** The member by which a proxy ends its client. It does nothing once the container is about to do that itself. */
export function endingMember(source: Source, client: object, name: 'end' | 'close'): object {
  const end = (...args: unknown[]): unknown =>
    source.isLeftToItsOwner() ? endsNothing(...args) : (Reflect.get(client, name) as AnyFunction).apply(client, args);
  return { [name]: end };
}
