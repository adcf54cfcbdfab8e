import { BeanweaveError } from '../../errors.js';
import type { Method } from './method.js';
import { rememberToken } from './tokens.js';
import { isObject, lineageOf, supertypesOf, type Class, type Type } from './type.js';

/** Works on classes, methods and fields, under both the standard and the legacy decorator dialect. */
export type Decorator = (target: unknown, context?: DecoratorContext | string | symbol, descriptor?: unknown) => void;

/** What `defineAnnotation` returns. Calling it gives a decorator. */
export interface AnnotationType<Values = never> {
  (values?: Values): Decorator;
  /** The name by which pointcuts know the annotation. */
  readonly annotationName: string;
}

export interface Annotation {
  readonly type: AnnotationType;
  /** The object given to the factory, which is what advice receives when it binds the annotation. */
  readonly values: unknown;
}

const ON_CLASS = Symbol('the class itself');

// The holder is a prototype, or the metadata object that is all a standard member decorator gets of its class.
const byHolder = new WeakMap<object, Map<string | symbol, Annotation[]>>();

const inUse = new WeakSet<object>();

/** Every bean is searched for some annotations that most programs never apply. */
export function isInUse(annotation: AnnotationType): boolean {
  return inUse.has(annotation);
}

function record(holder: object, key: string | symbol, annotation: Annotation): void {
  inUse.add(annotation.type);
  const members = byHolder.get(holder) ?? new Map<string | symbol, Annotation[]>();
  byHolder.set(holder, members.set(key, [...(members.get(key) ?? []), annotation]));
}

function apply(annotation: Annotation, target: unknown, context?: DecoratorContext | string | symbol): void {
  const refuse = (reason: string): never => {
    throw new BeanweaveError('BW_INVALID_ARGUMENT', `Cannot apply '${annotation.type.annotationName}': ${reason}.`);
  };
  const isStandard = typeof context === 'object';
  if (context === undefined || (isStandard && context.kind === 'class')) {
    if (typeof target !== 'function') return refuse('it was not given a class');
    return record(target.prototype as object, ON_CLASS, annotation);
  }
  if (isStandard ? context.static || context.private : typeof target === 'function') {
    return refuse('static and #private members cannot be reached through a bean');
  }
  const holder = isStandard ? context.metadata : target;
  if (!isObject(holder)) return refuse('the compiler gives no decorator metadata (TypeScript does from 5.2)');
  record(holder, isStandard ? context.name : context, annotation);
}

/**
 * Defines an annotation of your own, which pointcuts can match and advice can bind by this name.
 *
 * @example
 * const Requires = defineAnnotation<{ role: string }>('shop.Requires');
 * // Put `@Requires({ role: 'staff' })` on a method, and match it with `@annotation(shop.Requires)`.
 */
export function defineAnnotation<Values = Record<string, unknown>>(name: string): AnnotationType<Values> {
  return defineCheckedAnnotation(name, undefined);
}

/** `check` throws for values that the annotation cannot have, where it is written. */
export function defineCheckedAnnotation<Values>(
  name: string,
  check: ((values: Values) => unknown) | undefined,
): AnnotationType<Values> {
  // Compilers only pass metadata to standard decorators where this symbol exists, and Node lacks it.
  (Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');
  const factory = (values: unknown = {}, context?: unknown): Decorator => {
    if (typeof values === 'function' || context !== undefined) {
      throw new BeanweaveError('BW_INVALID_ARGUMENT', `'${name}' must be called to get a decorator: add '()'.`);
    }
    check?.(values as Values);
    return (target, context) => apply({ type, values }, target, context);
  };
  const type: AnnotationType<Values> = Object.assign(factory, { annotationName: name });
  rememberToken(name, type);
  return type;
}

export function isAnnotationType(value: unknown): value is AnnotationType {
  return typeof value === 'function' && 'annotationName' in value;
}

/** Applies a decorator without decorator syntax, to a class or to one of its methods or fields. */
export function annotate(type: Class, decorator: Decorator): void;
export function annotate(type: Class, member: string, decorator: Decorator): void;
export function annotate(type: Class, ...rest: [Decorator] | [string, Decorator]): void {
  const decorator = rest.at(-1);
  if (typeof type !== 'function' || typeof decorator !== 'function' || isAnnotationType(decorator)) {
    throw new BeanweaveError(
      'BW_INVALID_ARGUMENT',
      "annotate() takes a class, perhaps a member's name, and a decorator: annotate(Shop, 'refund', Audited()).",
    );
  }
  if (rest.length === 1) return decorator(type);
  const prototype = type.prototype as object;
  decorator(prototype, rest[0], Object.getOwnPropertyDescriptor(prototype, rest[0]));
}

function holdersOf(type: Type): Map<string | symbol, Annotation[]>[] {
  if (typeof type !== 'function') return [];
  const metadata = Symbol.metadata && Object.hasOwn(type, Symbol.metadata) ? type[Symbol.metadata] : null;
  return [byHolder.get(type.prototype as object), metadata && byHolder.get(metadata)].filter((members) => !!members);
}

/** The annotations that this very class has, on itself or on one member. They are not inherited. */
export function annotationsOn(type: Type, member?: string): Annotation[] {
  return holdersOf(type).flatMap((members) => members.get(member ?? ON_CLASS) ?? []);
}

/** The names of the members that this very class has annotations on. */
export function annotatedMembers(type: Type): string[] {
  const keys = holdersOf(type).flatMap((members) => [...members.keys()]);
  return [...new Set(keys.filter((key) => typeof key === 'string'))];
}

export function allMarks<Values>(annotation: AnnotationType<Values>, type: Type, member?: string): Values[] {
  return annotationsOn(type, member).flatMap((each) => (each.type === annotation ? [each.values as Values] : []));
}

export function findAnnotation<Values>(
  annotation: AnnotationType<Values>,
  type: Type,
  member?: string,
): Values | undefined {
  return annotationsOn(type, member).find((each) => each.type === annotation)?.values as Values | undefined;
}

/** What a class has on itself, and then what each of its superclasses has. */
export function annotationsAlong<Values>(annotation: AnnotationType<Values>, type: Class): Values[] {
  if (!isInUse(annotation)) return [];
  return lineageOf(type).flatMap((each) => findAnnotation(annotation, each) ?? []);
}

/** Where to look for what applies to a method, nearest first: on it, on those that it overrides, and on the classes. */
export function placesOfAnnotations(
  { name, declaringClass }: Method,
  targetClass: Type,
): { type: Type; member: string | undefined }[] {
  return [
    ...supertypesOf(targetClass).map((type) => ({ type, member: name })),
    ...[...supertypesOf(declaringClass), ...supertypesOf(targetClass)].map((type) => ({ type, member: undefined })),
  ];
}
