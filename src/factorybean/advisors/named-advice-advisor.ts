import { DefaultPointcutAdvisor } from '../../aop/advisors/advisor.js';
import { ADVICE_SHAPES } from '../../aop/proxy/adapter-registry.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Task } from '../container/flow/flow.js';

const PROPERTY = 'adviceBeanName';

/** What `<aop:advisor>` stands for: an advisor that knows its advice by name, and fetches it once it is needed. */
export class DefaultBeanFactoryPointcutAdvisor extends DefaultPointcutAdvisor {
  adviceBeanName: string | undefined;

  #complete: DefaultPointcutAdvisor | undefined;

  /** An ordinary advisor in its place. As in Spring it keeps its advice, even if that is a prototype. */
  *withAdvice(): Task<DefaultPointcutAdvisor> {
    const { adviceBeanName: name } = this;
    if (name === undefined) return this;
    if (this.#complete) return this.#complete;
    const context = BuiltInContext.of(this);
    const { stage } = context.container;
    context.refuseToKeepScoped(PROPERTY, name);
    const advisor = new DefaultPointcutAdvisor();
    advisor.advice = stage.handOver('advice', yield* context.bean(PROPERTY, name)) as object;
    advisor.pointcut = this.pointcut;
    advisor.order = this.order;
    if (context.at(context.placeOf(PROPERTY), () => stage.adapters().supports(advisor.advice)))
      return (this.#complete ??= advisor);
    throw context.error(
      'BW_UNKNOWN_ADVICE',
      `has the advice '${name}', but that bean is not advice.\n${ADVICE_SHAPES} For other methods, use an aspect.`,
      PROPERTY,
    );
  }
}
