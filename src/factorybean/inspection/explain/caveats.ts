// What an explanation has to admit that it cannot know without running the user's code.
import { DefaultPointcutAdvisor, type Advisor } from '../../../aop/advisors/advisor.js';
import { stateOf } from '../../../aop/proxy/state.js';
import { hasOrderGetter } from '../../../aop/shapes/roles.js';
import { classOf, isObject } from '../../../aop/types/type.js';
import type { Container } from '../../container/contracts/container.js';
import { isFactoryClass } from '../../container/contracts/factory-bean.js';
import { isUnknown, Unknown } from '../../container/contracts/stage.js';
import { builtInOf } from '../../definitions/built-in.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import type { Origin } from '../../advisors/origins.js';
import { DefaultAdvisorAutoProxyCreator } from '../../autoproxy/advisor-creators.js';
import { fieldsOfStandIn, hasConfiguredOrder } from '../../stand-ins/stand-ins.js';
import { RehearsalStage } from '../rehearsal/rehearsal-stage.js';
import { UncertainAdvice, UncertainPointcut } from '../rehearsal/uncertain.js';

const DEPENDS = 'depends on running user code';

export function caveatsOfAdvisor(advisor: Advisor, origin: Origin | undefined): string[] {
  const { advice } = advisor;
  const caveats: string[] = [];
  if (advisor instanceof DefaultPointcutAdvisor && advisor.pointcut instanceof UncertainPointcut)
    caveats.push(`whether its custom pointcut matches ${DEPENDS}`);
  if (advice instanceof UncertainAdvice) caveats.push(`what kind of advice it is ${DEPENDS}`);
  const fields = fieldsOfStandIn(advice)?.fields;
  if (!advice || !fields) return caveats;
  if (fields.has('invoke') && !('invoke' in (classOf(advice).prototype as object)))
    caveats.push(`its 'invoke' is an instance field, so it ${DEPENDS}`);
  // A name in interceptorNames has its place whatever its order is.
  const isSorted = origin?.via === undefined || origin.via.startsWith("'");
  const hasOwnOrder = advisor.order !== undefined && origin?.isOrderGiven !== false;
  const mayHaveOrder = Object.hasOwn(advice, 'order') || hasOrderGetter(advice);
  if (isSorted && !hasOwnOrder && mayHaveOrder && !hasConfiguredOrder(advice)) {
    caveats.push(`its 'order' is an instance field or a getter, so its position ${DEPENDS}`);
  }
  return caveats;
}

export function caveatsOfBean(
  container: Pick<Container, 'stage' | 'processors' | 'registry' | 'types'>,
  definition: BeanDefinition,
  bean: unknown,
  target: unknown,
): string[] {
  const { stage, processors, types } = container;
  const caveats: string[] = [];
  const isProduct =
    definition.factoryMethod !== undefined || (isFactoryClass(types.classOf(definition)) && !builtInOf(definition));
  if (isUnknown(target) || stateOf(bean)?.shape.targetClass === Unknown) {
    caveats.push(
      `${isProduct ? "it is a factory's product" : "its target is a factory's product, or comes from a custom class"}, so its methods and advice depend on running user code`,
    );
  } else if (isObject(target) && stage.mayHaveMore(target)) {
    caveats.push(`whether it has further methods ${DEPENDS}`);
  }
  if (!(stage instanceof RehearsalStage)) return caveats;
  if (processors.hasUserCode) caveats.push(`whether a post-processor replaces it ${DEPENDS}`);
  const unread = processors.wrappers.flatMap((creator) =>
    creator instanceof DefaultAdvisorAutoProxyCreator ? creator.unreadSources() : [],
  );
  const mayAdvise = (each: BeanDefinition): boolean =>
    each.beanMethod?.likelyRole === 'advice' && !container.types.classOf(each) && processors.wrappers.length > 0;
  const unrun = container.registry
    .userBeans()
    .filter(mayAdvise)
    .map(({ name }) => name);
  return [...caveats, ...[...unread, ...unrun].map((name) => `whether '${name}' advises it ${DEPENDS}`)];
}
