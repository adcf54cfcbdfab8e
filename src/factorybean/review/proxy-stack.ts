// The proxies that a call goes through, each with the bean that made it.
import type { Advisor } from '../../aop/advisors/advisor.js';
import { siteFor, siteIn } from '../../aop/proxy/layers.js';
import { stateOf, type ProxyState } from '../../aop/proxy/state.js';
import { HotSwappableTargetSource, type TargetSource } from '../../aop/targets/target-source.js';
import type { Site, Verdict } from '../../aop/types/site.js';
import { showPlace, type Place } from '../../problems.js';
import type { BeanDefinition } from '../definitions/definition.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import { ProxyLayer } from '../advisors/proxy-layers.js';

/** One advisor of one proxy. */
export interface Applied extends AdvisorWithOrigin {
  readonly layer: ProxyState;
  /** The ProxyFactoryBean or the auto-proxy creator. */
  readonly maker: BeanDefinition | undefined;
  /** A proxy bean has a property for this very position, as for advice inside or outside a transaction. */
  readonly isPositioned: boolean;
}

type Behind = (source: TargetSource) => unknown;

/** The proxies from the outside in, and the object beneath them. `behind` gives what a target source would fetch. */
export function unwrap(bean: unknown, behind?: Behind): { layers: ProxyState[]; target: unknown } {
  const layers: ProxyState[] = [];
  let target = bean;
  for (let state = stateOf(target); state && !layers.includes(state); state = stateOf(target)) {
    layers.push(state);
    target = state.advised.targeting.target ?? behind?.(state.advised.getTargetSource());
  }
  return { layers, target };
}

/** The layers that `unwrap` finds, and those behind a source whose target can be swapped. */
export function layersOf(proxy: unknown, behind?: Behind): ProxyState[] {
  return unwrap(proxy, (source) => HotSwappableTargetSource.peek(source) ?? behind?.(source)).layers;
}

/** Empty for a proxy that a program has made. */
export function chainIn({ advised: { supply } }: ProxyState): readonly AdvisorWithOrigin[] {
  return supply instanceof ProxyLayer ? supply.chain : [];
}

export function isOfProxyBean({ advised: { supply } }: ProxyState): boolean {
  return supply instanceof ProxyLayer && typeof supply.maker !== 'string';
}

export function appliedIn(layer: ProxyState): Applied[] {
  const { supply } = layer.advised;
  if (!(supply instanceof ProxyLayer)) return [];
  const maker =
    typeof supply.maker === 'string' ? supply.container.locate(supply.maker)?.definition : supply.stack.definition;
  const positioned = typeof supply.maker === 'string' ? [] : supply.maker.own;
  return supply.chain.map((entry) => ({ ...entry, layer, maker, isPositioned: positioned.includes(entry) }));
}

/** Undefined if the proxy has no such method. */
export function matchedSite(layer: ProxyState, advisor: Advisor, method: string): Site | undefined {
  const site = siteIn(layer, method);
  return site && siteFor(advisor, site, layer.advised.targeting.target);
}

export function verdictOn(layer: ProxyState, advisor: Advisor, method: string): Verdict {
  const site = matchedSite(layer, advisor, method);
  return site ? advisor.verdictAt(site) : false;
}

export function beanNameOf({ advised }: ProxyState): string {
  return advised.environment.beanNames[0] ?? '';
}

/** Where the configuration applies the advice. */
export function placeOf({ origin, maker }: Applied): Place | undefined {
  return origin.via === undefined ? origin.place : maker?.place;
}

export function showAt(place: Place | undefined): string {
  return place ? ` at ${showPlace(place)}` : '';
}

export function routeOf({ origin }: Applied): string {
  return origin.via ?? `the declaration${showAt(origin.place)}`;
}
