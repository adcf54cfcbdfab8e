// A method that runs in the background gives its callers a promise, which they need not look at. Advice alone cannot
// arrange that, since each proxy and each piece of advice further out makes a new promise of the one that it is given.
import type { AnyFunction, Type } from './type.js';

export interface BackgroundMethods {
  includes(type: Type, name: string): boolean;
  /** What callers get in place of a proxy's function for such a method. */
  entryFor(entry: AnyFunction, name: string, proxy: object): AnyFunction;
}

let provided: BackgroundMethods | undefined;
const backgroundEntries = new WeakSet<AnyFunction>();

/** For the feature that has such methods. */
export function provideBackgroundMethods(methods: BackgroundMethods): void {
  provided = methods;
}

export function runsInBackground(type: Type, name: string): boolean {
  return provided?.includes(type, name) ?? false;
}

/**
 * The entry itself, unless its method runs in the background. `inner` is the function that it leads to, which shows that
 * where the target is an interface proxy, and so has no class.
 */
export function callersEntry(
  entry: AnyFunction,
  inner: AnyFunction | undefined,
  type: Type,
  key: string | symbol,
  proxy: object,
): AnyFunction {
  if (!provided || typeof key !== 'string') return entry;
  if (!provided.includes(type, key) && !(inner && backgroundEntries.has(inner))) return entry;
  const made = provided.entryFor(entry, key, proxy);
  backgroundEntries.add(made);
  return made;
}
