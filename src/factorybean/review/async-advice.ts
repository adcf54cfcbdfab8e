// Finds async advice on methods that cannot wait for it.
import type { AdviceKind } from '../../aop/advice/step.js';
import type { Advisor } from '../../aop/advisors/advisor.js';
import { AspectAdvisor } from '../../aop/aspects/aspect-advisor.js';
import { canWait } from '../../aop/engine/runtime.js';
import { sitesOf } from '../../aop/proxy/environment.js';
import type { ProxyState } from '../../aop/proxy/state.js';
import { roleMember } from '../../aop/shapes/roles.js';
import { isDeclaredAsync, type Method } from '../../aop/types/method.js';
import { isConstructor, type AnyFunction } from '../../aop/types/type.js';
import { AFTER_PROPERTIES_SET, AWARE_CALLBACKS } from '../container/creation/callbacks.js';
import { postConstructMethodsOf, preDestroyMethodsOf } from '../definitions/callback-marks.js';
import { setterOf } from '../definitions/accessors.js';
import type { BeanDefinition } from '../definitions/definition.js';
import type { AdviceFault } from './advice-fault.js';
import { appliedIn, beanNameOf, placeOf, routeOf, verdictOn } from './proxy-stack.js';

/** Async after advice is left running, so it changes nothing for the caller. */
const OUTCOMES: Partial<Record<AdviceKind, string>> = {
  before: 'every call fails',
  around: 'the caller gets a promise, which is always truthy, in place of the result',
};

const CALLBACKS = [...AWARE_CALLBACKS.map(({ method }) => method), AFTER_PROPERTIES_SET];

function isAsyncAt(advisor: Advisor, kind: AdviceKind): boolean {
  if (advisor instanceof AspectAdvisor)
    return advisor.bound.declaration.kind === kind && isDeclaredAsync(advisor.bound.fn);
  const member = roleMember(advisor.advice, kind === 'around' ? 'invoke' : kind);
  return typeof member === 'function' && isDeclaredAsync(member as AnyFunction);
}

/** Without an implementation it is the advice that answers, or a target of which nothing is known. */
function seemsSynchronous({ proxy }: ProxyState, method: Method): boolean {
  return method.implementation !== undefined && !canWait(method, proxy);
}

/** What comes of one step of an advisor on a method, if the step is async and the method cannot wait. */
export function asyncOutcome(
  layer: ProxyState,
  advisor: Advisor,
  kind: AdviceKind,
  method: Method,
): string | undefined {
  return isAsyncAt(advisor, kind) && seemsSynchronous(layer, method) ? OUTCOMES[kind] : undefined;
}

/** The container calls these on the bean itself, and so does the bean call its private methods. */
function isInternal(name: string, target: BeanDefinition | undefined): boolean {
  if (name.startsWith('_') || CALLBACKS.includes(name)) return true;
  if (name === target?.initMethod?.text || name === target?.destroyMethod?.text) return true;
  const type = target?.className?.type;
  if (isConstructor(type) && [...postConstructMethodsOf(type), ...preDestroyMethodsOf(type)].includes(name))
    return true;
  return target?.properties.some((property) => setterOf(property.name) === name) ?? false;
}

/** `targetOf` gives the definition of the bean that the proxy stands for. */
export function asyncAdvice(layer: ProxyState, targetOf: () => BeanDefinition | undefined): AdviceFault[] {
  const { shape, advised } = layer;
  return appliedIn(layer).flatMap((applied) => {
    const { advisor, origin } = applied;
    const kind = (['before', 'around'] as const).find((each) => isAsyncAt(advisor, each));
    if (!kind) return [];
    const target = targetOf();
    const methods = sitesOf(shape, advised.targeting.target, advised.environment)
      .map(({ method }) => method)
      .filter((method) => seemsSynchronous(layer, method) && !isInternal(method.name, target))
      .filter(({ name }) => verdictOn(layer, advisor, name) !== false);
    return methods.map(({ name }) => ({
      code: 'BW_ASYNC_ADVICE',
      key: `${origin.name}\n${routeOf(applied)}`,
      place: placeOf(applied),
      bean: beanNameOf(layer),
      method: name,
      describe: (list) =>
        `The advice '${origin.name}' is async, but applies to what is not known to be async: ${list}. There ${OUTCOMES[kind]}.\n` +
        'Declare the method async, leave it out with a pointcut, or make the advice synchronous. ' +
        `If it returns a promise, say so: static signatures = { ${name}: { returns: 'Promise' } }.`,
    }));
  });
}
