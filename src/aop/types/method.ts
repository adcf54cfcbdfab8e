import {
  Interface,
  isObject,
  ownStatic,
  supertypesOf,
  type AnyFunction,
  type Class,
  type Signature,
  type Type,
} from './type.js';

/** Describes a method to advice and pointcuts. */
export interface Method {
  readonly name: string;
  /**
   * The nearest class that defines it. For a function-valued field it is the object's class, and for a method that
   * the target lacks, such as an introduced one, it is the interface.
   */
  readonly declaringClass: Type;
  /** The nearest one among the class, its superclasses and its interfaces. */
  readonly signature: Signature | undefined;
  /** It is declared `async`, or its signature returns `Promise`. */
  readonly async: boolean;
  /** Undefined where only an interface declares the method. */
  readonly implementation: AnyFunction | undefined;
}

/** The signature that this very type gives a method (or `constructor`). */
export function ownSignature(type: Type, name: string): Signature | undefined {
  if (type instanceof Interface) return type.methods.get(name);
  const signatures = ownStatic(type, 'signatures');
  const signature: unknown = isObject(signatures) && Object.hasOwn(signatures, name) && Reflect.get(signatures, name);
  return isObject(signature) ? signature : undefined;
}

export function signatureOf(type: Type, name: string): Signature | undefined {
  for (const supertype of supertypesOf(type)) {
    const signature = ownSignature(supertype, name);
    if (signature) return signature;
  }
  return undefined;
}

/** Whether this very type has the method, rather than inheriting it. */
export function declaresMethod(type: Type, name: string): boolean {
  return type instanceof Interface ? type.methods.has(name) : Object.hasOwn(type.prototype as object, name);
}

/** The function that a class's instances inherit under a name. No getter runs. */
export function inheritedMethod(type: Class, name: string): AnyFunction | undefined {
  for (let holder: unknown = type.prototype; isObject(holder); holder = Object.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, name);
    if (descriptor) return typeof descriptor.value === 'function' ? (descriptor.value as AnyFunction) : undefined;
  }
  return undefined;
}

export function isDeclaredAsync(fn: AnyFunction | undefined): boolean {
  return fn !== undefined && Reflect.get(fn, Symbol.toStringTag) === 'AsyncFunction';
}

function returnsPromise({ returns }: Signature = {}): boolean {
  return returns === Promise || (typeof returns === 'string' && /^Promise\s*(<|$)/.test(returns));
}

/** Describes the method `name` of objects of `type`. */
export function describeMethod(type: Type, name: string, implementation: AnyFunction | undefined): Method {
  const implementers = supertypesOf(type).filter(
    (each) => !implementation || (typeof each === 'function' && inheritedMethod(each, name) === implementation),
  );
  const declaringClass = implementers.find((each) => declaresMethod(each, name)) ?? type;
  const signature = signatureOf(type, name);
  const async = isDeclaredAsync(implementation) || returnsPromise(signature);
  return Object.freeze({ name, declaringClass, signature, async, implementation });
}
