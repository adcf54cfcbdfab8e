// Finds what a pointcut plainly means, and a proxy cannot advise.
import { DefaultIntroductionAdvisor } from '../../aop/advisors/introduction-advisor.js';
import { siteOf, sitesOf, type ProxyEnvironment } from '../../aop/proxy/environment.js';
import { hiddenSite, isAppliedIn } from '../../aop/proxy/layers.js';
import type { ProxyState } from '../../aop/proxy/state.js';
import { interfacesOfObject } from '../../aop/shapes/interfaces.js';
import { actsAsMethod, isClassLike, takesAdvice } from '../../aop/shapes/members.js';
import { methodKeysOf, shapeOf } from '../../aop/shapes/shape.js';
import { describeMethod } from '../../aop/types/method.js';
import { classOf, type AnyFunction } from '../../aop/types/type.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import type { AdviceFault } from './advice-fault.js';
import { appliedIn, beanNameOf, placeOf, routeOf, verdictOn } from './proxy-stack.js';

/** A debounced or memoized function has a member or two. One with more is a client or a logger. */
const MOST_MEMBERS_OF_A_WRAPPER = 3;

/** No method is called this, so a pointcut that matches it does not go by the name. */
const IMPOSSIBLE_NAME = '-';

/** The fields that hold a function with members, which a proxy hands out as it is. */
export function functionsWithMembers(object: object): [string, AnyFunction][] {
  const fields: [string, AnyFunction][] = [];
  for (const key of Object.getOwnPropertyNames(object)) {
    const value: unknown = Object.getOwnPropertyDescriptor(object, key)!.value;
    if (typeof value !== 'function' || !takesAdvice(key)) continue;
    const fn = value as AnyFunction;
    if (actsAsMethod(value) || isClassLike(fn)) continue;
    // What stands in the place of a declared method is advised as that method.
    if (![classOf(object), ...interfacesOfObject(object)].flatMap(methodKeysOf).includes(key)) fields.push([key, fn]);
  }
  return fields;
}

export function missedFields(
  object: object,
  [field, fn]: [string, AnyFunction],
  environment: ProxyEnvironment,
  advisors: readonly AdvisorWithOrigin[],
): AdviceFault[] {
  const shape = shapeOf({ object }, 'class');
  const isWrapper = Object.keys(fn).length <= MOST_MEMBERS_OF_A_WRAPPER;
  const meant = advisors.filter(({ advisor }) => {
    const matchesAs = (name: string): boolean =>
      advisor.verdictAt(siteOf(shape, describeMethod(shape.targetClass, name, fn), environment)) !== false;
    if (advisor instanceof DefaultIntroductionAdvisor || !matchesAs(field)) return false;
    const matchesAnyName = matchesAs(IMPOSSIBLE_NAME);
    return !matchesAnyName || isWrapper;
  });
  return meant.map(({ origin: { name, place } }) => ({
    code: 'BW_ADVICE_MISSED',
    key: `${name}\n${shape.targetClass.name}\n${field}`,
    place,
    bean: environment.beanNames[0] ?? '',
    method: field,
    describe: (list) =>
      `The advice '${name}' matches ${list}, but does not run there: the field holds a function with members of its own, which a proxy hands out as it is.\n` +
      `Make '${field}' a method that calls that function, or leave it out of the pointcut.`,
  }));
}

/** An interface proxy that fetches its target for each call cannot be looked through. */
export function missedBehindSource(layer: ProxyState, beneath: readonly ProxyState[]): AdviceFault[] {
  const depth = beneath.findIndex(({ advised }) => advised.targeting.source);
  const hiding = beneath.slice(0, depth + 1);
  if (!hiding.some(({ shape }) => shape.kind === 'interface')) return [];
  const sites = sitesOf(layer.shape, layer.advised.targeting.target, layer.advised.environment);
  // An auto-proxy creator advises that target by itself.
  const listed = appliedIn(layer).filter(({ origin }) => origin.via !== undefined);
  return listed.flatMap((applied) => {
    const { advisor, origin } = applied;
    const missed = sites.filter((site) => {
      const hidden = hiddenSite(site, hiding);
      if (!hidden || verdictOn(layer, advisor, site.method.name) !== false) return false;
      return advisor.verdictAt(hidden) !== false && !isAppliedIn(beneath, advisor, site.method.name);
    });
    return missed.map(({ method }) => ({
      code: 'BW_ADVICE_MISSED',
      key: `${origin.name}\n${routeOf(applied)}`,
      place: placeOf(applied),
      bean: beanNameOf(layer),
      method: method.name,
      describe: (list) =>
        `The advice '${origin.name}' matches the class behind ${list}, but does not run there: '${beanNameOf(hiding.at(-1)!)}' shows only interfaces.\n` +
        'Set proxy-target-class on that proxy, or name an interface in the pointcut.',
    }));
  });
}
