// Proxies that stand on proxies. An interface proxy hides its target's class from those above it, so that a pointcut
// for that class does not advise a call at both levels. Advice that the call does not get beneath may look through it.
import type { Advisor } from '../advisors/advisor.js';
import { proxyMarkOf } from '../shapes/marks.js';
import type { Shape } from '../shapes/shape.js';
import { haveSameItems } from '../support/same-items.js';
import type { Site } from '../types/site.js';
import { methodOn, siteOf, type ProxyEnvironment } from './environment.js';

/** One proxy among several. */
export interface Layer {
  readonly proxy: object;
  readonly shape: Shape;
  readonly advised: {
    readonly environment: ProxyEnvironment;
    readonly targeting: { readonly target: object | undefined };
    getAdvisors(): Advisor[];
  };
}

/** Undefined if the proxy has no such method. */
export function siteIn({ shape, advised }: Layer, name: string): Site | undefined {
  const member = shape.members.find(({ key }) => key === name);
  return member && siteOf(shape, methodOn(advised.targeting.target, shape, member), advised.environment);
}

/** The proxies that an object consists of, from the outside in, if one of them hides the object beneath them all. */
export function hidingLayers(object: object | undefined): Layer[] | undefined {
  if (!proxyMarkOf(object)) return undefined;
  const layers: Layer[] = [];
  let inner = object;
  for (let mark = proxyMarkOf(inner); mark; mark = proxyMarkOf(inner)) {
    layers.push(mark as unknown as Layer);
    inner = mark.targeting.target;
  }
  // Nothing is known of the advice on a target that is fetched for each call.
  return inner && layers.some(({ shape }) => shape.kind === 'interface') ? layers : undefined;
}

/** The site as it would be if the innermost of the layers showed its target. */
export function hiddenSite(site: Site, layers: readonly Layer[]): Site | undefined {
  const inner = siteIn(layers.at(-1)!, site.method.name);
  return inner && { ...site, method: inner.method, targetClass: inner.targetClass, targetTypes: inner.targetTypes };
}

/** Whether two advisors run the same code of the same object, at the same moment of a call. */
export function haveSameAdvice(a: Advisor, b: Advisor): boolean {
  return haveSameItems(a.adviceParts(), b.adviceParts());
}

export function isAppliedIn(layers: readonly Layer[], advisor: Advisor, method: string): boolean {
  return layers.some((layer, depth) => {
    const site = siteIn(layer, method);
    const beneath = layers.slice(depth + 1);
    const matches = (other: Advisor, at: Site | undefined): boolean =>
      at !== undefined && other.verdictAt(at) !== false;
    const applies = (other: Advisor): boolean =>
      matches(other, site) || (beneath.length > 0 && matches(other, site && hiddenSite(site, beneath)));
    return layer.advised.getAdvisors().some((other) => haveSameAdvice(advisor, other) && applies(other));
  });
}

/** The site that an advisor is to be matched against, on a proxy of `target`. */
export function siteFor(advisor: Advisor, site: Site, target: object | undefined): Site {
  const layers = hidingLayers(target);
  if (!layers || advisor.verdictAt(site) !== false || isAppliedIn(layers, advisor, site.method.name)) return site;
  return hiddenSite(site, layers) ?? site;
}
