// Advisors that are written as in Spring, with getters, and that extend none of the library's classes.
import { checkedPointcut, type AnyPointcut, type ClassFilter } from '../pointcuts/pointcut.js';
import { declaredOrder, hasMethod } from '../shapes/roles.js';
import { memoize } from '../support/memoize.js';
import type { Type } from '../types/type.js';
import { Advisor, DefaultPointcutAdvisor } from './advisor.js';
import { DefaultIntroductionAdvisor } from './introduction-advisor.js';

/**
 * Any object with these methods is an advisor. Each is asked once.
 *
 * @example
 * class GuardAdvisor implements PointcutAdvisor {
 *   getAdvice() { return new Guard(); }
 *   getPointcut() { return new NameMatchMethodPointcut('delete*'); }
 * }
 */
export interface PointcutAdvisor {
  getAdvice(): object;
  getPointcut(): AnyPointcut;
  getOrder?(): number;
}

interface IntroductionAdvisor {
  getAdvice(): object;
  getClassFilter(): ClassFilter;
  getInterfaces(): readonly Type[];
}

export type AnyAdvisor = Advisor | PointcutAdvisor | IntroductionAdvisor;

/** `getAdvice` alone is not enough: a business class may well have a method of that name. */
export function hasAdvisorMethods(has: (method: string) => boolean): boolean {
  return has('getAdvice') && (has('getPointcut') || (has('getClassFilter') && has('getInterfaces')));
}

export function isAdvisor(value: unknown): value is AnyAdvisor {
  return value instanceof Advisor || hasAdvisorMethods((method) => hasMethod(value, method));
}

function introductionFor(own: IntroductionAdvisor): Advisor {
  const advisor = new DefaultIntroductionAdvisor(own.getAdvice());
  advisor.classFilter = own.getClassFilter();
  for (const type of own.getInterfaces()) advisor.addInterface(type);
  return advisor;
}

const standingFor = memoize((own: PointcutAdvisor | IntroductionAdvisor): Advisor => {
  const advisor =
    'getPointcut' in own
      ? new DefaultPointcutAdvisor(checkedPointcut(own.getPointcut()), own.getAdvice())
      : introductionFor(own);
  advisor.order = declaredOrder(own);
  return advisor;
});

/** The advisor that a proxy holds for one that it is given. For the same object it is always the same. */
export function asAdvisor(given: AnyAdvisor): Advisor {
  if (!(given instanceof Advisor)) return standingFor(given);
  given.readGetters();
  return given;
}
