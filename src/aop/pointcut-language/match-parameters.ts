import { parametersOf, type Parameter } from '../types/parameters.js';
import type { TypeNames } from '../types/type-names.js';
import type { AnyFunction } from '../types/type.js';
import { isLoaded, UNKNOWN, type DeclaredType } from './declared-type.js';
import { arrayOf, compileAnnotations, compileType, type TypeTest } from './match-type.js';
import { matchesSequence } from './name-pattern.js';
import { GAP, type MethodPattern, type ParameterPattern } from './syntax.js';
import type { TypeScope } from './type-scope.js';

/** The parameter list of an `execution` pattern. See `TypeTest` for `assume`. */
export interface ParametersTest {
  declared(types: readonly DeclaredType[], names: TypeNames, assume: boolean): boolean;
  /** For a method without a signature, of which at best the number of parameters is known. */
  counted(implementation: AnyFunction | undefined, names: TypeNames, assume: boolean): boolean;
}

export function compileParameters(patterns: MethodPattern['parameters'], scope: TypeScope): ParametersTest {
  const tests = patterns.map((each) => (each === GAP ? GAP : compileParameter(each, scope)));
  const fixed = tests.filter((each) => each !== GAP);
  const isOpen = fixed.length < tests.length;
  return {
    declared: (types, names, assume) => matchesSequence(tests, types, (test, type) => test(type, names, assume)),
    counted(implementation, names, assume) {
      if (!fixed.every((test) => test(UNKNOWN, names, assume))) return false;
      const least = implementation?.length ?? 0;
      if (least >= fixed.length && (isOpen || least > fixed.length)) return isOpen;
      const parameters = implementation && parametersOf(implementation);
      if (!parameters) return assume;
      const most = parameters.at(-1)?.rest ? Infinity : Math.max(least, parameters.length);
      return fixed.length <= most && (isOpen || fixed.length >= requiredCount(parameters));
    },
  };
}

export function requiredCount(parameters: readonly Parameter[]): number {
  return parameters.findLastIndex(({ optional, rest }) => !optional && !rest) + 1;
}

function compileParameter(pattern: ParameterPattern, scope: TypeScope): TypeTest {
  // No parameter has annotations of its own.
  if (!compileAnnotations(pattern.annotations, scope)([], scope.names)) return () => false;
  const test = compileType(pattern.type, scope, 'mentioned');
  if (pattern.varargs) {
    const isArray = arrayOf(test);
    return (type, names, assume) => (type === UNKNOWN || isVarargs(type)) && isArray(type, names, assume);
  }
  if (pattern.type.kind !== 'array') return test;
  return (type, names, assume) => !isVarargs(type) && test(type, names, assume);
}

function isVarargs(type: DeclaredType): boolean {
  return !isLoaded(type) && type.kind === 'array' && type.varargs;
}
