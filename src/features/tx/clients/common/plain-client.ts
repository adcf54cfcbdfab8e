// A module may have built something on the client itself, so the client is watched as well as its proxy.
import { classesFrom, fieldWritesIn, isArrowThatUsesThis, isObject, type AnyFunction } from '../../../../aop/index.js';
import type { Source } from '../../core/source.js';
import { classPrototypeOf, hasNativeClass, isSealed, passFor } from './pass-for.js';

export type Methods = Readonly<Record<string, AnyFunction>>;

/** Gives an object a method of its own, which is hidden unless the one that it replaces was not. */
export function putMethod(object: object, name: string, value: unknown): void {
  const enumerable = Object.getOwnPropertyDescriptor(object, name)?.enumerable ?? false;
  Object.defineProperty(object, name, { value, enumerable, configurable: true, writable: true });
}

/** Passes for the client as it is now, before these methods are watched. */
export function unwatched<T extends object>(client: T, names: readonly string[]): T {
  const methods = names.map((name) => [name, (Reflect.get(client, name) as AnyFunction).bind(client)]);
  return passFor(client, Object.fromEntries(methods) as object);
}

/**
 * Watches the methods by which the plain client takes a connection. A call goes to the joining method of that name where
 * the client joins. Otherwise it runs as ever, with a warning inside a transaction.
 */
export function watchPlain(source: Source, place: object, joining: object, isDriversOwn?: () => boolean): void {
  for (const [name, joins] of Object.entries(joining as Methods)) {
    const own = Reflect.get(place, name) as AnyFunction;
    putMethod(place, name, function (this: unknown, ...args: unknown[]): unknown {
      if (isDriversOwn?.()) return own.apply(this, args);
      if (source.joinsClient) return joins.apply(this, args);
      source.noteUnjoined();
      return source.unjoined(
        () => own.apply(this, args),
        () => joins.apply(this, args),
      );
    });
  }
}

/** An arrow function or a bound method in a field has the object itself as `this`, however it is called. */
function hasBoundMethods(object: object): boolean {
  const isBound = (fn: AnyFunction): boolean =>
    fn.name.startsWith('bound ') ? fn.name.slice('bound '.length) in object : isArrowThatUsesThis(fn);
  return Object.values(Object.getOwnPropertyDescriptors(object)).some(
    ({ value }) => typeof value === 'function' && isBound(value as AnyFunction),
  );
}

/**
 * Whether a user's subclass keeps objects in fields, such as a repository. Its constructor or init method has built those
 * on the client itself. The library's class is the first to have the method `marker`.
 */
export function keepsParts(client: object, marker: string): boolean {
  const classes = classesFrom(classPrototypeOf(client));
  const library = classes.findLastIndex(({ prototype }) => Object.hasOwn(prototype as object, marker));
  const writes = classes.slice(0, Math.max(library, 0)).flatMap(fieldWritesIn);
  return writes.some(({ name, isAssignment }) => {
    const value: unknown = Object.getOwnPropertyDescriptor(client, name)?.value;
    return isObject(value) || (isAssignment && (value ?? undefined) === undefined);
  });
}

/** Has the client itself join if its own code would get past a proxy, as that of a user's subclass can. */
export function joinItselfIfNeeded(source: Source, client: object, marker: string): void {
  if (isSealed(client) || hasBoundMethods(client) || keepsParts(client, marker)) source.alwaysJoinsClient = true;
}

/** The proxy for a client that has been watched. A native function aborts the process if it is given an ES Proxy. */
export function passForClient<T extends object>(client: T, members: object): T {
  return hasNativeClass(client) ? client : passFor(client, members);
}
