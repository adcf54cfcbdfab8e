import { UnicodePattern } from '../../unicode-pattern.js';
import { memoize } from '../support/memoize.js';
import { primitiveNamed, withoutJavaLang, type Primitive } from '../types/primitives.js';
import type { Nameable } from '../types/type-names.js';
import { Interface, isType, supertypesOf, type Type, type TypeReference } from '../types/type.js';
import { indexBySimpleName, lookUp, type TypeScope } from './type-scope.js';

/** A type as a signature gives it. Classes and tokens stand for themselves, so that matching them allocates nothing. */
export type DeclaredType =
  | Nameable
  | { readonly kind: 'primitive'; readonly name: string; readonly primitive: Primitive | 'void' }
  | { readonly kind: 'array'; readonly element: DeclaredType; readonly varargs: boolean }
  /** Only its name is known, as with an erased TypeScript interface. */
  | { readonly kind: 'unloaded'; readonly name: string }
  | { readonly kind: 'unknown' };

export const UNKNOWN: DeclaredType = { kind: 'unknown' };

const TYPESCRIPT_TOP_TYPES = new Set(['any', 'unknown', 'object']);
const PLAIN_OR_GENERIC = new UnicodePattern(String.raw`^([\p{ID_Continue}$.-]+)\s*(?:<.*>)?$`, 's');
const BOXES = new Set<unknown>([String, Number, Boolean, BigInt]);

export function isLoaded(type: DeclaredType): type is Nameable {
  return typeof type === 'function' || type instanceof Interface;
}

// Signatures are read when methods are matched, by which time the context has named its classes.
const simpleNamesIn = memoize(indexBySimpleName);

/** Reads one type of a signature. What it cannot read, such as a union, is unknown. */
export function declaredType(reference: TypeReference | undefined, scope: TypeScope): DeclaredType {
  if (typeof reference === 'string') return readType(reference.trim(), scope);
  if (typeof reference !== 'function') return reference instanceof Interface ? reference : UNKNOWN;
  const { name } = reference;
  return BOXES.has(reference) ? { kind: 'primitive', name, primitive: primitiveNamed(name)! } : reference;
}

/** The class or interface that a signature names, unless that is `Object`, which says nothing. */
export function declaredClass(reference: TypeReference | undefined, scope: TypeScope): Type | undefined {
  const declared = declaredType(reference, scope);
  return isLoaded(declared) && isType(declared) && declared !== Object ? declared : undefined;
}

function readType(text: string, scope: TypeScope): DeclaredType {
  const suffix = ['[]', '...'].find((each) => text.endsWith(each));
  if (suffix)
    return { kind: 'array', element: declaredType(text.slice(0, -suffix.length), scope), varargs: suffix === '...' };
  const name = PLAIN_OR_GENERIC.for(text).exec(text)?.[1];
  if (name === undefined) return UNKNOWN;
  if (name === 'void' || name === 'undefined') return { kind: 'primitive', name, primitive: 'void' };
  if (TYPESCRIPT_TOP_TYPES.has(name)) return Object;
  const found =
    lookUp(name, scope) ??
    simpleNamesIn(scope.names).get(name) ??
    scope.names.find(name) ??
    lookUp(`java.util.${name}`, scope);
  if (typeof found === 'string') return { kind: 'primitive', name: withoutJavaLang(name), primitive: found };
  return found ?? { kind: 'unloaded', name };
}

/** What `+` looks through, beside the type itself. Strings count as objects; numbers and booleans do not. */
export function ancestorsOf(type: DeclaredType): readonly DeclaredType[] {
  if (isLoaded(type)) {
    if (type instanceof Interface) return [...supertypesOf(type), Object];
    return isType(type) ? supertypesOf(type) : [];
  }
  if (type.kind === 'primitive') return type.primitive === 'string' ? [Object] : [];
  if (type.kind === 'array') return [Object];
  return type.kind === 'unloaded' ? [Object, UNKNOWN] : [];
}
