import { Advised } from '../../aop/proxy/advised.js';
import { interfacesOf, type Type } from '../../aop/types/type.js';
import { PRODUCT_TYPES, START } from '../built-ins/built-in.js';
import { Host, settingFor } from '../built-ins/host.js';
import type { Task } from '../creation/flow.js';
import type { FactoryBean } from '../creation/products.js';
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
    const { factory, definition } = Host.of(this);
    const source = new SimpleBeanTargetSource();
    source.targetBeanName = this.targetBeanName;
    Host.attach(source, factory, definition);
    yield* source[START]();
    const advised = new Advised();
    advised.setting = settingFor(factory, definition);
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
