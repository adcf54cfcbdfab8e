import type { Function as FunctionNode, Pattern } from 'acorn';
import { memoize } from '../support/memoize.js';
import { descriptionOf } from './descriptions.js';
import { forwardsArguments, mayForward } from './forwarding.js';
import { constructorIn, sourceOf, syntaxOf } from './syntax.js';
import { isConstructor, lineageOf, type AnyFunction, type Class } from './type.js';

export interface Parameter {
  /** Undefined for a destructured parameter. */
  readonly name: string | undefined;
  /** The parameter has a default value. */
  readonly optional: boolean;
  readonly rest: boolean;
}

export function toParameter(pattern: Pattern): Parameter {
  const [optional, rest] = [pattern.type === 'AssignmentPattern', pattern.type === 'RestElement'];
  const inner = 'left' in pattern ? pattern.left : 'argument' in pattern ? pattern.argument : pattern;
  return { name: inner.type === 'Identifier' ? inner.name : undefined, optional, rest };
}

// Most parameter lists are bare names, which spares loading a parser at start-up.
const BARE_NAMES = /^(?!class\b)[\w$\s*]*\(([\w$\s,]*)\)\s*(?:=>|\{(?!\s*\[native code\]))/;

function hasSuperclass(fn: AnyFunction | Class): boolean {
  return isConstructor(fn) && (lineageOf(fn)[1] ?? Object) !== Object;
}

function readParameters(fn: AnyFunction | Class): readonly Parameter[] | 'inherited' | undefined {
  const described = descriptionOf(fn);
  if (described) return described.methods.get('constructor')?.parameters ?? 'inherited';
  const source = sourceOf(fn);
  const bare = BARE_NAMES.exec(source)?.[1];
  const mayBeOldSubclass = bare === '' && hasSuperclass(fn) && mayForward(source);
  if (bare !== undefined && !mayBeOldSubclass)
    return (bare.match(/[\w$]+/g) ?? []).map((name) => ({ name, optional: false, rest: false }));
  const node = syntaxOf(fn);
  const ownOrInherited = (own: FunctionNode): readonly Parameter[] | 'inherited' =>
    hasSuperclass(fn) && forwardsArguments(own, source) ? 'inherited' : own.params.map(toParameter);
  if (!node || 'params' in node) return node && ownOrInherited(node);
  const own = constructorIn(node);
  if (own) return ownOrInherited(own.value);
  return node.superClass ? 'inherited' : [];
}

const cache = new WeakMap<object, readonly Parameter[] | undefined>();

/** The parameters of a function or of a class's constructor, from its source. Undefined where there is no source. */
export function parametersOf(fn: AnyFunction | Class): readonly Parameter[] | undefined {
  if (!cache.has(fn)) {
    const own = readParameters(fn);
    const parent = own === 'inherited' ? lineageOf(fn)[1] : undefined;
    cache.set(fn, own === 'inherited' ? (parent && parent !== Object ? parametersOf(parent) : []) : own);
  }
  return cache.get(fn);
}

/** Has a function go by the parameters that it was written with, whatever a minifier has made of them. */
export function describeParameters(fn: AnyFunction | Class, parameters: readonly Parameter[]): void {
  cache.set(fn, parameters);
}

/** Gives a function that stands in for another the parameters of that one's syntax. */
export function declareParameters(fn: AnyFunction, node: FunctionNode): void {
  const parameters = node.params.map(toParameter);
  cache.set(fn, parameters);
  const required = parameters.findIndex(({ optional, rest }) => optional || rest);
  Object.defineProperty(fn, 'length', { value: required < 0 ? parameters.length : required });
}

/** No comment, text or block comes before the word, so it can be nothing else. */
const CONSTRUCTOR_FIRST = /^class[^{'"`/]*\{(?:[^{}'"`/]*;)?\s*constructor\s*\(/;

function mayInheritConstructor(type: Class): boolean {
  if (type.length > 0 || !hasSuperclass(type)) return false;
  const source = sourceOf(type);
  const hasOwn = !source.startsWith('class') || CONSTRUCTOR_FIRST.test(source);
  return !hasOwn || mayForward(source);
}

/** The last class of `constructorLineage`, or one further up, told with no parser. */
export const likelyConstructorOf = memoize((type: Class): Class =>
  mayInheritConstructor(type) ? likelyConstructorOf(lineageOf(type)[1]!) : type,
);

/** The class, and its superclasses as far as the one whose constructor it uses. */
export const constructorLineage = memoize((type: Class): readonly Class[] => {
  const all = lineageOf(type).filter((each) => each !== Object);
  const last = all.length > 1 ? all.findIndex((each) => readParameters(each) !== 'inherited') : -1;
  return last < 0 ? all : all.slice(0, last + 1);
});
