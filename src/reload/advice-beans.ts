// Which beans of a configuration are advice, and so may be replaced while it runs.
import { isAdvisor } from '../aop/advisors/spring-advisor.js';
import { isAdvisorBean } from '../factorybean/advisors/advisor-beans.js';
import { aspectMarkOf } from '../aop/aspects/decorated-aspect.js';
import { hasMethod } from '../aop/shapes/roles.js';
import { inheritedMethod } from '../aop/types/method.js';
import { isSubtype } from '../aop/types/type.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import type { BeanDefinition } from '../factorybean/definitions/definition.js';
import { ADVISING_KINDS, referencesOf, withInnerBeans } from '../factorybean/definitions/references.js';
import { globalMatches, isGlobal, roleOf } from '../factorybean/advisors/interceptor-names.js';
import { declaredTargetOf } from '../factorybean/advisors/proxy-target.js';
import { AutoProxyCreator } from '../factorybean/autoproxy/auto-proxy-creator.js';

export function isCreator(container: Container, definition: BeanDefinition): boolean {
  return isSubtype(container.types.classOf(definition) ?? Object, AutoProxyCreator);
}

/** A user's class can have a method named `invoke` or `before` for other reasons. */
function isAdviceByClass(container: Container, definition: BeanDefinition): boolean {
  const type = container.types.classOf(definition);
  if (typeof type !== 'function') return false;
  if (isAdvisorBean(type, definition) || aspectMarkOf(type) || isCreator(container, definition)) return true;
  const builtIn = builtInOf(definition);
  if (!builtIn) return false;
  return builtIn.shapesAdvice === true || ['invoke', 'matches'].some((method) => inheritedMethod(type, method));
}

export function looksLikeAdvice(container: Container, definition: BeanDefinition): boolean {
  const role = roleOf(container, definition);
  return role === 'advisor or interceptor' || role === 'bare advice';
}

/** The last of a proxy bean's `interceptorNames`, if that may be its target. */
export function listedTarget(container: Container, definition: BeanDefinition): string | undefined {
  const declared = declaredTargetOf(definition, container);
  return declared?.property === 'interceptorNames' ? declared.bean.name : undefined;
}

function isTakenByGlobal(
  container: Container,
  { definition, role }: ReturnType<typeof globalMatches>[number],
): boolean {
  if (role !== 'unknown') return role === 'advisor or interceptor';
  const made = container.kept(definition);
  return isAdvisor(made) || hasMethod(made, 'invoke');
}

function namesUsedAsAdvice(container: Container, outermost: BeanDefinition): string[] {
  const { registry } = container;
  const targets = withInnerBeans(outermost, registry).map((each) => listedTarget(container, each));
  return referencesOf(outermost, registry).flatMap(({ name, kind, label }) => {
    if (kind !== 'interceptorNames')
      return ADVISING_KINDS.includes(kind) || /^(pre|post)Interceptors$/.test(label) ? [name] : [];
    if (!isGlobal(name)) return targets.includes(registry.canonical(name)) ? [] : [name];
    return globalMatches(container, name).flatMap((match) =>
      isTakenByGlobal(container, match) ? match.definition.name : [],
    );
  });
}

export function adviceBeansOf(container: Container): Set<BeanDefinition> {
  const { registry } = container;
  const advice = new Set<BeanDefinition>();
  for (const definition of registry.definitions()) {
    if (definition.abstract) continue;
    if (definition.internal || isAdviceByClass(container, definition)) advice.add(definition);
    for (const used of namesUsedAsAdvice(container, definition).flatMap((name) => registry.own(name) ?? []))
      advice.add(used);
  }
  for (const definition of advice) {
    advice.add(registry.behind(definition));
    // A collection that it holds is just a part of its settings.
    for (const { name } of referencesOf(definition, registry))
      if (registry.own(name)?.collection) advice.add(registry.own(name)!);
  }
  return advice;
}
