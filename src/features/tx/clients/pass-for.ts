import { classesFrom, type AnyFunction } from '../../../aop/index.js';
import type { Source } from '../core/source.js';

/** A client under management. */
export interface Joined {
  readonly source: Source;
  /** Passes for the client, and uses the current transaction. */
  readonly proxy: object;
}

/** `#name`, as written or as a compiler rewrites it, and classes of native code. */
const NEEDS_ITSELF = /\.#[\w$]|__classPrivateField|__private(Get|Set|Method)|\{\s*\[native code\]\s*\}$/;
const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);
const sealedClasses = new WeakMap<object, boolean>();

/** The client of Prisma is a proxy that hides its prototype. */
function classPrototypeOf(object: object): object {
  return (Reflect.get(object, 'constructor') as { prototype?: object } | undefined)?.prototype ?? Object.prototype;
}

/** Whether its methods would throw if `this` were a proxy. */
function isSealed(object: object): boolean {
  const prototype = classPrototypeOf(object);
  if (!sealedClasses.has(prototype)) {
    const classes = classesFrom(prototype).filter(({ name }) => name !== 'Object' && name !== 'Function');
    const needsItself = classes.some((type) => NEEDS_ITSELF.test(sourceOf(type)));
    sealedClasses.set(prototype, needsItself);
  }
  return sealedClasses.get(prototype)!;
}

/** An arrow function or a bound method in a field has the object itself as `this`, however it is called. */
function hasBoundMethods(object: object): boolean {
  const isBound = (fn: AnyFunction): boolean =>
    fn.name.startsWith('bound ') ? fn.name.slice('bound '.length) in object : /^[^{]*=>[^]*\bthis\./.test(sourceOf(fn));
  return Object.values(Object.getOwnPropertyDescriptors(object)).some(
    ({ value }) => typeof value === 'function' && isBound(value as AnyFunction),
  );
}

/**
 * An object that is `real` in all but the members given. Its other methods get it as `this`, so that they use those
 * members too, unless they have to have the real object.
 */
export function passFor<T extends object>(real: T, members: object, traps?: ProxyHandler<T>): T {
  const calledOnReal = isSealed(real) ? new WeakMap<AnyFunction, AnyFunction>() : undefined;
  const onReal = (method: AnyFunction): AnyFunction => {
    const apply = (_: unknown, receiver: unknown, args: unknown[]): unknown => {
      const result = Reflect.apply(method, receiver === proxy ? real : receiver, args);
      return result === real ? proxy : result;
    };
    if (!calledOnReal!.has(method)) calledOnReal!.set(method, new Proxy<AnyFunction>(method, { apply }));
    return calledOnReal!.get(method)!;
  };
  const proxy: T = new Proxy(real, {
    ...traps,
    get(_, key, receiver) {
      if (Object.hasOwn(members, key)) return Reflect.get(members, key) as unknown;
      if (!calledOnReal) return Reflect.get(real, key, receiver);
      const value: unknown = Reflect.get(real, key);
      const isMethod = typeof value === 'function' && key !== 'constructor' && key in classPrototypeOf(real);
      return isMethod ? onReal(value as AnyFunction) : value;
    },
    set(_, key, value, receiver) {
      if (Object.hasOwn(members, key)) return Reflect.set(members, key, value);
      return Reflect.set(real, key, value, calledOnReal || receiver === proxy ? real : receiver);
    },
    defineProperty: (_, key, how) => Reflect.defineProperty(Object.hasOwn(members, key) ? members : real, key, how),
  });
  return proxy;
}

/**
 * `passFor`, for a client whose class a user may have extended. If its methods never get a proxy as `this`, the members
 * are put on the client as well, or its own `this.query()` would leave the transaction. So they must not call its own.
 */
export function passForClient<T extends object>(client: T, members: object): T {
  if (isSealed(client) || hasBoundMethods(client)) {
    for (const [key, how] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
      Object.defineProperty(client, key, { ...how, enumerable: Object.hasOwn(client, key) });
    }
  }
  return passFor(client, members);
}

/** Whether the value has all these methods. */
export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (Object(value) as Record<string, unknown>)[name] === 'function');
}
