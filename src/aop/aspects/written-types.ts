// The types that a piece of advice names outside its pointcut.
import { isCapitalized, UnicodePattern } from '../../unicode-pattern.js';
import { indexBySimpleName } from '../pointcut-language/type-scope.js';
import { primitiveNamed } from '../types/primitives.js';
import type { TypeNames } from '../types/type-names.js';

const WITH_PARAMETERS = /^\s*([^\s(]+)\s*\(([^()]*)\)\s*$/;
const JOIN_POINT = /(^|\.)(\w*JoinPoint([.$]StaticPart)?|\w*Invocation|Object)$/;
const JOIN_POINT_NAME = /^_?(p?jp|\w*join_?point|\w*invocation)$/i;
const IDENTIFIER = new UnicodePattern(String.raw`^[\p{ID_Continue}$]+$`);

/** Reads `check` or `check(int, app.Order)`. */
export function splitAdviceMethod(text: string): { name: string; parameterTypes?: string[] } {
  const [, name, list] = WITH_PARAMETERS.exec(text) ?? [];
  if (name === undefined) return { name: text };
  return { name, parameterTypes: list!.trim() === '' ? [] : list!.split(',').map((each) => each.trim()) };
}

export function takesJoinPoint(typeName: string): boolean {
  return JOIN_POINT.test(typeName);
}

export function isNamedLikeJoinPoint(parameterName: string | undefined): boolean {
  return parameterName !== undefined && JOIN_POINT_NAME.test(parameterName);
}

/** Whether what `returning` or `throwing` says is spelt like a type, and not like a parameter. */
export function looksLikeType(outcome: string): boolean {
  return !IDENTIFIER.test(outcome) || isCapitalized(outcome);
}

/** A simple name could also be a parameter's that is misspelt, so it only counts if a type has it. */
export function namesType(outcome: string, parameterNames: readonly string[], names: TypeNames): boolean {
  if (!IDENTIFIER.test(outcome)) return true;
  if (!looksLikeType(outcome)) return false;
  if (parameterNames.some((name) => name.toLowerCase() === outcome.toLowerCase())) return false;
  return (names.find(outcome) ?? primitiveNamed(outcome)) !== undefined || indexBySimpleName(names).has(outcome);
}
