import { BeanweaveError } from '../../errors.js';
import { hasMethod } from '../shapes/roles.js';
import { ignore, isThenable } from '../support/promises.js';
import type { Method } from '../types/method.js';
import { parametersOf } from '../types/parameters.js';
import { both, type Site, type Verdict } from '../types/site.js';
import { OWN_NAMES } from '../types/type-names.js';
import { classOf, supertypesOf, type AnyFunction, type Class } from '../types/type.js';

/** Says whether the methods of a class can match a pointcut. */
export type ClassFilter = ((targetClass: Class) => boolean) | { matches(targetClass: Class): boolean };

/**
 * Picks methods. `matches` is asked once for each method, and `matchesArguments` then on each of its calls. A `matches`
 * that has a third parameter is asked on each call instead, with the arguments.
 */
export interface MethodMatcher {
  matches(method: Method, targetClass: Class, args?: readonly unknown[]): boolean;
  matchesArguments?(method: Method, targetClass: Class, args: readonly unknown[]): boolean;
  /** As in Spring: with `true`, `matches` is asked once without the arguments, and if it agrees, on each call with them. */
  isRuntime?(): boolean;
}

/** Picks methods, in the classes that its filter lets through. */
export interface Pointcut extends MethodMatcher {
  /** Picks the classes whose methods can match. */
  readonly classFilter?: ClassFilter | undefined;
  /** Counts in place of `classFilter`. */
  getClassFilter?(): ClassFilter | undefined;
  /** What it gives is asked in place of the pointcut's own `matches`. */
  getMethodMatcher?(): MethodMatcher;
}

/** A pointcut, or one in Spring's form, which has `getMethodMatcher()` and no `matches`. */
export type AnyPointcut = Pointcut | (Partial<Pointcut> & { getMethodMatcher(): MethodMatcher });

export const EVERY_CLASS: ClassFilter = Object.freeze({ matches: () => true });

/** The base of a pointcut that goes by the method and the class alone. */
export abstract class StaticMethodMatcherPointcut implements Pointcut {
  // Declared only: a field here would hide a subclass's getter.
  /** Picks the classes whose methods can match. */
  declare classFilter?: ClassFilter | undefined;

  abstract matches(method: Method, targetClass: Class, args?: readonly unknown[]): boolean;

  getClassFilter(): ClassFilter {
    return this.classFilter ?? EVERY_CLASS;
  }

  setClassFilter(classFilter: ClassFilter): void {
    this.classFilter = classFilter;
  }

  getMethodMatcher(): MethodMatcher {
    return this;
  }
}

/**
 * The base of a pointcut that looks at each call's arguments. Override `matches` with three parameters, or override
 * `matchesArguments`, and perhaps `matches` with two to spare other methods the test.
 */
export abstract class DynamicMethodMatcherPointcut extends StaticMethodMatcherPointcut {
  override matches(method: Method, targetClass: Class, args?: readonly unknown[]): boolean;
  override matches(): boolean {
    return true;
  }

  matchesArguments(method: Method, targetClass: Class, args: readonly unknown[]): boolean;
  matchesArguments(): boolean {
    return true;
  }
}

/** The base of the library's own pointcuts, which may need the context's names or the bean's. */
export abstract class SitePointcut extends StaticMethodMatcherPointcut {
  /** @internal */
  abstract verdictAt(site: Site): Verdict;

  /** @internal */
  abstract explainAt(site: Site): string;

  /** Throws if it has not been given what to match. @internal */
  verify(): void {}

  override matches(method: Method, targetClass: Class): boolean {
    return this.verdictAt(bareSite(method, targetClass)) !== false;
  }

  matchesArguments(method: Method, targetClass: Class, args: readonly unknown[]): boolean {
    const verdict = this.verdictAt(bareSite(method, targetClass));
    return typeof verdict === 'boolean' ? verdict : verdict(args);
  }
}

function bareSite(method: Method, targetClass: Class): Site {
  const types = supertypesOf(targetClass);
  return { method, targetClass, targetTypes: types, proxyTypes: types, beanNames: [], names: OWN_NAMES };
}

export function isPointcut(value: unknown): value is AnyPointcut {
  return hasMethod(value, 'getMethodMatcher');
}

export function checkedPointcut(value: unknown): AnyPointcut {
  const matcher = isPointcut(value) ? matcherOf(value) : value;
  if (matcher instanceof SitePointcut) matcher.verify();
  if (hasMethod(matcher, 'matches')) return value as AnyPointcut;
  const hint = typeof value === 'string' ? '\nFor an expression, use an AspectJExpressionPointcut.' : '';
  const subject = matcher === value ? 'A pointcut' : "What a pointcut's getMethodMatcher() gives";
  throw new BeanweaveError('BW_PROXY_CONFIG', `${subject} needs a method matches(method, targetClass).${hint}`);
}

/** What a user's pointcut answered. A promise is truthy, and would match everything. */
function isYes(answer: unknown): boolean {
  if (!isThenable(answer)) return Boolean(answer);
  Promise.resolve(answer).catch(ignore);
  throw new BeanweaveError('BW_PROXY_CONFIG', 'A pointcut or class filter must answer at once, not with a promise.');
}

export function matchesClass(filter: ClassFilter | undefined, targetClass: Class): boolean {
  return !filter || isYes(typeof filter === 'function' ? filter(targetClass) : filter.matches(targetClass));
}

function filterOf(pointcut: AnyPointcut): ClassFilter | undefined {
  return pointcut.getClassFilter ? pointcut.getClassFilter() : pointcut.classFilter;
}

function matcherOf(pointcut: AnyPointcut): MethodMatcher {
  return pointcut.getMethodMatcher ? pointcut.getMethodMatcher() : (pointcut as Pointcut);
}

// A subclass of one of the library's pointcuts may have an answer of its own.
function answersBySite(matcher: MethodMatcher): matcher is SitePointcut {
  const overrides = (name: keyof MethodMatcher): boolean =>
    Reflect.get(matcher, name) !== Reflect.get(SitePointcut.prototype, name);
  return matcher instanceof SitePointcut && !overrides('matches') && !overrides('matchesArguments');
}

/** Java has a `matches` without arguments and one with them. A port may have kept only the second, which then throws. */
function agreesWithoutArguments(matcher: MethodMatcher, { method, targetClass }: Site): boolean {
  try {
    return isYes(matcher.matches(method, targetClass));
  } catch (error) {
    if ((error as Error | undefined)?.name === 'TypeError') return true;
    throw error;
  }
}

function askMatches(matcher: MethodMatcher, site: Site): Verdict {
  const { method, targetClass } = site;
  const matches = Reflect.get(matcher, 'matches') as AnyFunction;
  const third = parametersOf(matches)?.[2];
  const isRuntime = matcher.isRuntime && isYes(matcher.isRuntime());
  if (!(isRuntime ?? (third !== undefined || matches.length > 2))) return isYes(matcher.matches(method, targetClass));
  // With a default or a rest parameter, it could not tell this question from a call that has no arguments.
  if (isRuntime && !third?.optional && !third?.rest && !agreesWithoutArguments(matcher, site)) return false;
  // A rest parameter stands for Java's `Object... args`.
  return (args) => isYes(matches.call(matcher, method, targetClass, ...(third?.rest ? args : [args])));
}

export function decide(pointcut: AnyPointcut, site: Site): Verdict {
  const { method, targetClass } = site;
  if (!matchesClass(filterOf(pointcut), targetClass)) return false;
  const matcher = matcherOf(pointcut);
  if (answersBySite(matcher)) return matcher.verdictAt(site);
  const verdict = askMatches(matcher, site);
  if (!matcher.matchesArguments) return verdict;
  return both(verdict, (args) => isYes(matcher.matchesArguments!(method, targetClass, args)));
}

export function explainPointcut(pointcut: AnyPointcut, site: Site): string {
  if (!matchesClass(filterOf(pointcut), site.targetClass)) return 'its class filter';
  const matcher = matcherOf(pointcut);
  return answersBySite(matcher) ? matcher.explainAt(site) : `${site.names.nameOf(classOf(matcher))}.matches()`;
}
