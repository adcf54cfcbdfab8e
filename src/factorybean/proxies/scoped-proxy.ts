import { Advised } from '../../aop/proxy/advised.js';
import { interfacesOf, type Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { PRODUCT_TYPES, START } from '../container/contracts/extension-points.js';
import type { FactoryBean } from '../container/contracts/factory-bean.js';
import type { Task } from '../container/flow/flow.js';
import { builtInDefinition, literal, text } from '../definitions/built-in-definition.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { environmentFor } from '../advisors/environment.js';
import { SimpleBeanTargetSource } from '../targets/bean-target-sources.js';

/** What `<aop:scoped-proxy>` stands for: a proxy that looks its target up for each call. */
export class ScopedProxyFactoryBean implements FactoryBean {
  targetBeanName: string | undefined;
  proxyTargetClass = true;
  #proxy: object | undefined;
  #types: readonly Type[] = [];

  getObject(): object | undefined {
    return this.#proxy;
  }

  getObjectType(): Type | undefined {
    return this.#types[0];
  }

  *[START](): Task<void> {
    const { container, definition } = BuiltInContext.of(this);
    const source = new SimpleBeanTargetSource();
    source.targetBeanName = this.targetBeanName;
    BuiltInContext.attach(source, container, definition);
    yield* source[START]();
    const advised = new Advised();
    advised.environment = environmentFor(container, definition);
    advised.setTargetSource(source);
    const type = source.getTargetClass();
    const interfaces = type && !this.proxyTargetClass ? interfacesOf(type) : [];
    advised.setInterfaces(interfaces);
    this.#types = interfaces.length > 0 || !type ? interfaces : [type];
    this.#proxy = advised.makeProxy();
  }

  [PRODUCT_TYPES](): readonly Type[] {
    return this.#types;
  }
}

/** The name of the bean behind a scoped proxy starts with this, as in Spring. */
export const SCOPED_TARGET = 'scopedTarget.';

/** A proxy that takes over the bean's name, and the bean under the name that hides it. */
export function withScopedProxy(definition: BeanDefinition, proxyTargetClass: boolean): BeanDefinition[] {
  const { name, place, primary, autowireCandidate, qualifiers, lazyInit } = definition;
  const target = { ...definition, name: SCOPED_TARGET + name, owner: undefined };
  const properties = { targetBeanName: text(target.name, place), proxyTargetClass: literal(proxyTargetClass, place) };
  const proxy = builtInDefinition(ScopedProxyFactoryBean, name, place, properties);
  return [{ ...proxy, primary, autowireCandidate, qualifiers, lazyInit }, target];
}
