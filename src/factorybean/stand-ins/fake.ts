// Makes a test's fake pass for an object of the class that it replaces, so that it gets the same advice.
import { inheritedMembers, isClassLike, type Key } from '../../aop/shapes/members.js';
import { isAsyncSyntax } from '../../aop/types/compiled-async.js';
import { describeMethod, inheritedMethod } from '../../aop/types/method.js';
import {
  adoptedTypes,
  adoptTypes,
  classOf,
  isConstructor,
  isErased,
  isObject,
  prototypeOf,
  type AnyFunction,
  type Type,
} from '../../aop/types/type.js';
import { instanceFieldsOf } from './instance-fields.js';

function prototypeFor(fake: object, type: Type | undefined): object | null {
  if (isConstructor(type)) return type.prototype as object;
  if (!type || isErased(type)) return prototypeOf(fake);
  class Fake extends (classOf(fake) as new () => object) {
    static interfaces = [type];
  }
  return Fake.prototype;
}

/** Whether the method is declared `async`, or its signature returns a promise. */
function isAsyncIn(type: Type, key: string): boolean {
  if (!isConstructor(type)) return describeMethod(type, key, undefined).async;
  const field = instanceFieldsOf(type).fields.get(key)?.fn;
  if (field && isAsyncSyntax(field)) return true;
  return describeMethod(type, key, field ? undefined : inheritedMethod(type, key)).async;
}

/** The result has no members of its own, so that it counts as a method, and inherits those of a mock. */
function methodCalling(fn: AnyFunction, call: AnyFunction, isAsync: boolean): AnyFunction {
  const method: AnyFunction = isAsync ? async (...args) => await call(...args) : call;
  if (isAsync) Object.defineProperty(method, Symbol.toStringTag, { value: 'AsyncFunction' });
  Object.defineProperties(method, { name: { value: fn.name }, length: { value: fn.length } });
  return Object.setPrototypeOf(method, fn) as AnyFunction;
}

/**
 * Every member is the fake's: none of the real class's code can run through it. `exported` is the object that it
 * replaces, if that is there already, and may be declared with interfaces that its class lacks.
 */
export function wrapFake(fake: object, type: Type | undefined, exported: unknown): object {
  // A function has no class that a pointcut could name.
  if (typeof fake === 'function') return fake;
  const prototype = prototypeFor(fake, type);
  const declared = isObject(exported) ? adoptedTypes(exported) : [];
  const types = type ? [type, ...declared] : declared;
  const methods = new Map<Key, { readonly fn: AnyFunction; readonly method: AnyFunction }>();

  function read(key: Key): unknown {
    if (key === 'constructor') return classOf(wrapper);
    const value: unknown = Reflect.get(fake, key);
    if (typeof value !== 'function' || isClassLike(value as AnyFunction)) return value;
    const fn = value as AnyFunction;
    if (methods.get(key)?.fn !== fn) {
      const call: AnyFunction = (...args) => {
        const result = Reflect.apply(fn, fake, args);
        return result === fake ? wrapper : result;
      };
      const isAsync = types.some((each) => isAsyncIn(each, String(key)));
      methods.set(key, { fn, method: methodCalling(fn, call, isAsync) });
    }
    return methods.get(key)!.method;
  }

  /** Methods of the fake's class that the real class lacks, or has as fields, show as fields. */
  function ownKeys(): Key[] {
    const inherited = [...inheritedMembers(prototypeOf(fake))].filter(([, { value }]) => typeof value === 'function');
    const extra = inherited.map(([key]) => key).filter((key) => !prototype || !(key in prototype));
    return [...new Set([...Reflect.ownKeys(fake), ...extra])];
  }

  // The target is an empty object, since a Proxy may not differ from a frozen one.
  const wrapper: object = new Proxy(
    {},
    {
      getPrototypeOf: () => prototype,
      get: (_, key) => read(key),
      set: (_, key, value) => Reflect.set(fake, key, value),
      has: (_, key) => key in fake,
      deleteProperty: (_, key) => Reflect.deleteProperty(fake, key),
      defineProperty: (_, key, descriptor) => Reflect.defineProperty(fake, key, descriptor),
      ownKeys,
      getOwnPropertyDescriptor(_, key) {
        const own = Reflect.getOwnPropertyDescriptor(fake, key);
        if (own && !('value' in own)) return { get: () => read(key), enumerable: own.enumerable, configurable: true };
        if (!own && !ownKeys().includes(key)) return undefined;
        return { value: read(key), writable: true, enumerable: own?.enumerable, configurable: true };
      },
    },
  );
  adoptTypes(wrapper, types);
  return wrapper;
}
