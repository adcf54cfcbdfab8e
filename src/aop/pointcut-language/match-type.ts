import { annotationsOn, type Annotation } from '../types/annotations.js';
import type { TypeNames } from '../types/type-names.js';
import { isType } from '../types/type.js';
import { ancestorsOf, isLoaded, UNKNOWN, type DeclaredType } from './declared-type.js';
import { javaNamesOf } from './java-names.js';
import { compileDottedWildcard, compileWildcard } from './name-pattern.js';
import { GAP, hasWildcard, simpleName, unnested, type AnnotationPatterns, type TypePattern } from './syntax.js';
import { inHomePackage, lookUp, type TypeScope } from './type-scope.js';

/**
 * `assume` is the answer to give where it cannot be known. Each negation flips it, which gives three-valued logic
 * with two values: under `true` a test asks "may it match?", under `false` "must it?".
 */
export type TypeTest = (type: DeclaredType, names: TypeNames, assume: boolean) => boolean;

export type AnnotationsTest = (annotations: readonly Annotation[], names: TypeNames) => boolean;

/** `owner` is a method's class, which needs its qualified name. A type that is only `mentioned` may go by its simple one. */
type Role = 'owner' | 'mentioned';

export function isAnyType(pattern: TypePattern): boolean {
  return pattern.kind === 'name' && pattern.name === '*';
}

export function compileType(pattern: TypePattern, scope: TypeScope, role: Role): TypeTest {
  if (isAnyType(pattern)) return () => true;
  if (pattern.kind === 'name') {
    return hasWildcard(pattern.name) ? wildcardName(pattern.name, scope, role) : exactName(pattern.name, scope, role);
  }
  if ('operands' in pattern) {
    const tests = pattern.operands.map((each) => compileType(each, scope, role));
    const decisive = pattern.kind === 'or';
    return (type, names, assume) => {
      for (const test of tests) if (test(type, names, assume) === decisive) return decisive;
      return !decisive;
    };
  }
  const test = compileType(pattern.operand, scope, role);
  switch (pattern.kind) {
    case 'not':
      return (type, names, assume) => !test(type, names, !assume);
    case 'subtypes':
      return (type, names, assume) => {
        for (const ancestor of ancestorsOf(type)) if (test(ancestor, names, assume)) return true;
        return test(type, names, assume);
      };
    case 'array':
      return arrayOf(test);
    case 'annotated': {
      const isAnnotated = annotatedWith(compileAnnotations(pattern.annotations, scope));
      return (type, names, assume) => test(type, names, assume) && isAnnotated(type, names, assume);
    }
  }
}

export function compileAnnotations(patterns: AnnotationPatterns, scope: TypeScope): AnnotationsTest {
  const tests = patterns.map(({ negated, pattern }) => ({ negated, test: compileType(pattern, scope, 'mentioned') }));
  return (annotations, names) =>
    tests.every(({ negated, test }) => annotations.some(({ type }) => test(type, names, false)) !== negated);
}

export function arrayOf(element: TypeTest): TypeTest {
  return (type, names, assume) => {
    if (isLoaded(type)) return type === Array && element(UNKNOWN, names, assume);
    return type.kind === 'array' ? element(type.element, names, assume) : type.kind === 'unknown' && assume;
  };
}

function annotatedWith(test: AnnotationsTest): TypeTest {
  return (type, names, assume) => {
    if (isLoaded(type)) return test(isType(type) ? annotationsOn(type) : [], names);
    return type.kind === 'unknown' || type.kind === 'unloaded' ? assume : test([], names);
  };
}

function exactName(name: string, scope: TypeScope, role: Role): TypeTest {
  const meant = name === 'void' ? name : lookUp(name, scope);
  const isShort = role === 'mentioned' && meant === undefined && !name.includes('.');
  const spellings = [name, ...inHomePackage(name, scope)];
  const isSpelling = (each: string): boolean =>
    spellings.includes(each) ||
    (isShort && simpleName(each) === name) ||
    (each.includes('$') && unnested(each) === name);
  return (type, names, assume) => {
    if (isLoaded(type)) return type === meant || names.namesOf(type).some(isSpelling);
    switch (type.kind) {
      case 'primitive':
        return type.primitive === meant;
      case 'array':
        return meant === Array;
      case 'unloaded':
        return isSpelling(type.name) || type.name === simpleName(name);
      case 'unknown':
        return assume;
    }
  };
}

/** `*..*Service` means one in any folder, and unlike a Java class, one in Node is often in none. */
function inNoFolder(pattern: string): string[] {
  return pattern.startsWith(`*${GAP}`) ? [pattern.slice(1)] : [];
}

function wildcardName(pattern: string, scope: TypeScope, role: Role): TypeTest {
  const tests = [pattern, ...(role === 'owner' ? inNoFolder(pattern) : []), ...inHomePackage(pattern, scope)].map(
    compileDottedWildcard,
  );
  const fits = (name: string): boolean => {
    for (const test of tests) if (test(name) || (name.includes('$') && test(unnested(name)))) return true;
    return false;
  };
  const fitsSimpleName = compileWildcard(pattern.endsWith(GAP) ? '*' : simpleName(pattern));
  return function matches(type, names, assume): boolean {
    if (isLoaded(type)) return names.namesOf(type).some(fits) || javaNamesOf(type).some(fits);
    switch (type.kind) {
      case 'primitive':
        return fits(type.name) || (/^[A-Z]/.test(type.name) && fits(`java.lang.${type.name}`));
      case 'array':
        // As in AspectJ, `app.*` covers `app.Order[]`.
        return matches(type.element, names, assume);
      case 'unloaded':
        return fits(type.name) || (assume && !type.name.includes('.') && fitsSimpleName(type.name));
      case 'unknown':
        return assume;
    }
  };
}
