import type { ProxyEnvironment } from '../../aop/proxy/environment.js';
import type { Container } from '../container/contracts/container.js';
import { plainQualifiers, type BeanDefinition } from '../definitions/definition.js';
import type { Registry } from '../definitions/registry.js';

/** A bean's name and aliases, and those of the bean that it is hidden behind. */
export function namesOfBean(registry: Registry, { name, owner, front = name }: BeanDefinition): string[] {
  if (owner !== undefined) return [name];
  const aliases = registry.aliasesOf(front);
  return front === name ? [name, ...aliases] : [front, name, ...aliases];
}

function beanFetcher(container: Container, user: BeanDefinition, name: string): (() => unknown) | undefined {
  const found = container.locate(name.replace(/^&/, ''));
  if (!found || found.definition.abstract) return undefined;
  if (found.container === container) container.noteLateDependency(user, found.definition);
  return () => container.now(container.bean(name));
}

/** What a proxy of this bean knows of its container. */
export function environmentFor(container: Container, definition: BeanDefinition, prefix = ''): ProxyEnvironment {
  const { blueprint, shutdown } = container;
  const { names, registry, diagnostics } = blueprint;
  const beanNames = namesOfBean(registry, definition);
  if (definition.qualifiers) beanNames.push(...plainQualifiers(definition));
  return {
    names,
    beanNames: prefix ? beanNames.map((each) => prefix + each) : beanNames,
    warn: diagnostics.warnAgain,
    shutdown,
    beans: { find: (name) => beanFetcher(container, definition, name) },
  };
}
