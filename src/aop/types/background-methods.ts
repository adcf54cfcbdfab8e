// A method that runs in the background gives its callers a promise, which they need not look at. Advice alone cannot
// arrange that, since each proxy and each piece of advice further out makes a new promise of the one that it is given.
import type { AnyFunction, Type } from './type.js';

export interface BackgroundMethods {
  includes(type: Type, name: string): boolean;
  /** What callers get in place of a proxy's function for such a method. */
  entryFor(entry: AnyFunction, type: Type, name: string, proxy: object): AnyFunction;
}

let provided: BackgroundMethods | undefined;

/** For the feature that has such methods. */
export function provideBackgroundMethods(methods: BackgroundMethods): void {
  provided = methods;
}

export function runsInBackground(type: Type, name: string): boolean {
  return provided?.includes(type, name) ?? false;
}

/** The entry itself, unless its method runs in the background. */
export function callersEntry(entry: AnyFunction, type: Type, key: string | symbol, proxy: object): AnyFunction {
  return typeof key === 'string' && provided?.includes(type, key) ? provided.entryFor(entry, type, key, proxy) : entry;
}
