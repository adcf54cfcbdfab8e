// Looks for the faults in the new advice that only the real beans show, before any of it is applied.
import { createProxy } from '../aop/proxy/create-proxy.js';
import { stateOf } from '../aop/proxy/state.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import type { BeanDefinition } from '../factorybean/definitions/definition.js';
import { advisorsIn } from '../factorybean/advisors/origins.js';
import { ProxyLayer, ProxyRecord, ProxyStack } from '../factorybean/advisors/proxy-layers.js';
import { layersOf } from '../factorybean/review/proxy-stack.js';
import { Review } from '../factorybean/review/review.js';
import { hasNewAdvisors, type NextChain } from './next-chains.js';

type ChainsByProxy = ReadonlyMap<unknown, NextChain>;

/** A proxy that is never called, with the chains that this one and those beneath it are going to have. */
function previewOf(staging: Container, proxy: object, chains: ChainsByProxy): object {
  const next = chains.get(proxy);
  if (!next) return proxy;
  const { layer, maker, chain } = next;
  const { target } = layer.advised.targeting;
  const advised = layer.advised.copyFor(target && previewOf(staging, target, chains));
  advised.reconfigureAdvisors(advisorsIn(layer.chain), advisorsIn(chain));
  const stack = new ProxyStack(layer.stack.definition, layer.stack.isProduct, new ProxyRecord());
  const preview = new ProxyLayer(staging, stack, advised, maker, chain);
  return (preview.proxy = createProxy(advised, stateOf(proxy)!.shape, undefined));
}

/** `uncertain` are the beans that the rehearsal could only check in part. It has reviewed the others. */
export function reviewChains(
  staging: Container,
  all: readonly NextChain[],
  uncertain: readonly BeanDefinition[],
): void {
  const chains: ChainsByProxy = new Map(all.map((next) => [next.layer.proxy, next]));
  const names = new Set(uncertain.map(({ name }) => name));
  const isUnreviewed = ({ definition: { name, owner, factoryMethod }, isProduct }: ProxyStack): boolean =>
    owner === undefined ? names.has(name) : factoryMethod !== undefined || isProduct;
  for (const { layer } of all) {
    if (!isUnreviewed(layer.stack)) continue;
    const passed = layersOf(layer.proxy).flatMap(({ proxy }) => chains.get(proxy) ?? []);
    if (passed.some(hasNewAdvisors))
      Review.of(staging).addReal(previewOf(staging, layer.proxy, chains), layer.stack.definition);
  }
}
