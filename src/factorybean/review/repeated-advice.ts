// Finds advice that one call meets twice. The result is Spring's, but three attempts become nine.
import { ACTS_ONCE } from '../../aop/advice/abilities.js';
import { DefaultIntroductionAdvisor } from '../../aop/advisors/introduction-advisor.js';
import { AspectAdvisor } from '../../aop/aspects/aspect-advisor.js';
import { ExposeInvocationInterceptor } from '../../aop/interceptors/expose-invocation.js';
import { haveSameAdvice } from '../../aop/proxy/layers.js';
import type { ProxyState } from '../../aop/proxy/state.js';
import { takesAdvice } from '../../aop/shapes/members.js';
import { haveSameItems } from '../../aop/support/same-items.js';
import { classOf, isObject } from '../../aop/types/type.js';
import { propertyOf } from '../definitions/definition.js';
import type { Registry } from '../definitions/registry.js';
import type { AdviceFault } from './advice-fault.js';
import {
  appliedIn,
  beanNameOf,
  matchedSite,
  placeOf,
  routeOf,
  showAt,
  verdictOn,
  type Applied,
} from './proxy-stack.js';

function isHarmlessTwice({ advisor }: Applied): boolean {
  const { advice } = advisor;
  if (isObject(advice) && ACTS_ONCE in advice) return true;
  return advisor instanceof DefaultIntroductionAdvisor || advice instanceof ExposeInvocationInterceptor;
}

function isSameAdvice(a: Applied, b: Applied): boolean {
  // An aspect that is looked up for each call has only its name to go by.
  return haveSameAdvice(a.advisor, b.advisor) && (a.advisor.advice !== undefined || a.origin.name === b.origin.name);
}

function classOfAdvice({ advisor: { advice } }: Applied): unknown {
  return isObject(advice) ? classOf(advice) : undefined;
}

/** Whether two advisors run the same code of two objects of one class. */
function areOfOneClass({ advisor: a }: Applied, { advisor: b }: Applied): boolean {
  if (!isObject(a.advice) || !isObject(b.advice) || a.advice === b.advice) return false;
  const isOfClass = classOf(a.advice) !== Object && classOf(a.advice) === classOf(b.advice);
  return isOfClass && haveSameItems(a.adviceParts().slice(1), b.adviceParts().slice(1));
}

/** Two beans of one class are meant as two, unless the second has come about unasked. This says how it has. */
function howDoubled(a: Applied, b: Applied, registry: Registry): string | undefined {
  const [first, second] = [a.origin.bean, b.origin.bean];
  if (first === undefined || second === undefined || !areOfOneClass(a, b)) return undefined;
  if (first === second) {
    const isRedefined = registry.own(first) !== undefined && registry.parent?.find(first) !== undefined;
    return isRedefined
      ? `Both this context and its parent have a bean '${first}', and each is applied.\nKeep one of them, or give them different names if both are meant.`
      : undefined;
  }
  const [scanned, declared] = registry.find(first)?.isScanned ? [first, second] : [second, first];
  if (!registry.find(scanned)?.isScanned || !(a.advisor instanceof AspectAdvisor)) return undefined;
  return `A scan or an import makes the bean '${scanned}' of its class, and '${declared}' is another.\nKeep one of them. If both are meant, declare both.`;
}

/** Advice is meant twice where one proxy bean lists it on both sides of other advice, as in 'trace, retry, trace'. */
function isMeant(outer: Applied, inner: Applied, adviceBetween: number): boolean {
  if (outer.layer !== inner.layer) return false;
  const isOneList = outer.origin.via !== undefined && outer.origin.via === inner.origin.via;
  const isSpeltOut = isOneList && outer.origin.name === inner.origin.name && adviceBetween > 0;
  return isSpeltOut || (outer.isPositioned && inner.isPositioned);
}

/** A method of an aspect that is given other values does another job. */
function inputsOf({ layer, advisor }: Applied, method: string): string {
  if (!(advisor instanceof AspectAdvisor)) return '';
  const { bindings } = advisor.bound.pointcut.match(matchedSite(layer, advisor, method)!);
  return advisor.bound
    .inputs(bindings)
    .map((input) => ('index' in input ? input.index : input.from))
    .join();
}

/** Two tests of the arguments may well exclude each other, unless they are the same test. */
function bothRun(a: Applied, b: Applied, method: string): boolean {
  const verdicts = [a, b].map(({ layer, advisor }) => verdictOn(layer, advisor, method));
  if (verdicts.includes(false) || inputsOf(a, method) !== inputsOf(b, method)) return false;
  const [first, second] = [a, b].map(({ layer, advisor }) => advisor.explainAt(matchedSite(layer, advisor, method)!));
  return verdicts.includes(true) || first === second;
}

/** An advisor bean goes by the name of its advice, which is what the two have in common. */
function adviceNameOf({ origin }: Applied, registry: Registry): string {
  const definition = registry.find(origin.name);
  const advice = definition && propertyOf(definition, 'advice')?.value;
  return advice?.kind === 'ref' ? advice.name : origin.name;
}

function explain(outer: Applied, inner: Applied): string {
  const [first, second] = [routeOf(outer), routeOf(inner)];
  const [front, target] = [beanNameOf(outer.layer), beanNameOf(inner.layer)];
  const leaveOut = (name: string): string => `leave '${name}' out of the pointcut, with 'and !bean(${name})'`;
  const isListed = outer.origin.via !== undefined || inner.origin.via !== undefined;
  if (front !== target) {
    const fix = isListed ? 'Keep one of the two.' : `To keep the target's, ${leaveOut(front)}.`;
    return `The proxy '${front}' has it through ${first}, and its target '${target}' through ${second}.\n${fix}`;
  }
  if (outer.layer !== inner.layer && first === second) {
    const creators = `the one${showAt(inner.maker?.place)} and the one${showAt(outer.maker?.place)}`;
    return `Two auto-proxy creators apply it: ${creators}.\nKeep one of them. <aop:config> and <aop:aspectj-autoproxy/> bring their own.`;
  }
  if (first === second) return `It comes twice through ${first}.\nRemove one, or use a second bean if both are meant.`;
  const fix = isListed ? 'Keep one of the two.' : "Remove one of them, or join their pointcuts with 'or'.";
  return `It comes through ${first}, and through ${second}.\n${fix}`;
}

function placeOfPair(outer: Applied, inner: Applied): AdviceFault['place'] {
  if (outer.layer === inner.layer) return placeOf(inner);
  const isOfTwoCreators = outer.maker !== inner.maker && routeOf(outer) === routeOf(inner);
  return isOfTwoCreators ? outer.maker?.place : placeOf(outer);
}

/** For each position, the later ones that may hold a copy of its advice. Comparing every pair would take quadratic time. */
function laterLookAlikes(all: readonly Applied[], registry: Registry): (at: number) => number[] {
  // The second part of an aspect's advice is its method.
  const byMethod = new Map<unknown, Map<unknown, number[]>>();
  const scanned = new Set(
    all.filter(({ origin }) => origin.bean && registry.find(origin.bean)?.isScanned).map(classOfAdvice),
  );
  const groups = all.map((applied, at) => {
    const { advisor, origin } = applied;
    const [advice = origin.name, method] = advisor.adviceParts();
    const bySign = byMethod.get(method) ?? new Map<unknown, number[]>();
    byMethod.set(method, bySign);
    // A copy is the same object, or comes from a bean of the same name, or from a scan of the same class.
    const signs = [
      advice,
      origin.bean ?? advice,
      scanned.has(classOfAdvice(applied)) ? classOfAdvice(applied) : advice,
    ];
    return Array.from(new Set(signs), (sign) => {
      const group = bySign.get(sign) ?? [];
      bySign.set(sign, group);
      group.push(at);
      return group;
    });
  });
  return (at) => [...new Set(groups[at]!.flat())].filter((other) => other > at).sort((a, b) => a - b);
}

/** Each repeat that starts in the outermost of the layers. Those further in are found when their proxy is reviewed. */
export function repeatedAdvice(layers: readonly ProxyState[], registry: Registry): AdviceFault[] {
  const all = layers.flatMap(appliedIn);
  if (all.length < 2) return [];
  const lookAlikesOf = laterLookAlikes(all, registry);
  return all.flatMap((outer, at) => {
    if (outer.layer !== layers[0] || isHarmlessTwice(outer)) return [];
    const isCopy = (other: Applied): boolean => isSameAdvice(outer, other) || !!howDoubled(outer, other, registry);
    const copies = lookAlikesOf(at)
      .filter((other) => isCopy(all[other]!) && !isMeant(outer, all[other]!, other - at - 1))
      .map((other) => all[other]!);
    const methods = copies.length > 0 ? outer.layer.shape.members.map(({ key }) => key).filter(takesAdvice) : [];
    return methods.flatMap((method): AdviceFault[] => {
      const inner = copies.find((other) => bothRun(outer, other, method));
      if (!inner) return [];
      const [name, reason] = [
        adviceNameOf(outer, registry),
        howDoubled(outer, inner, registry) ?? explain(outer, inner),
      ];
      return [
        {
          code: 'BW_ADVICE_REPEATED',
          key: `${name}\n${reason}`,
          place: placeOfPair(outer, inner),
          bean: beanNameOf(outer.layer),
          method,
          describe: (list) => `The advice '${name}' runs twice on each call to ${list}.\n${reason}`,
        },
      ];
    });
  });
}
