// The beans that making one would lead to, found without making any.
import { memoize } from '../../../aop/support/memoize.js';
import { scopeOf, type BeanDefinition } from '../../definitions/definition.js';
import { referencesOf } from '../../definitions/references.js';
import type { Registry } from '../../definitions/registry.js';
import type { Container } from '../contracts/container.js';
import { isFactoryBean } from '../contracts/factory-bean.js';
import { productKey, type BeanStore } from '../flow/bean-store.js';
import { activeFlow } from '../flow/flow.js';

const closuresIn = memoize<Registry, Map<BeanDefinition, ReadonlySet<BeanDefinition>>>(() => new Map());

function directDependencies(container: Container, definition: BeanDefinition): BeanDefinition[] {
  const { registry, blueprint } = container;
  const named = referencesOf(definition, registry).flatMap(({ name, isDeferred }) =>
    isDeferred ? [] : (registry.own(name.replace(/^&/, '')) ?? []),
  );
  return [...named, ...blueprint.autowirer.likelyBeans(container, definition)];
}

/** The bean and all that it leads to, without going beyond those that `isEnd` picks. */
function reachedFrom(
  container: Container,
  definition: BeanDefinition,
  isEnd?: (each: BeanDefinition) => boolean,
): Set<BeanDefinition> {
  const reached = new Set([definition]);
  for (const each of reached) {
    if (isEnd?.(each)) continue;
    for (const dependency of directDependencies(container, each)) reached.add(dependency);
  }
  return reached;
}

export function dependenciesOf(container: Container, definition: BeanDefinition): ReadonlySet<BeanDefinition> {
  const closures = closuresIn(container.registry);
  if (!closures.has(definition)) closures.set(definition, reachedFrom(container, definition));
  return closures.get(definition)!;
}

export function needsUnfinished(
  container: Container,
  { made, making }: BeanStore,
  definition: BeanDefinition,
): boolean {
  const flow = activeFlow();
  // A bean that is kept gets an instance of its own of a prototype that is being made.
  const isKept = scopeOf(definition) !== 'prototype';
  const isUnfinished = (each: BeanDefinition): boolean => {
    const creation = making.get(each.name) ?? making.get(productKey(each.name));
    return creation ? flow.holdsUp(creation) : !isKept && flow.makingPrototype(each) !== undefined;
  };
  if (made.has(definition.name)) return isUnfinished(definition);
  if (![...dependenciesOf(container, definition)].some(isUnfinished)) return false;
  // A singleton that is made needs nothing more, though it may hold a prototype that is now being made again.
  const isMade = ({ name }: BeanDefinition): boolean =>
    made.has(isFactoryBean(made.get(name)) ? productKey(name) : name);
  return [...reachedFrom(container, definition, isMade)].some(isUnfinished);
}
