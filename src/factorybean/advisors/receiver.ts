// Which object the container calls a bean's method on, so that the method's advice runs.
import { innermostTarget, proxyMarkOf } from '../../aop/shapes/marks.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { memoize } from '../../aop/support/memoize.js';
import type { Container } from '../container/contracts/container.js';
import type { Task } from '../container/flow/flow.js';
import { scopeOf, type BeanDefinition } from '../definitions/definition.js';
import type { Registry } from '../definitions/registry.js';
import { declaredTargetOf } from './proxy-target.js';

/** By target. A target source's proxy is left out, since it may call another instance. */
const proxyBeansIn = memoize<Registry, Map<BeanDefinition, BeanDefinition[]>>((registry) => {
  const byTarget = new Map<BeanDefinition, BeanDefinition[]>();
  for (const each of registry.definitions()) {
    const target = each.abstract || scopeOf(each) !== 'singleton' ? undefined : declaredTargetOf(each, { registry });
    if (target && !target.isSource) byTarget.set(target.bean, [...(byTarget.get(target.bean) ?? []), each]);
  }
  return byTarget;
});

/** The bean, or the nearest object beneath it that has the method, where an interface proxy hides that. */
export function nearestWith(bean: unknown, method: string | symbol): object | undefined {
  let layer = bean;
  while (layer !== undefined && !hasMethod(layer, method)) layer = proxyMarkOf(layer)?.targeting.target;
  return layer;
}

/**
 * The outermost object that has a bean's method: its proxy, that of the one proxy bean that has it as its target, or
 * else the bean beneath them. Undefined if none has the method. `bean` is what `definition` has made.
 */
export function* receiverOf(
  container: Container,
  definition: BeanDefinition,
  bean: unknown,
  method: string | symbol,
): Task<object | undefined> {
  const passed = new Set([definition]);
  let outermost = bean;
  for (const each of passed) {
    const [only, other] = proxyBeansIn(container.registry).get(each) ?? [];
    const proxy = only && !other ? yield container.bean(only.name) : undefined;
    if (proxy === undefined || innermostTarget(proxy) !== innermostTarget(bean)) break;
    outermost = proxy;
    passed.add(only!);
  }
  return nearestWith(outermost, method);
}
