// A fake is matched as the class that it replaces, which for a factory's product may not be known.
import { stateOf } from '../../../aop/proxy/state.js';
import { classOf } from '../../../aop/types/type.js';
import type { Container } from '../../container/contracts/container.js';
import { shownName, type BeanDefinition } from '../../definitions/definition.js';
import { DefaultAdvisorAutoProxyCreator } from '../../autoproxy/advisor-creators.js';

/** `bean` is what the fake has become. One that has advice, or a class of its own, is taken as meant. */
export function warnOfClasslessFake(container: Container, definition: BeanDefinition, bean: unknown): void {
  const { diagnostics, processors, types } = container;
  const { fake, beanMethod } = definition;
  if (!fake || classOf(fake) !== Object || types.classOf(definition) || stateOf(bean)) return;
  if (!processors.wrappers.some((creator) => creator instanceof DefaultAdvisorAutoProxyCreator)) return;
  const declaring = beanMethod
    ? 'Give the method its class, with Bean({ type: Name })'
    : "Give the factory method a signature with 'returns'";
  const message =
    `The fake of '${shownName(definition)}' gets no advice that goes by a class or its decorators, since the real bean's class only shows once that is made.\n` +
    `${declaring}, or use 'overrides' if no advice is meant.`;
  diagnostics.warn(diagnostics.finding('BW_ADVICE_MISSED', message, definition));
}
