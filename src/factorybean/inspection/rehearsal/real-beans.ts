// Finds, once a context has started, the real objects for what its rehearsal could only guess at.
import { Advised } from '../../../aop/proxy/advised.js';
import { productKey } from '../../container/flow/bean-store.js';
import type { BeanFactory } from '../../container/lookup/bean-factory.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import { isProxyDefinition, proxyTargetOf } from '../../advisors/proxy-target.js';
import { Review } from '../../review/review.js';
import type { Rehearsal } from './rehearsal.js';

/** The real object, or for a proxy that nobody has asked for yet, its target. */
export function realObjectOf(live: BeanFactory, definition: BeanDefinition): unknown {
  const { made } = live.singletons;
  const instance = made.get(definition.name);
  const target = proxyTargetOf(definition, live);
  const ofProxy = instance instanceof Advised ? instance.targeting.target : undefined;
  return made.get(live.exposedKey(definition)) ?? ofProxy ?? (target && made.get(live.exposedKey(target)));
}

/** A ProxyFactoryBean makes its proxy on first use, which is too late for a warning at load. */
export function reviewUnmadeProxies({ container, beans }: Rehearsal, live: BeanFactory): void {
  for (const [definition, proxy] of beans) {
    if (!isProxyDefinition(definition) || live.singletons.made.has(productKey(definition.name))) continue;
    Review.of(container).addWithRealTarget(proxy, definition, realObjectOf(live, definition));
  }
}
