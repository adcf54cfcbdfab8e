import { hasMethod } from '../shapes/roles.js';
import { both, either, type Site, type Verdict } from '../types/site.js';
import type { Class } from '../types/type.js';
import {
  checkedPointcut,
  decide,
  explainPointcut,
  SitePointcut,
  type AnyPointcut,
  type ClassFilter,
  type MethodMatcher,
  type Pointcut,
} from './pointcut.js';

/** A pointcut, or a function that picks classes. */
export type PointcutPart = AnyPointcut | ((targetClass: Class) => boolean);

function toPointcut(part: PointcutPart): AnyPointcut {
  return typeof part === 'function' && !hasMethod(part, 'matches')
    ? { classFilter: part, matches: () => true }
    : checkedPointcut(part);
}

/** Builds a pointcut from others, from left to right. With nothing to start from, it matches every method. */
export class ComposablePointcut extends SitePointcut {
  readonly #parts: { readonly join: 'and' | 'or'; readonly pointcut: AnyPointcut }[] = [];

  constructor(first?: PointcutPart);
  constructor(classFilter: ClassFilter, methodMatcher: MethodMatcher);
  constructor(first?: PointcutPart | ClassFilter, methodMatcher?: MethodMatcher) {
    super();
    if (methodMatcher !== undefined)
      this.intersection({ classFilter: first as ClassFilter, getMethodMatcher: () => methodMatcher });
    else if (first !== undefined) this.intersection(first as PointcutPart);
  }

  union(other: PointcutPart): this {
    this.#parts.push({ join: 'or', pointcut: toPointcut(other) });
    return this;
  }

  intersection(other: PointcutPart): this {
    this.#parts.push({ join: 'and', pointcut: toPointcut(other) });
    return this;
  }

  /** @internal */
  override verdictAt(site: Site): Verdict {
    return this.#parts.reduce<Verdict>((verdict, { join, pointcut }) => {
      if (verdict === (join === 'or')) return verdict;
      return (join === 'or' ? either : both)(verdict, decide(pointcut, site));
    }, true);
  }

  /** @internal */
  override explainAt(site: Site): string {
    const matches = this.verdictAt(site) !== false;
    const deciding = this.#parts.filter(({ pointcut }) => (decide(pointcut, site) !== false) === matches);
    return deciding.map(({ pointcut }) => explainPointcut(pointcut, site)).join(', ') || 'every method';
  }
}

/** Functions that combine pointcuts. */
export const Pointcuts = {
  /** Matches what either of them does. */
  union: (a: PointcutPart, b: PointcutPart): Pointcut => new ComposablePointcut(a).union(b),
  /** Matches what both of them do. */
  intersection: (a: PointcutPart, b: PointcutPart): Pointcut => new ComposablePointcut(a).intersection(b),
};
