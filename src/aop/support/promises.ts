import { types } from 'node:util';
import { ownKeysOf } from './own-keys.js';

// Test runners evaluate code in a realm of their own, where Node's promises are not instances of Promise.
function isPlainPromiseOfAnotherRealm(value: object): boolean {
  const grandparent = types.isPromise(value) ? Reflect.getPrototypeOf(Reflect.getPrototypeOf(value) ?? value) : null;
  return grandparent !== null && Reflect.getPrototypeOf(grandparent) === null;
}

/** Only native promises: calling then() on a query builder would run the query. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  if (!(value instanceof Promise)) return !(value instanceof Object) && isPlainPromiseOfAnotherRealm(value);
  // A promise inside an ES Proxy, or with a then() of its own, is some library's lazy or chainable result.
  return Reflect.getPrototypeOf(value) === Promise.prototype && !Object.hasOwn(value, 'then') && types.isPromise(value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  if (typeof value !== 'object' && typeof value !== 'function') return false;
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === 'function';
}

/** Lets a native promise answer for the other members of the thenable that it follows, such as `cancel`. */
function forwardMembers(thenable: object, promise: Promise<unknown>): void {
  for (let holder: object | null = thenable; holder; holder = Reflect.getPrototypeOf(holder)) {
    for (const key of Object.getOwnPropertyNames(holder)) {
      if (key in promise) continue;
      // Each promise that carries this member on is the `this` of its own getter.
      function get(this: object): unknown {
        const member: unknown = Reflect.get(thenable, key);
        if (typeof member !== 'function') return member;
        return (...args: unknown[]): unknown => {
          const result: unknown = Reflect.apply(member, thenable, args);
          return result === thenable ? this : result;
        };
      }
      void Object.defineProperty(promise, key, { get, configurable: true });
    }
  }
}

/** The result as a native promise, if it counts as one. Any thenable does where a signature has promised one. */
export function promiseOf(result: unknown, isPromised: boolean): Promise<unknown> | undefined {
  if (isPlainPromise(result)) return result;
  return isPromised && isThenable(result) ? new Promise((resolve) => resolve(result)) : undefined;
}

/** Gives a promise that stands in for another the members set on that one, such as `child` of `execFile`. */
export function carryMembers<T>(from: object, to: T): T {
  if (from === to || !isPlainPromise(to)) return to;
  if (!isPlainPromise(from)) {
    forwardMembers(from, to);
    return to;
  }
  for (const key of ownKeysOf(from)) {
    // What async_hooks keeps on a promise is already on the new one, and stays its own.
    if (!Object.hasOwn(to, key)) Reflect.defineProperty(to, key, Reflect.getOwnPropertyDescriptor(from, key)!);
  }
  return to;
}

export function ignore(): void {}

export function proxyForTarget(target: unknown, proxy: object): (value: unknown) => unknown {
  return (value) => (value === target && value !== undefined ? proxy : value);
}

export function withProxyForTarget(promise: Promise<unknown>, target: unknown, proxy: object): Promise<unknown> {
  return promise.then(proxyForTarget(target, proxy));
}

/** Hands what `work` throws, or its promise rejects with, to `onError`. There is only a promise if `work` gives one. */
export function catching(work: () => void | Promise<unknown>, onError: (error: unknown) => void): void | Promise<void> {
  try {
    return work()?.then(ignore, onError);
  } catch (error) {
    onError(error);
  }
}
