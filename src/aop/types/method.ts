import { runsInBackground } from './background-methods.js';
import { isCompiledAsync } from './compiled-async.js';
import { descriptionOf, isDescribed, type DescribedSignature, type DescribedValue } from './descriptions.js';
import { ownNameOf, withTypes } from './print-method.js';
import {
  Interface,
  isObject,
  ownStatic,
  supertypesOf,
  type AnyFunction,
  type Class,
  type Signature,
  type Type,
  type TypeReference,
} from './type.js';

/** Describes a method to advice and pointcuts. */
export interface Method {
  /** The method's name. */
  readonly name: string;
  /**
   * The nearest class that defines it. For a function-valued field it is the object's class, and for a method that
   * the target lacks, such as an introduced one, it is the interface.
   */
  readonly declaringClass: Type;
  /** The nearest one among the class, its superclasses and its interfaces. */
  readonly signature: Signature | undefined;
  /** The method is declared `async`, or its signature returns `Promise`. */
  readonly async: boolean;
  /** Undefined where only an interface declares the method. */
  readonly implementation: AnyFunction | undefined;
  getName(): string;
  getDeclaringClass(): Type;
  /** Such as `public Order Orders.find(number)`. Without a signature, `public Orders.find(..)`. */
  toString(): string;
}

/** What advice ported from Spring calls. Inherited and not enumerable, so a method still looks like plain data. */
const JAVA_GETTERS = Object.create(Object.prototype, {
  getName: {
    value(this: Method): string {
      return this.name;
    },
  },
  getDeclaringClass: {
    value(this: Method): Type {
      return this.declaringClass;
    },
  },
  toString: {
    value(this: Method): string {
      const thrown = this.signature?.throws?.map(ownNameOf).join(',');
      return `public ${withTypes(this, this.declaringClass.name, ownNameOf)}${thrown ? ` throws ${thrown}` : ''}`;
    },
  },
}) as object;

function toMethod(fields: Omit<Method, 'getName' | 'getDeclaringClass' | 'toString'>): Method {
  return Object.freeze(Object.assign(Object.create(JAVA_GETTERS) as Method, fields));
}

export function declaredBy(declaringClass: Type, method: Method): Method {
  return toMethod({ ...method, declaringClass });
}

/** The signature that this very type gives a method (or `constructor`). */
export function ownSignature(type: Type, name: string): Signature | undefined {
  if (type instanceof Interface) return type.methods.get(name);
  const signatures = ownStatic(type, 'signatures');
  const signature: unknown = isObject(signatures) && Object.hasOwn(signatures, name) && Reflect.get(signatures, name);
  return isObject(signature) ? signature : descriptionOf(type)?.methods.get(name);
}

/** The nearest one. Any that is written by hand comes before those that are generated. */
export function signatureOf(type: Type, name: string): Signature | undefined {
  let described: Signature | undefined;
  for (const supertype of supertypesOf(type)) {
    const signature = ownSignature(supertype, name);
    if (isDescribed(signature)) described ??= signature;
    else if (signature) return signature;
  }
  return described;
}

/** The nearest generated signature of a method, among the types of an object or a class. */
export function describedMethod(types: readonly Type[], name: string): DescribedSignature | undefined {
  for (const type of types) {
    const signature = descriptionOf(type)?.methods.get(name);
    if (signature) return signature;
  }
  return undefined;
}

export function describedProperty(types: readonly Type[], name: string): DescribedValue | undefined {
  for (const type of types) {
    const property = descriptionOf(type)?.properties.get(name);
    if (property) return property;
  }
  return undefined;
}

/** The types that limit what the parameters of an advice or a named pointcut are bound to. */
export function bindingTypes(aspect: Class, name: string): readonly (TypeReference | undefined)[] | undefined {
  const signature = signatureOf(aspect, name);
  if (!isDescribed(signature)) return signature?.params;
  return signature.parameters.map(({ type, nullable }) => (nullable ? undefined : type));
}

/** Whether this very type has the method, rather than inheriting it. */
export function declaresMethod(type: Type, name: string): boolean {
  if (type instanceof Interface) return type.methods.has(name);
  // An abstract method leaves nothing on the prototype.
  return Object.hasOwn(type.prototype as object, name) || descriptionOf(type)?.methods.get(name)?.abstract === true;
}

/** The function that a class's instances inherit under a name. No getter runs. */
export function inheritedMethod(type: Class, name: string): AnyFunction | undefined {
  for (let holder: unknown = type.prototype; isObject(holder); holder = Object.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, name);
    if (descriptor) return typeof descriptor.value === 'function' ? (descriptor.value as AnyFunction) : undefined;
  }
  return undefined;
}

/** It is `async`, or was before a compiler rewrote it. */
export function isDeclaredAsync(fn: AnyFunction | undefined): boolean {
  if (fn === undefined) return false;
  return Reflect.get(fn, Symbol.toStringTag) === 'AsyncFunction' || (typeof fn === 'function' && isCompiledAsync(fn));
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
  const async = isDeclaredAsync(implementation) || returnsPromise(signature) || runsInBackground(type, name);
  return toMethod({ name, declaringClass, signature, async, implementation });
}
