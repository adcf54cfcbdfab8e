import { closest, didYouMean } from '../../suggest.js';
import { isCapitalized } from '../../unicode-pattern.js';
import type { TypeReference } from '../types/type.js';
import { declaredType, isLoaded } from './declared-type.js';
import { simpleName, unnested } from './syntax.js';
import { indexBySimpleName, lookUp, type TypeScope } from './type-scope.js';
import type { ValueType } from './value-type.js';

/** The type that an exact name asks for. Undefined where the name can only be a mistake. */
export function resolveName(name: string, scope: TypeScope): ValueType | undefined {
  if (name.endsWith('[]')) return resolveName(name.replaceAll('[]', ''), scope) && Array;
  const found = lookUp(name, scope);
  if (found) return found;
  if (name.includes('.')) return scope.names.entries().find(([each]) => unnested(each) === name)?.[1];
  return isCapitalized(name) ? { ownName: name, only: indexBySimpleName(scope.names).get(name) } : undefined;
}

/** The same for a type in a signature. One that cannot be read, such as a union, asks for nothing. */
export function resolveReference(reference: TypeReference, scope: TypeScope): ValueType | undefined {
  const declared = declaredType(reference, scope);
  if (isLoaded(declared)) return declared;
  switch (declared.kind) {
    case 'primitive':
      return declared.primitive === 'void' ? undefined : declared.primitive;
    case 'array':
      return Array;
    case 'unloaded':
      return resolveName(declared.name, scope);
    case 'unknown':
      return Object;
  }
}

/** A line that suggests the type which an unknown name was meant to be. */
export function suggestType(name: string, { names }: TypeScope): string {
  const known = names.entries().map(([each]) => each);
  if (known.some((each) => each.startsWith(`${name}.`))) {
    return `\nIt is a package: its classes are '${name}.*', and with those of its sub-packages '${name}..*'.`;
  }
  const moved = known.find((each) => simpleName(each).toLowerCase() === simpleName(name).toLowerCase());
  const otherwise = moved
    ? `Did you mean '${moved}'?`
    : "Put it on the class path, or list it in the 'classes' option.";
  return didYouMean(name, known, otherwise);
}

export const ERASED_TYPE_HINT =
  "\nIf it is a TypeScript interface, it is erased when it is compiled. 'beanweave generate' keeps it, and so does a token from defineInterface().";

/** The same for a type that beans are asked to have, which may be an interface unless it is a slip for a known name. */
export function suggestBeanType(name: string, scope: TypeScope): string {
  const known = scope.names.entries().map(([each]) => each);
  const [simple, others] = [simpleName(name), known.map(simpleName)];
  const isSlip = others.includes(simple) || closest(simple, others) !== undefined;
  const mayBeErased = !isSlip && !known.some((each) => each.startsWith(`${name}.`));
  return suggestType(name, scope) + (mayBeErased ? ERASED_TYPE_HINT : '');
}
