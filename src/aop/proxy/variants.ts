// An entry inherits the members of its function. Some of those do the function's work, and must not get round its advice.
import { promisify } from 'node:util';
import type { Key } from '../shapes/members.js';
import { memoize } from '../support/memoize.js';
import { isDeclaredAsync, type Method } from '../types/method.js';
import type { AnyFunction } from '../types/type.js';

/** Where, by custom, a function has other forms of itself, as in `realpath.native` and `glob.sync`. */
const PROMISING_VARIANTS: readonly Key[] = [promisify.custom, 'promise', 'async'];
const VARIANTS: readonly Key[] = [...PROMISING_VARIANTS, 'sync', 'native'];

/** How advice sees a call of a variant. Pointcuts match it as they do the method itself. */
export function variantMethod(main: Method, fn: AnyFunction | undefined, variant: Key): Method {
  const implementation = (fn && Reflect.get(fn, variant)) as AnyFunction | undefined;
  const promises = variant === 'native' ? main.async : PROMISING_VARIANTS.includes(variant);
  return Object.freeze({ ...main, implementation, async: promises || isDeclaredAsync(implementation) });
}

function neverThrowing(entry: AnyFunction): AnyFunction {
  return (...args) => {
    try {
      return entry(...args);
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

function override(entry: AnyFunction, key: Key, value: AnyFunction): void {
  Object.defineProperty(entry, key, { value, configurable: true, writable: true });
}

/** The members of a function that are variants of it or the function itself. Most have none. */
const otherFormsOf = memoize((fn: AnyFunction): readonly Key[] => {
  const variants = VARIANTS.filter((key) => typeof Reflect.get(fn, key) === 'function');
  const selves = Reflect.ownKeys(fn).filter((key) => Object.getOwnPropertyDescriptor(fn, key)?.value === fn);
  return [...variants, ...selves];
});

export function hasOtherForms(fn: AnyFunction): boolean {
  return otherFormsOf(fn).length > 0;
}

/** Gives the entry advised variants of its own, and itself for each member that is the bare function. */
export function adviseVariants(entry: AnyFunction, fn: AnyFunction, entryFor: (variant: Key) => AnyFunction): void {
  for (const key of otherFormsOf(fn)) {
    const original = Reflect.get(fn, key) as AnyFunction;
    if (original === fn) {
      override(entry, key, entry);
      continue;
    }
    const advised = key === promisify.custom ? neverThrowing(entryFor(key)) : entryFor(key);
    Object.defineProperties(advised, { name: { value: original.name }, length: { value: original.length } });
    override(entry, key, advised);
  }
}
