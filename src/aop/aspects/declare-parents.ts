import {
  DelegatePerTargetObjectIntroductionInterceptor,
  DelegatingIntroductionInterceptor,
} from '../advice/introductions.js';
import { DefaultIntroductionAdvisor } from '../advisors/introduction-advisor.js';
import { compileTypePattern } from '../pointcut-language/compile.js';
import type { TypeNames } from '../types/type-names.js';
import { isConstructor, isSubtype, type Type } from '../types/type.js';

export interface ParentsDeclaration {
  readonly typesMatching: string;
  readonly implementInterface: Type;
}

/** `implementation` is a class, of which each target gets an instance, or the one object that they all share. */
export function declareParents(
  { typesMatching, implementInterface }: ParentsDeclaration,
  implementation: object,
  names: TypeNames,
): DefaultIntroductionAdvisor {
  const isClass = isConstructor(implementation);
  const mixin = isClass
    ? new DelegatePerTargetObjectIntroductionInterceptor(implementation as new () => object, implementInterface)
    : new DelegatingIntroductionInterceptor(implementation, implementInterface);
  const matches = compileTypePattern(typesMatching, names);
  const advisor = new DefaultIntroductionAdvisor(mixin, implementInterface);
  advisor.classFilter = (type) => matches(type) && !isSubtype(type, implementInterface);
  return advisor;
}
