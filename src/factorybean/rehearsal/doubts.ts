// What an explanation has to admit that it cannot know without running the user's code.
import { DefaultPointcutAdvisor, type Advisor } from '../../aop/advisors/advisor.js';
import { stateOf } from '../../aop/proxy/state.js';
import { classOf, isObject } from '../../aop/types/type.js';
import { DefaultAdvisorAutoProxyCreator } from '../autoproxy/advisor-creators.js';
import type { BeanFactory } from '../bean-factory.js';
import { isFactoryClass } from '../creation/products.js';
import { builtInOf } from '../built-ins/built-in.js';
import type { BeanDefinition } from '../definitions/definition.js';
import type { Origin } from '../proxies/origins.js';
import { isUnknown, Unknown } from '../stage.js';
import { fieldsOfStandIn, hasConfiguredOrder } from './stand-ins.js';
import { UncertainAdvice, UncertainPointcut } from './uncertain.js';

const DEPENDS = 'depends on running user code';

export function doubtsAboutAdvisor(advisor: Advisor, origin: Origin | undefined): string[] {
  const { advice } = advisor;
  const doubts: string[] = [];
  if (advisor instanceof DefaultPointcutAdvisor && advisor.pointcut instanceof UncertainPointcut)
    doubts.push(`whether its custom pointcut matches ${DEPENDS}`);
  if (advice instanceof UncertainAdvice) doubts.push(`what kind of advice it is ${DEPENDS}`);
  const fields = fieldsOfStandIn(advice)?.fields;
  if (!advice || !fields) return doubts;
  if (fields.has('invoke') && !('invoke' in (classOf(advice).prototype as object)))
    doubts.push(`its 'invoke' is an instance field, so it ${DEPENDS}`);
  // A name in interceptorNames has its place whatever its order is.
  const isSorted = origin?.via === undefined || origin.via.startsWith("'");
  const hasOwnOrder = advisor.order !== undefined && origin?.isOrderGiven !== false;
  if (isSorted && !hasOwnOrder && Object.hasOwn(advice, 'order') && !hasConfiguredOrder(advice)) {
    doubts.push(`its 'order' is an instance field or a getter, so its position ${DEPENDS}`);
  }
  return doubts;
}

export function doubtsAboutBean(
  factory: BeanFactory,
  definition: BeanDefinition,
  bean: unknown,
  target: unknown,
): string[] {
  const { stage, processors, types } = factory;
  const doubts: string[] = [];
  const isProduct =
    definition.factoryMethod !== undefined || (isFactoryClass(types.classOf(definition)) && !builtInOf(definition));
  if (isUnknown(target) || stateOf(bean)?.shape.targetClass === Unknown) {
    doubts.push(
      `${isProduct ? "it is a factory's product" : "its target is a factory's product, or comes from a custom class"}, so its methods and advice depend on running user code`,
    );
  } else if (isObject(target) && stage.isRehearsal && stage.mayHaveMore(target)) {
    doubts.push(`whether it has further methods ${DEPENDS}`);
  }
  if (!stage.isRehearsal) return doubts;
  if (processors.hasUserCode) doubts.push(`whether a post-processor replaces it ${DEPENDS}`);
  const unread = processors.creators.flatMap((creator) =>
    creator instanceof DefaultAdvisorAutoProxyCreator ? creator.unreadSources() : [],
  );
  return [...doubts, ...unread.map((name) => `whether '${name}' advises it ${DEPENDS}`)];
}
