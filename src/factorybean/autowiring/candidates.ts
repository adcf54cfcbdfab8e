// Which beans may be given to a bean that asks by type or by qualifier.
import { declaredTargetOf } from '../advisors/proxy-target.js';
import type { Container } from '../container/contracts/container.js';
import { isFactoryBean } from '../container/contracts/factory-bean.js';
import { activeFlow } from '../container/flow/flow.js';
import { builtInOf } from '../definitions/built-in.js';
import type { BeanDefinition } from '../definitions/definition.js';
import type { Registry } from '../definitions/registry.js';
import type { Demand } from './qualifiers.js';

/** Whether a bean is a proxy of the other, and so no more a candidate for it than it is itself. */
function standsFor(registry: Registry, bean: BeanDefinition, other: BeanDefinition): boolean {
  const properties = builtInOf(bean)?.standsFor;
  const target = properties && declaredTargetOf(bean, { registry });
  if (!target || !properties.includes(target.property)) return false;
  return target.bean === other || (target.bean.owner !== undefined && standsFor(registry, target.bean, other));
}

/** The FactoryBeans that are waiting for their properties, of which the receiver is a part. They have no product yet. */
function unfinishedFactories(): BeanDefinition[] {
  const lineage = activeFlow().current?.lineage() ?? [];
  return lineage.filter(({ raw }) => isFactoryBean(raw)).map(({ definition }) => definition);
}

export function mayBeGivenTo(registry: Registry, bean: BeanDefinition, receiver: BeanDefinition): boolean {
  return bean.autowireCandidate !== false && !standsFor(registry, bean, receiver);
}

export function candidateTest(
  { registry }: Container,
  receiver: BeanDefinition,
  demands: readonly Demand[],
): (each: BeanDefinition) => boolean {
  const excluded = receiver.owner === undefined ? [receiver] : unfinishedFactories();
  return (each) =>
    !excluded.includes(each) &&
    mayBeGivenTo(registry, each, receiver) &&
    demands.every((demand) => demand.isMetBy(each));
}
