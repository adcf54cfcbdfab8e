// What the source of a Bean() method shows before it runs.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { mayBeAspectName } from '../../aop/aspects/aspect-decorators.js';
import { alternativesOf, classConstructedBy, resultsOf } from '../../aop/types/results.js';
import { functionSyntaxOf, keyName, lastName, nodesIn, nodesRunBy, nodesSureToRun } from '../../aop/types/syntax.js';
import type { AnyFunction } from '../../aop/types/type.js';
import type { BeanMethod } from '../../factorybean/definitions/definition.js';
import type { FeatureSet } from '../extension/feature-set.js';

type Role = BeanMethod['likelyRole'];

export interface MethodSource extends Pick<BeanMethod, 'constructs' | 'likelyRole'> {
  /** The methods that it calls on `this` whenever it runs. */
  readonly calls: readonly string[];
  /** Those, and the methods that it calls in some branch. */
  readonly mayCall: readonly string[];
}

export interface MethodToRead {
  readonly fn: AnyFunction;
  /** Those of the method, its bean and its declared class. */
  readonly names: readonly string[];
  /** Running it early then changes only the order of the start. */
  readonly isMadeAtStart: boolean;
}

/** A word such as `postProcessImage` in a method's source says nothing of its bean. */
function isTelling(word: string): boolean {
  return !/postProcess(?!(or|BeforeInstantiation|(Before|After)Initialization)$)/i.test(word);
}

function methodsCalledIn(nodes: readonly AnyNode[]): string[] {
  const names = nodes.flatMap((node) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
    return (node.callee.object.type === 'ThisExpression' && lastName(node.callee)) || [];
  });
  return [...new Set(names)];
}

/** A guess by names, which only decides what is made first. What a bean is, is told from the bean itself. */
function roleByNames(names: readonly string[], features: FeatureSet): Role {
  if (names.some((name) => features.startsFirst(name))) return 'first';
  if (names.some((name) => /postProcess/i.test(name))) return 'processor';
  return names.some((name) => /(aspect|advisor)$/i.test(name) || mayBeAspectName(name)) ? 'advice' : undefined;
}

/** A bean that only receives an aspect or the like, as a parameter or from `this`, has the word in lower case. */
function classesAndHooksIn(method: FunctionNode): string[] {
  return nodesIn(method).flatMap((node) => {
    if (node.type === 'Identifier') return /^([A-Z]|postProcess)/.test(node.name) ? node.name : [];
    return classConstructedBy(node) ?? [];
  });
}

/** The class of a new object, the keys of a literal, and for a call the class that it is on and what it is given. */
function namesOfResult(result: AnyNode, nodes: readonly AnyNode[], seen = new Set<string>()): string[] {
  if (result.type === 'ObjectExpression') {
    const keys = result.properties.flatMap(
      (each) => (each.type === 'Property' && keyName(each.key, each.computed)) || [],
    );
    return keys.filter((key) => key.startsWith('postProcess'));
  }
  if (result.type !== 'CallExpression') return [classConstructedBy(result) ?? []].flat();
  const receiver = result.callee.type === 'MemberExpression' ? [result.callee.object] : [];
  const owners = receiver.flatMap((each) => lastName(each) ?? []).filter((name) => /^[A-Z]/.test(name));
  const parts = [...receiver, ...result.arguments].flatMap((each) => alternativesOf(each, nodes, seen));
  return [...owners, ...parts.flatMap((part) => namesOfResult(part, nodes, seen))];
}

/** A lazy or prototype bean is made unasked only if whatever its method may return has the role. */
function roleOfAllResults(method: FunctionNode, features: FeatureSet): Role {
  const nodes = nodesRunBy(method);
  // The decorators have named every aspect, unless the method is yet to import its class.
  const mayImport = nodes.some(({ type }) => type === 'ImportExpression');
  const isBelievable = (name: string): boolean =>
    isTelling(name) && (mayImport || mayBeAspectName(name) || !/aspect$/i.test(name));
  const results = resultsOf(method).filter(({ type }) => type !== 'Literal');
  const roles = results.map((result) => roleByNames(namesOfResult(result, nodes).filter(isBelievable), features));
  return roles.includes(undefined) ? undefined : roles[0];
}

function likelyRoleOf(
  { names, isMadeAtStart }: MethodToRead,
  method: FunctionNode | undefined,
  features: FeatureSet,
): Role {
  if (method && isMadeAtStart) return roleByNames([...names, ...classesAndHooksIn(method).filter(isTelling)], features);
  return roleByNames(names, features) ?? (method && roleOfAllResults(method, features));
}

export function readMethodSource(toRead: MethodToRead, features: FeatureSet): MethodSource {
  const method = functionSyntaxOf(toRead.fn);
  const constructed = new Set(method ? resultsOf(method).map(classConstructedBy) : []);
  return {
    constructs: constructed.size === 1 ? [...constructed][0] : undefined,
    likelyRole: likelyRoleOf(toRead, method, features),
    calls: method ? methodsCalledIn(nodesSureToRun(method)) : [],
    mayCall: method ? methodsCalledIn(nodesRunBy(method)) : [],
  };
}
