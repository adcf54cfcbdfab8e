// Which beans an auto-proxy creator leaves alone. It goes by how a bean is used, never by the names of its methods.
import { aspectMarkOf } from '../../aop/aspects/decorated-aspect.js';
import { isPointcut } from '../../aop/pointcuts/pointcut.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { classOf, isType } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import { builtInFor, builtInOf } from '../definitions/built-in.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { ADVISING_KINDS, eachValue, referencesOf, withInnerBeans } from '../definitions/references.js';
import type { Registry } from '../definitions/registry.js';
import { isAdvisorBean } from '../advisors/advisor-beans.js';
import { isAdvice, isGlobal } from '../advisors/interceptor-names.js';

interface Uses {
  /** As advice, an aspect or a pointcut. */
  readonly advising: Set<BeanDefinition>;
  /** In `interceptorNames`, whose last entry may be a target. */
  readonly listed: Set<BeanDefinition>;
  /** By an advisor of the user's class, whose properties and arguments have no known kinds. */
  readonly held: Set<BeanDefinition>;
  readonly prefixes: Set<string>;
  /** In any way at all. */
  readonly used: Set<BeanDefinition>;
}

function isOwnAdvisor(definition: BeanDefinition): boolean {
  const type = definition.factoryMethod ? undefined : definition.className?.type;
  return isType(type) && builtInOf(definition)?.type !== type && isAdvisorBean(type, definition);
}

function findUses(registry: Registry): Uses {
  const uses: Uses = { advising: new Set(), listed: new Set(), held: new Set(), prefixes: new Set(), used: new Set() };
  for (const outermost of registry.definitions()) {
    const all = outermost.abstract ? [] : withInnerBeans(outermost, registry);
    for (const advisor of all.filter(isOwnAdvisor)) {
      eachValue(advisor, (value) => {
        const held = registry.definitionIn(value);
        if (held) uses.held.add(held);
      });
    }
    const builtIns = all.filter(builtInOf);
    for (const definition of builtIns) {
      const { properties, args } = builtInOf(definition)!;
      eachValue(registry.latest(definition), (value, label) => {
        const kinds = properties.has(label) ? [properties.get(label)] : [...args.values()];
        if (value.kind === 'bean' && kinds.some((kind) => ADVISING_KINDS.includes(kind)))
          uses.advising.add(registry.merged(value.definition));
      });
    }
    for (const { name, kind } of builtIns.length > 0 ? referencesOf(outermost, registry) : []) {
      const used = registry.own(name);
      if (used) uses.used.add(used);
      if (kind === 'interceptorNames' && isGlobal(name)) uses.prefixes.add(name.slice(0, -1));
      else if (used && kind === 'interceptorNames') uses.listed.add(used);
      else if (used && ADVISING_KINDS.includes(kind)) uses.advising.add(used);
    }
  }
  return uses;
}

const usesByRegistry = new WeakMap<Registry, Uses>();

function usesIn(registry: Registry): Uses {
  if (!usesByRegistry.has(registry)) usesByRegistry.set(registry, findUses(registry));
  return usesByRegistry.get(registry)!;
}

export function isInInterceptorNames(registry: Registry, definition: BeanDefinition): boolean {
  return usesIn(registry).listed.has(definition);
}

export function isUsedByBuiltIn(registry: Registry, definition: BeanDefinition): boolean {
  return usesIn(registry).used.has(definition);
}

export function isExempt(container: Container, bean: object, own: BeanDefinition, isProduct: boolean): boolean {
  const builtIn = builtInOf(own);
  // Of the library's beans only those that supply a user's objects are advised.
  const isOfLibrary = builtIn !== undefined && !builtIn.isAdvisable && !(isProduct && builtIn.standsFor);
  const isMadeBuiltIn = own.beanMethod !== undefined && !isProduct && builtInFor(classOf(bean)) !== undefined;
  if (own.collection || isOfLibrary || isMadeBuiltIn || own.configuration?.isOnlyConfiguration) return true;
  if (isPointcut(bean) || aspectMarkOf(classOf(bean)) || container.processors.includes(own)) return true;
  const { advising, listed, held, prefixes } = usesIn(container.registry);
  const definition = own.front === undefined ? own : (container.registry.own(own.front) ?? own);
  const mayAdvise = listed.has(definition) || held.has(definition);
  if (advising.has(definition) || (mayAdvise && isAdvice(bean, container.stage.adapters()))) return true;
  return (
    prefixes.size > 0 && hasMethod(bean, 'invoke') && [...prefixes].some((prefix) => definition.name.startsWith(prefix))
  );
}
