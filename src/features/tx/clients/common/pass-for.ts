import { classesFrom, isNative, usesPrivateMembers, type AnyFunction, type Class } from '../../../../aop/index.js';
import type { Lease } from '../../core/lease.js';
import type { Source } from '../../core/source.js';

/** A client under management. */
export interface Joined {
  readonly source: Source;
  /** Passes for the client, and uses the current transaction. */
  readonly proxy: object;
  /** For a client that is one connection: passes for it in the hands of a library that sends its own BEGIN. */
  readonly lend?: ((lease: Lease<unknown>) => object) | undefined;
}

const sealedClasses = new WeakMap<object, boolean>();

/** The client of Prisma is a proxy that hides its prototype. */
export function classPrototypeOf(object: object): object {
  return (Reflect.get(object, 'constructor') as { prototype?: object } | undefined)?.prototype ?? Object.prototype;
}

function ownClassesOf(prototype: object): readonly Class[] {
  return classesFrom(prototype).filter(({ name }) => name !== 'Object' && name !== 'Function');
}

/** Whether its methods would throw if `this` were a proxy. */
export function isSealed(object: object): boolean {
  const prototype = classPrototypeOf(object);
  if (!sealedClasses.has(prototype)) {
    const needsItself = hasNativeClass(object) || ownClassesOf(prototype).some(usesPrivateMembers);
    sealedClasses.set(prototype, needsItself);
  }
  return sealedClasses.get(prototype)!;
}

/** Whether one of its classes is written in native code. */
export function hasNativeClass(object: object): boolean {
  return ownClassesOf(classPrototypeOf(object)).some(isNative);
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

/** Whether the value has all these methods. */
export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (Object(value) as Record<string, unknown>)[name] === 'function');
}
