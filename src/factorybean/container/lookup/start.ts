import { isDeclaredAsync } from '../../../aop/types/method.js';
import { scopeOf, type BeanDefinition } from '../../definitions/definition.js';
import { isFactoryBean, sharesProduct } from '../contracts/factory-bean.js';
import type { Task } from '../flow/flow.js';
import type { BeanFactory } from './bean-factory.js';

/** Starts the processors, then the singletons that are not lazy. */
export function* startBeans(container: BeanFactory, make: (definition: BeanDefinition) => Task): Task<void> {
  yield* container.processors.start();
  for (const definition of container.registry.definitions()) {
    if (definition.abstract || definition.lazyInit || scopeOf(definition) !== 'singleton') continue;
    const bean = container.singletons.made.get(definition.name) ?? (yield make(definition));
    // Left until its first use, a product that has to be waited for would be out of getBean's reach.
    const isAwaited = isFactoryBean(bean) && !definition.override && isDeclaredAsync(Reflect.get(bean, 'getObject'));
    if (isAwaited && sharesProduct(container.stage, bean)) yield container.bean(definition.name);
  }
  container.hasStarted = true;
}
