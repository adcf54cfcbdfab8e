// What can be said of a pointcut and a bean whose methods are not known yet.
import { memoize } from '../support/memoize.js';
import type { TypeNames } from '../types/type-names.js';
import { isConstructor, isSubtype, type Class } from '../types/type.js';
import type { Condition } from './condition.js';
import { compileWildcard, type NameTest } from './name-pattern.js';
import { hasWildcard, type Designator, type TypePattern } from './syntax.js';

export interface UnseenBean {
  readonly beanNames: readonly string[];
  /** It is of this class, or of a subclass. */
  readonly declaredClass: Class | undefined;
  readonly names: TypeNames;
}

/** The designators that a match may rest on: those that do not stand under `!`. */
export function askedFor(condition: Condition, negated = false): Designator[] {
  if (condition.kind === 'designator') return negated ? [] : [condition.node];
  if (condition.kind === 'not') return askedFor(condition.operand, !negated);
  return condition.operands.flatMap((operand) => askedFor(operand, negated));
}

function findNameTests(condition: Condition): NameTest[] {
  if (condition.kind === 'not') return findNameTests(condition.operand);
  if (condition.kind !== 'designator') return condition.operands.flatMap(findNameTests);
  return condition.node.kind === 'bean' ? [compileWildcard(condition.node.name)] : [];
}

/** One for each `bean()` in the condition. */
export const beanNameTests = memoize<Condition, readonly NameTest[]>(findNameTests);

/** The class that a designator asks a method or its object to be of. */
export function ownerPatternOf(node: Designator): TypePattern | undefined {
  if (node.kind === 'execution') return node.method.declaringType;
  if (node.kind === 'within') return node.type;
  return node.kind === 'target' || node.kind === 'this' ? { kind: 'name', name: node.argument } : undefined;
}

function asksForStranger(node: Designator, { declaredClass, names }: UnseenBean): boolean {
  const pattern = ownerPatternOf(node);
  const named = pattern?.kind === 'subtypes' ? pattern.operand : pattern;
  const wanted = named?.kind === 'name' && !hasWildcard(named.name) ? names.find(named.name) : undefined;
  if (!declaredClass || !isConstructor(wanted)) return false;
  return !isSubtype(wanted, declaredClass) && !isSubtype(declaredClass, wanted);
}

/** Undefined where it depends on the bean's methods. */
function verdictFor(condition: Condition, bean: UnseenBean): boolean | undefined {
  if (condition.kind === 'designator') {
    const { node } = condition;
    if (node.kind === 'bean') return bean.beanNames.some(compileWildcard(node.name));
    return asksForStranger(node, bean) ? false : undefined;
  }
  if (condition.kind === 'not') {
    const verdict = verdictFor(condition.operand, bean);
    return verdict === undefined ? undefined : !verdict;
  }
  const decisive = condition.kind === 'or';
  const verdicts = condition.operands.map((operand) => verdictFor(operand, bean));
  if (verdicts.includes(decisive)) return decisive;
  return verdicts.includes(undefined) ? undefined : !decisive;
}

export type Reach = 'ruled out' | 'possible' | 'named';

export function reachOf(condition: Condition, bean: UnseenBean): Reach {
  if (verdictFor(condition, bean) === false) return 'ruled out';
  const namesIt = (node: Designator): boolean =>
    node.kind === 'bean' && node.name !== '*' && bean.beanNames.some(compileWildcard(node.name));
  return askedFor(condition).some(namesIt) ? 'named' : 'possible';
}

/** A name for a method that each `execution` asks for, and one for the designators that ask for none. */
export function sampleMethodNames(condition: Condition): string[] {
  const patterns = askedFor(condition).flatMap((node) => (node.kind === 'execution' ? node.method.name : []));
  return [...patterns, '*'].map((pattern) => pattern.replaceAll('*', 'x'));
}
