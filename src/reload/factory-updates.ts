// What has changed in the definitions of proxy beans, and of built-ins that can be adjusted.
import type { Container } from '../factorybean/container/contracts/container.js';
import type { Disposal } from '../factorybean/container/flow/disposal.js';
import type { Task } from '../factorybean/container/flow/flow.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import { propertyOf, type BeanDefinition } from '../factorybean/definitions/definition.js';
import { listedNames, referencesOf } from '../factorybean/definitions/references.js';
import type { AdvisorWithOrigin } from '../factorybean/advisors/origins.js';
import { chainReloadedSince, noteReloadedChain } from '../factorybean/advisors/reloaded-chains.js';
import { ProxyFactoryBean } from '../factorybean/proxies/proxy-factory-bean.js';
import type { Changes } from './changes.js';
import { adjustableOf, type ProxyBeanPair } from './compare.js';
import type { FactoryUpdate } from './next-chains.js';
import type { StagingFactory } from './staging-factory.js';

function holdsRenewed({ revised, next }: ProxyBeanPair, container: Container, changes: Changes): boolean {
  const { chainProperties = [] } = builtInOf(next)!;
  const own = revised.properties.filter(({ name }) => chainProperties.includes(name) && name !== 'interceptorNames');
  const references = referencesOf({ ...next, properties: own }, container.registry);
  return references.some(({ name }) => changes.renewed.has(container.registry.own(name)!));
}

/** A second bean, which has no target, is made only for the advice or the settings that its properties give. */
function* twinOf({ next }: ProxyBeanPair, staging: StagingFactory): Task {
  const { standsFor = [] } = builtInOf(next)!;
  const properties = next.properties.filter(({ name }) => !standsFor.includes(name));
  const disposals: Disposal[] = [];
  try {
    return yield staging.unshared({ ...next, properties }, disposals);
  } finally {
    if (disposals.length > 0) staging.singletons.addDisposals(next.owner ?? next.name, disposals);
  }
}

export interface FactoryUpdates {
  readonly byDefinition: ReadonlyMap<BeanDefinition, FactoryUpdate>;
  /** Has the proxy beans that exist make their next products with the new advice. */
  commit(running: Container): void;
}

function updateWith(
  listed: readonly string[] | undefined,
  own: readonly AdvisorWithOrigin[] | undefined,
): FactoryUpdate {
  return (advice) => {
    const names = advice.targetName === undefined ? listed : listed?.slice(0, -1);
    return { ...advice, names: names ?? advice.names, own: own ?? advice.own };
  };
}

export function* findFactoryUpdates(staging: StagingFactory, changes: Changes): Task<FactoryUpdates> {
  const found: { running: BeanDefinition; listed?: string[]; own?: readonly AdvisorWithOrigin[] }[] = [];
  const adjustments: (() => void)[] = [];
  for (const pair of changes.proxyBeans) {
    const { running, next } = pair;
    const adjustable = adjustableOf(next);
    if (adjustable) {
      if (!pair.hasNewOwnAdvice) continue;
      const [bean, twin] = [yield staging.instance(running), yield* twinOf(pair, staging)];
      adjustments.push(() => adjustable.adjust(bean as never, twin as never));
      continue;
    }
    const value = propertyOf(next, 'interceptorNames')?.value;
    const listed = value ? listedNames(value, staging.registry)?.map(({ text }) => text) : [];
    const isRenewed = pair.hasNewOwnAdvice || holdsRenewed(pair, staging, changes);
    // A proxy may have slept through the reload that last changed the bean's own advice.
    const own = isRenewed
      ? ((yield* twinOf(pair, staging)) as ProxyFactoryBean).ownAdvice
      : chainReloadedSince(running)?.ownAdvice;
    found.push({ running, listed, own });
  }
  return {
    byDefinition: new Map(found.map(({ running, listed, own }) => [running, updateWith(listed, own)])),
    commit(container) {
      for (const adjust of adjustments) adjust();
      for (const { running, listed, own } of found) {
        noteReloadedChain(running, { interceptorNames: listed, ownAdvice: own });
        const bean = running.owner === undefined ? container.kept(running) : undefined;
        if (bean instanceof ProxyFactoryBean) bean.catchUp();
      }
    },
  };
}
