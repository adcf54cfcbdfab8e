import { isDescribed, isLeftOut } from '../types/descriptions.js';
import { declaresMethod, signatureOf } from '../types/method.js';
import type { Site } from '../types/site.js';
import { Interface, supertypesOf, type Type } from '../types/type.js';
import { declaredType } from './declared-type.js';
import { methodAnnotations } from './match-annotation.js';
import { compileParameters, requiredCount } from './match-parameters.js';
import { compileAnnotations, compileType, isAnyType } from './match-type.js';
import { compileWildcard } from './name-pattern.js';
import { GAP, type MethodPattern } from './syntax.js';
import type { TypeScope } from './type-scope.js';

/** See `TypeTest` for `assume`. */
type MethodTest = (site: Site, assume: boolean) => boolean;

/** Matches the method as one of the types that have it declares it. */
type DeclarationTest = (owner: Type, site: Site, assume: boolean) => boolean;

export function compileExecution(pattern: MethodPattern, scope: TypeScope): MethodTest {
  // Whatever a proxy can advise is public, and has no other modifier.
  if (pattern.modifiers.some((each) => (each.pattern === 'public') === each.negated)) return () => false;
  const isName = compileWildcard(pattern.name);
  const isDeclared = compileDeclarations(pattern, scope);
  const isAnnotated = pattern.annotations.length > 0 && compileAnnotations(pattern.annotations, scope);
  const isThrowing = pattern.throws.length > 0 && compileThrows(pattern.throws, scope);
  return (site, assume) =>
    isName(site.method.name) &&
    (!isAnnotated || isAnnotated(methodAnnotations(site), site.names)) &&
    (!isThrowing || isThrowing(site, assume)) &&
    isDeclared(site, assume);
}

/** A method also answers to the declarations that it overrides or implements. */
function compileDeclarations(pattern: MethodPattern, scope: TypeScope): MethodTest {
  const isOwner = pattern.declaringType && compileType(pattern.declaringType, scope, 'owner');
  const fits = compileSignature(pattern, scope);
  if (pattern.annotations.length > 0) {
    // Annotations belong to one declaration, so AspectJ holds the rest of the pattern to that one too.
    return (site, assume) => {
      const { declaringClass } = site.method;
      return (!isOwner || isOwner(declaringClass, site.names, assume)) && fits(declaringClass, site, assume);
    };
  }
  return (site, assume) => {
    const { declaringClass, name } = site.method;
    for (const type of supertypesOf(declaringClass)) {
      if (isOwner && !isOwner(type, site.names, assume)) continue;
      if ((type === declaringClass || hasMethod(type, name)) && fits(type, site, assume)) return true;
    }
    // A class may implement an interface with a method that it inherits from a class that knows nothing of it.
    for (const type of site.targetTypes) {
      if (!(type instanceof Interface) || !hasMethod(type, name)) continue;
      if ((!isOwner || isOwner(type, site.names, assume)) && fits(type, site, assume)) return true;
    }
    return false;
  };
}

function hasMethod(type: Type, name: string): boolean {
  for (const each of supertypesOf(type)) if (each !== Object && declaresMethod(each, name)) return true;
  return false;
}

function compileSignature({ returns, parameters }: MethodPattern, scope: TypeScope): DeclarationTest {
  const isReturned = !isAnyType(returns) && compileType(returns, scope, 'mentioned');
  const takes = !(parameters.length === 1 && parameters[0] === GAP) && compileParameters(parameters, scope);
  if (!isReturned && !takes) return () => true;
  return (owner, { method, names }, assume) => {
    const ofOwner = owner === method.declaringClass ? method.signature : signatureOf(owner, method.name);
    const signature = isLeftOut(ofOwner) ? method.signature : ofOwner;
    const written = { names, home: owner };
    const returned = signature?.returns ?? method.signature?.returns;
    if (isReturned && !isReturned(declaredType(returned, written), names, assume)) return false;
    if (!takes) return true;
    const types = (signature?.params ?? method.signature?.params)?.map((each) => declaredType(each, written));
    if (!types) return isLeftOut(signature) ? assume : takes.counted(method.implementation, names, assume);
    // Optional and rest parameters make a method answer to each number of them, as it does without a signature.
    const nearest = signature ?? method.signature;
    const fewest = isDescribed(nearest) ? requiredCount(nearest.parameters) : types.length;
    for (let count = types.length; count >= fewest; count--) {
      if (takes.declared(types.slice(0, count), names, assume)) return true;
    }
    return false;
  };
}

function compileThrows(patterns: MethodPattern['throws'], scope: TypeScope): MethodTest {
  const tests = patterns.map(({ negated, pattern }) => ({ negated, test: compileType(pattern, scope, 'mentioned') }));
  return ({ method: { signature, declaringClass }, names }, assume) => {
    // TypeScript does not say what a method throws.
    if (!signature || isDescribed(signature)) return assume;
    const thrown = (signature.throws ?? []).map((each) => declaredType(each, { names, home: declaringClass }));
    return tests.every(({ negated, test }) => thrown.some((type) => test(type, names, assume !== negated)) !== negated);
  };
}
