import { isAnnotationType } from '../types/annotations.js';
import type { Primitive } from '../types/primitives.js';
import type { Nameable } from '../types/type-names.js';
import { Interface, isInstance, isObject, typesOf, type Type } from '../types/type.js';
import { ancestorsOf, isLoaded, type DeclaredType } from './declared-type.js';

/** A simple name that no type has in full: it means the classes so called, and the context's `only` type that ends in it. */
interface SimpleName {
  readonly ownName: string;
  readonly only: Nameable | undefined;
}

/** The type that `this`, `target`, `args` or an annotation designator asks for. */
export type ValueType = Nameable | Primitive | SimpleName;

export function isSimpleName(type: ValueType): type is SimpleName {
  return typeof type === 'object' && !(type instanceof Interface);
}

export type ValueTest = (value: unknown) => boolean;

// Literal `typeof` comparisons, which V8 turns into a check of the value's tag.
const PRIMITIVE_TESTS: Record<Primitive, ValueTest> = {
  string: (value) => typeof value === 'string',
  number: (value) => typeof value === 'number',
  bigint: (value) => typeof value === 'bigint',
  boolean: (value) => typeof value === 'boolean',
};

export function testFor(wanted: ValueType): ValueTest {
  if (typeof wanted === 'string') return PRIMITIVE_TESTS[wanted];
  if (wanted === Object) return () => true;
  if (wanted === Array) return Array.isArray;
  if (isAnnotationType(wanted)) return () => false;
  if (isSimpleName(wanted)) return (value) => isObject(value) && includesType(typesOf(value), wanted);
  return (value) => isInstance(value, wanted);
}

/** Whether an object that is an instance of all of `types` has the wanted type. */
export function includesType(types: readonly Type[], wanted: ValueType): boolean {
  if (isSimpleName(wanted)) return types.some((type) => type === wanted.only || type.name === wanted.ownName);
  return wanted === Object || types.includes(wanted as Type);
}

/** Whether a parameter is declared with the wanted type, or a subtype of it. */
export function isDeclaredAs(declared: DeclaredType, wanted: ValueType): boolean {
  if (isLoaded(declared)) return includesType(ancestorsOf(declared) as readonly Type[], wanted);
  if (declared.kind === 'primitive') return declared.primitive === wanted;
  if (declared.kind === 'array') return wanted === Array;
  return declared.kind === 'unloaded' && isSimpleName(wanted) && wanted.ownName === declared.name;
}
