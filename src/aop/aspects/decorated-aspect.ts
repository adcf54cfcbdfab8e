// Reads the decorators of an aspect's class.
import { BeanweaveError } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import type { AdviceKind } from '../advice/step.js';
import type { Advisor } from '../advisors/advisor.js';
import type { DefaultIntroductionAdvisor } from '../advisors/introduction-advisor.js';
import { compilePointcut } from '../pointcut-language/compile.js';
import { unwrapped } from '../shapes/members.js';
import { roleMember } from '../shapes/roles.js';
import { methodKeysOf } from '../shapes/shape.js';
import { allMarks, annotatedMembers, annotationsAlong } from '../types/annotations.js';
import { inheritedMethod } from '../types/method.js';
import type { TypeNames } from '../types/type-names.js';
import { lineageOf, type AnyFunction, type Class } from '../types/type.js';
import type { AdviceDeclaration } from './advice-binding.js';
import { InstantiationAdvisor, type PerInstanceAspect } from './aspect-advisor.js';
import { ADVICE, ASPECT, PARENTS } from './aspect-decorators.js';
import { declareParents } from './declare-parents.js';

const OUTSIDE_IN: readonly AdviceKind[] = ['around', 'before', 'after', 'afterReturning', 'afterThrowing'];

/** Undefined unless the class, or one that it extends, is decorated as an aspect. */
export function aspectMarkOf(type: Class): { readonly perClause: string | undefined } | undefined {
  return annotationsAlong(ASPECT, type)[0];
}

/** From the outside in. A method that a subclass decorates again loses its inherited decorators. */
export function adviceOf(type: Class): AdviceDeclaration[] {
  const byMethod = new Map<string, AdviceDeclaration[]>();
  for (const owner of lineageOf(type)) {
    for (const method of annotatedMembers(owner)) {
      const declared = allMarks(ADVICE, owner, method).map((values) => ({ ...values, method }));
      if (declared.length > 0 && !byMethod.has(method)) byMethod.set(method, declared);
    }
  }
  const byName = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return [...byMethod.values()]
    .flat()
    .sort((a, b) => OUTSIDE_IN.indexOf(a.kind) - OUTSIDE_IN.indexOf(b.kind) || byName(a.method, b.method));
}

export function introductionsOf(type: Class, names: TypeNames): DefaultIntroductionAdvisor[] {
  return lineageOf(type)
    .flatMap((owner) => [undefined, ...annotatedMembers(owner)].flatMap((member) => allMarks(PARENTS, owner, member)))
    .map((declaration) => declareParents(declaration, declaration.defaultImpl, names));
}

/** For a `perthis` or `pertarget` aspect: makes the advisor that brings one instance of it to life. */
export function instantiationOf(type: Class, names: TypeNames): ((aspect?: PerInstanceAspect) => Advisor) | undefined {
  const clause = aspectMarkOf(type)?.perClause;
  if (clause === undefined) return undefined;
  const compiled = compilePointcut(clause, { names, aspect: type });
  return (aspect) => new InstantiationAdvisor(compiled, aspect);
}

/** The class's method comes first, since a copy of it that the constructor bound shows no parameter names. */
export function adviceMethod(type: Class, instance: object | undefined, name: string): AnyFunction {
  const found: unknown = inheritedMethod(type, name) ?? roleMember(instance, name);
  if (typeof found === 'function') return unwrapped(found as AnyFunction) ?? (found as AnyFunction);
  const known = [...methodKeysOf(type), ...Object.keys(instance ?? {})].map(String);
  throw new BeanweaveError('BW_UNKNOWN_METHOD', `The aspect has no method '${name}'.${didYouMean(name, known)}`);
}
