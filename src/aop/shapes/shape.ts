import { WeakTrie } from '../support/weak-trie.js';
import { descriptionOf, isDescribed } from '../types/descriptions.js';
import {
  declaredBy,
  declaresMethod,
  describeMethod,
  isDeclaredAsync,
  signatureOf,
  type Method,
} from '../types/method.js';
import {
  adoptedTypes,
  classesFrom,
  Interface,
  isErased,
  prototypeOf,
  supertypesOf,
  type AnyFunction,
  type Class,
  type Type,
} from '../types/type.js';
import { proxyMarkOf } from './marks.js';
import { inheritedMembers, isClassLike, methodFields, unwrapped, type Key } from './members.js';

export type ProxyKind = 'class' | 'interface';

/** One method of a shape. */
export interface Member {
  readonly key: Key;
  /** As the class or an interface declares it. Undefined for a field, whose function differs between objects. */
  readonly declared: Method | undefined;
  readonly fieldMethods: WeakMap<AnyFunction, Method>;
}

/** What is known about a target: the object itself if there is one to look at, or else its type. */
export type TargetOutline = { readonly object: object } | { readonly type: Type | undefined };

/** All that proxies have in common when their targets are alike. They share their prototype and their code by it. */
export interface Shape {
  readonly kind: ProxyKind;
  /** What the target inherits from. */
  readonly targetPrototype: object | null;
  readonly targetClass: Class;
  readonly targetTypes: readonly Type[];
  readonly proxyTypes: readonly Type[];
  readonly interfaces: readonly Type[];
  readonly members: readonly Member[];
}

interface Request {
  readonly kind: ProxyKind;
  readonly targetPrototype: object | null;
  /** The target's own shape, when it is a proxy too. */
  readonly inner: Shape | undefined;
  readonly fields: readonly Key[];
  /** The interfaces that the target has and its class has not. */
  readonly adopted: readonly Type[];
  readonly interfaces: readonly Type[];
  /** The classes that implement introduced methods, which show which of those are async. */
  readonly mixins: readonly Class[];
}

function methodsOf(prototype: object | null): Map<Key, AnyFunction> {
  const methods = new Map<Key, AnyFunction>();
  for (const [key, { value }] of inheritedMembers(prototype)) {
    if (typeof value === 'function' && !isClassLike(value as AnyFunction)) methods.set(key, value as AnyFunction);
  }
  return methods;
}

function abstractMethodsOf(type: Type): string[] {
  const methods = supertypesOf(type).flatMap((each) => [...(descriptionOf(each)?.methods ?? [])]);
  return methods.filter(([, signature]) => signature.abstract).map(([name]) => name);
}

/** The methods of an interface and of those that it extends, or of a class that stands as one. */
export function methodKeysOf(type: Type): Key[] {
  if (!(type instanceof Interface))
    return [...new Set([...methodsOf(type.prototype as object).keys(), ...abstractMethodsOf(type)])];
  return [...new Set([...type.methods.keys(), ...type.parents.flatMap(methodKeysOf)])];
}

/** An interface proxy hides its target's class, or a pointcut for that class would advise a call at both levels. */
function seenFromOutside({ kind, proxyTypes }: Shape, method: Method): Method {
  const declaringClass = kind === 'interface' && proxyTypes.find((type) => declaresMethod(type, method.name));
  return declaringClass ? declaredBy(declaringClass, method) : method;
}

function targetMethods(
  { inner, targetPrototype, fields, adopted }: Request,
  targetClass: Class,
): Map<Key, Method | undefined> {
  if (inner)
    return new Map(inner.members.map(({ key, declared }) => [key, declared && seenFromOutside(inner, declared)]));
  const methods = new Map<Key, Method | undefined>(fields.map((key) => [key, undefined]));
  for (const [key, fn] of methodsOf(targetPrototype)) {
    let method = describeMethod(targetClass, String(key), fn);
    for (const type of adopted) method = viaInterface(type, key, method, []);
    methods.set(key, method);
  }
  return methods;
}

/** Adds what an interface says of a method to what the target does. */
function viaInterface(type: Type, key: Key, implemented: Method | undefined, mixins: readonly Class[]): Method {
  const name = String(key);
  if (implemented?.signature || (implemented && !signatureOf(type, name))) return implemented;
  const prototypes = [...mixins, type].map((each) => (each instanceof Interface ? null : (each.prototype as object)));
  const standIn = prototypes.map((prototype) => methodsOf(prototype).get(key)).find((fn) => fn !== undefined);
  const described = describeMethod(type, name, implemented?.implementation ?? standIn);
  return implemented ? declaredBy(implemented.declaringClass, described) : described;
}

function isOptionalIn(type: Type, key: Key): boolean {
  const signature = signatureOf(type, String(key));
  return isDescribed(signature) && signature.optional;
}

function makeShape(request: Request): Shape {
  const { kind, inner, targetPrototype, interfaces, mixins, adopted } = request;
  const targetClass =
    inner?.kind === 'interface' ? Object : (inner?.targetClass ?? classesFrom(targetPrototype)[0] ?? Object);
  const targetTypes = inner?.proxyTypes ?? [...supertypesOf(targetClass), ...adopted];
  const implemented = targetMethods(request, targetClass);
  const methods = kind === 'class' ? new Map(implemented) : new Map<Key, Method | undefined>();
  for (const type of interfaces) {
    for (const key of methodKeysOf(type)) {
      const isImplemented = implemented.has(key) || mixins.some((mixin) => key in mixin.prototype);
      if (!isImplemented && isOptionalIn(type, key)) continue;
      const known = methods.get(key) ?? implemented.get(key);
      const isField = !known && implemented.has(key);
      methods.set(key, isField ? undefined : viaInterface(type, key, known, mixins));
    }
  }
  const proxyTypes = [
    ...new Set([...(kind === 'class' ? targetTypes : [Object]), ...interfaces.flatMap(supertypesOf)]),
  ];
  const members = Array.from(methods, ([key, declared]) => ({ key, declared, fieldMethods: new WeakMap() }));
  return { kind, targetPrototype, targetClass, targetTypes, proxyTypes, interfaces, members };
}

/** Shapes are kept weakly under everything that they mention, so that they go when any class or interface does. */
let cache = new WeakTrie<{ kind: ProxyKind; fields: readonly Key[]; shape: Shape }[]>();
const NO_PROTOTYPE = {};
const ADOPTED = {};
// Plain objects all have one prototype, and their fields may be anything.
const MOST_SHAPES_PER_CLASS = 64;

/** For `generate`, which describes its stand-ins a second time. A shape holds the signatures of its methods. */
export function forgetShapes(): void {
  cache = new WeakTrie();
}

export function shapeOf(
  target: TargetOutline,
  kind: ProxyKind,
  interfaces: readonly Type[] = [],
  mixins: readonly Class[] = [],
): Shape {
  const object = 'object' in target ? target.object : undefined;
  const type = 'type' in target && typeof target.type === 'function' ? target.type : Object;
  const inner = proxyMarkOf(object)?.shape;
  const targetPrototype = inner?.targetPrototype ?? (object ? prototypeOf(object) : (type.prototype as object));
  const fields = object && !inner ? methodFields(object) : [];
  let node = cache.under(inner ?? targetPrototype ?? NO_PROTOTYPE);
  const adopted = object && !inner ? adoptedTypes(object) : [];
  for (const each of adopted) node = node.under(each).under(ADOPTED);
  for (const each of interfaces) node = node.under(each);
  for (const each of mixins) node = node.under(each.prototype as object);
  const shapes = (node.value ??= []);
  const known = shapes.find(
    (each) =>
      each.kind === kind && each.fields.length === fields.length && each.fields.every((key, at) => key === fields[at]),
  );
  if (known) return known.shape;
  const shape = makeShape({ kind, targetPrototype, inner, fields, adopted, interfaces: [...interfaces], mixins });
  if (shapes.push({ kind, fields, shape }) > MOST_SHAPES_PER_CLASS) shapes.shift();
  return shape;
}

/** Describes a member, given the function that the target has under its key right now. */
export function methodFor(shape: Shape, member: Member, current: AnyFunction | undefined): Method {
  const { declared, key, fieldMethods } = member;
  const fn = unwrapped(current);
  // A bound or stubbed copy of a method is still that method, with its annotations and its signature.
  if (declared && (declared.async || !isDeclaredAsync(fn))) return declared;
  let method = fn && fieldMethods.get(fn);
  if (!method) {
    const name = String(key);
    method = describeMethod(shape.targetClass, name, fn);
    const promised = [...shape.interfaces, ...shape.targetTypes.filter(isErased)].find((type) =>
      signatureOf(type, name),
    );
    if (promised) method = viaInterface(promised, key, method, []);
    if (fn) fieldMethods.set(fn, method);
  }
  return method;
}
