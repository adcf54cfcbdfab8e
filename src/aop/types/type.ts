import { BeanweaveError } from '../../errors.js';
import { descriptionOf, setDescription, type Description } from './descriptions.js';

export type Class<T = unknown> = abstract new (...args: never[]) => T;

export type AnyFunction = (...args: unknown[]) => unknown;

/** What JavaScript cannot say about a method. A type is a name, as in a pointcut, or the class or token itself. */
export interface Signature {
  /** The types of the parameters, in order. */
  readonly params?: readonly TypeReference[];
  /** The type of the result. With `Promise`, the method counts as async. */
  readonly returns?: TypeReference;
  /** The error classes that a `throws` pattern can match. */
  readonly throws?: readonly TypeReference[];
}

export type TypeReference = string | Type | { readonly annotationName: string };

declare const instanceType: unique symbol;

/** Stands at run time for an interface. `value instanceof token` works. */
export class Interface<T = unknown> {
  declare readonly [instanceType]?: T;

  constructor(
    readonly name: string,
    /** The interface's own methods, not those of its parents. */
    readonly methods: ReadonlyMap<string, Signature | undefined>,
    readonly parents: readonly Type[],
  ) {}

  [Symbol.hasInstance](value: unknown): value is T {
    return isInstance(value, this);
  }
}

export type Type<T = unknown> = Class<T> | Interface<T>;

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isType(value: unknown): value is Type {
  return value instanceof Interface || (typeof value === 'function' && isObject(value.prototype));
}

export function prototypeOf(value: object): object | null {
  return Object.getPrototypeOf(value) as object | null;
}

let ownersByPrototype: WeakMap<object, Class> | undefined;

/** The class that a prototype belongs to, if it has one of its own. */
function ownerOf(prototype: object): Class | undefined {
  const owner: unknown =
    ownersByPrototype?.get(prototype) ?? Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' ? (owner as Class) : undefined;
}

/** The classes along a prototype chain, nearest first. */
export function classesFrom(start: object | null): Class[] {
  const classes = new Set<Class>();
  for (let prototype = start; prototype !== null; prototype = prototypeOf(prototype)) {
    const owner = ownerOf(prototype);
    if (owner) classes.add(owner);
  }
  return [...classes];
}

/** A type that is a class, and not an interface's token. */
export function isConstructor(value: unknown): value is Class {
  return typeof value === 'function' && isType(value);
}

/** A class and its superclasses, nearest first. */
export function lineageOf(type: Class | AnyFunction): Class[] {
  return classesFrom(type.prototype as object);
}

/** An object's class. For a class proxy it is its target's class. */
export function classOf(value: object): Class {
  for (let prototype = prototypeOf(value); prototype !== null; prototype = prototypeOf(prototype)) {
    const owner = ownerOf(prototype);
    if (owner) return owner;
  }
  return Object;
}

/** A static member that the class declares itself. */
export function ownStatic(type: Class, name: string): unknown {
  return Object.hasOwn(type, name) ? Reflect.get(type, name) : undefined;
}

/** The interfaces that a class lists itself, or that an interface extends. */
function listedInterfaces(type: Type): readonly Type[] {
  if (type instanceof Interface) return type.parents;
  const listed = ownStatic(type, 'interfaces');
  // A static member called `interfaces` may be the class's own business, such as a list of network interfaces.
  if (!Array.isArray(listed) || !listed.every((entry) => entry === undefined || isType(entry))) return [];
  if (listed.includes(undefined)) {
    throw new BeanweaveError(
      'BW_INVALID_ARGUMENT',
      `The static 'interfaces' of '${type.name}' holds undefined.\nCheck the import, and look for an import cycle.`,
    );
  }
  return listed as Type[];
}

/** The interfaces that a class and its superclasses list, without those that they only extend. */
export function interfacesOf(type: Type): Type[] {
  if (type instanceof Interface) return [type];
  return [...new Set(lineageOf(type).flatMap(listedInterfaces))];
}

let supertypes = new WeakMap<Type, readonly Type[]>();

/**
 * Makes sure that the instances of a class, and of those that it extends, are taken for such. A prototype may have lost
 * its `constructor`, or been given another's by a mixin that copies every member.
 */
export function recogniseClass(type: unknown): void {
  if (!isConstructor(type)) return;
  const prototype = type.prototype as object;
  if (ownerOf(prototype)?.prototype !== prototype) {
    (ownersByPrototype ??= new WeakMap()).set(prototype, type);
    supertypes = new WeakMap();
  }
  recogniseClass(prototypeOf(type));
}

export function describeType(subject: object, description: Description): void {
  setDescription(subject, description);
  // The type's subclasses gain the interfaces too.
  supertypes = new WeakMap();
}

/** A token that `beanweave generate` made for a type that TypeScript erases. */
export function isErased(type: unknown): boolean {
  return type instanceof Interface && descriptionOf(type) !== undefined;
}

/** The type itself, then its superclasses (nearest first), then all of their interfaces. */
export function supertypesOf(type: Type): readonly Type[] {
  let all = supertypes.get(type);
  if (!all) {
    const found = new Set<Type>([type]);
    for (const each of found) {
      if (!(each instanceof Interface)) for (const parent of lineageOf(each)) found.add(parent);
      for (const listed of listedInterfaces(each)) found.add(listed);
      for (const implemented of descriptionOf(each)?.interfaces ?? []) found.add(implemented);
    }
    supertypes.set(type, (all = [...found]));
  }
  return all;
}

export function isSubtype(type: Type, of: Type): boolean {
  return supertypesOf(type).includes(of);
}

const typesByPrototype = new WeakMap<object, readonly Type[]>();

/** Says which types the objects made from a proxy's prototype have, since no class lists them. */
export function declareTypes(prototype: object, types: readonly Type[]): void {
  typesByPrototype.set(prototype, [...new Set(types.flatMap(supertypesOf))]);
}

let typesByObject: WeakMap<object, readonly Type[]> | undefined;

/** Gives one object the interfaces that it is declared with and that its class lacks, as a factory's result may. */
export function adoptTypes(value: object, declared: readonly Type[]): void {
  const own = typesOf(value);
  const lacking = declared.flatMap(supertypesOf).filter((type) => isErased(type) && !own.includes(type));
  if (lacking.length > 0) (typesByObject ??= new WeakMap()).set(value, [...new Set([...own, ...lacking])]);
}

/** The interfaces that `adoptTypes` has given an object. */
export function adoptedTypes(value: object): readonly Type[] {
  return typesByObject?.get(value)?.filter((type) => !inheritedTypes(value).includes(type)) ?? [];
}

function inheritedTypes(value: object): readonly Type[] {
  return typesByPrototype.get(prototypeOf(value) ?? value) ?? supertypesOf(classOf(value));
}

/** Every class and interface that an object is an instance of. It knows proxies, and reads nothing from them. */
export function typesOf(value: object): readonly Type[] {
  return typesByObject?.get(value) ?? inheritedTypes(value);
}

/** An object literal cannot say what it implements, so it goes by its members, as it does in TypeScript. */
function isLiteralOf(value: object, type: Type): boolean {
  return isErased(type) && !descriptionOf(classOf(value)) && hasMembersOf(value, type);
}

export function hasMembersOf(value: object, erased: Type): boolean {
  return descriptionOf(erased)!.required.every((member) => member in value);
}

export function isInstance(value: unknown, type: Type): boolean {
  if (!isObject(value)) return false;
  return (
    (typeof type === 'function' && value instanceof type) || typesOf(value).includes(type) || isLiteralOf(value, type)
  );
}
