// What a rehearsal cannot see of the beans that Bean() methods make, and is checked once the context has started.
import { innermostTarget } from '../../../aop/shapes/marks.js';
import { findAnnotation } from '../../../aop/types/annotations.js';
import { isConstructor, isInstance } from '../../../aop/types/type.js';
import type { Container } from '../../container/contracts/container.js';
import { isFactoryBean } from '../../container/contracts/factory-bean.js';
import type { Task } from '../../container/flow/flow.js';
import { BEAN } from '../../definitions/configuration-marks.js';
import { subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import { DefaultAdvisorAutoProxyCreator } from '../../autoproxy/advisor-creators.js';
import { warnOfLateRivals } from '../../autowiring/autowirer.js';
import { warnOfIdleDecorators } from './idle-decorators.js';

/** What TypeScript emits is not held against a bean, since there an object of the same shape will do. */
function warnOfWrongType(container: Container, definition: BeanDefinition): void {
  const { diagnostics, processors } = container;
  const { type } = findAnnotation(BEAN, definition.beanMethod!.owner, definition.factoryMethod!.text)!;
  // A post-processor may have put something else in its place.
  const bean = processors.hasUserCode ? undefined : container.kept(definition);
  if (!isConstructor(type) || !bean || isFactoryBean(bean) || isInstance(innermostTarget(bean), type)) return;
  const message = `${subjectOf(definition)} is not a '${type.name}', as its Bean() says, so it is not found as one.\nCorrect the 'type'.`;
  diagnostics.warn(diagnostics.finding('BW_INVALID_DEFINITION', message, definition));
}

export function* reviewBeanMethods(container: Container): Task<void> {
  const all = [...container.registry.definitions()].filter(({ abstract, override }) => !abstract && !override);
  const madeByMethods = all.filter(({ beanMethod }) => beanMethod);
  if (madeByMethods.length === 0) return;
  for (const wrapper of container.processors.wrappers)
    if (wrapper instanceof DefaultAdvisorAutoProxyCreator) yield* wrapper.readLateSources();
  warnOfIdleDecorators(container, madeByMethods);
  for (const definition of madeByMethods) warnOfWrongType(container, definition);
  for (const definition of all) if (container.kept(definition)) warnOfLateRivals(container, definition);
}
