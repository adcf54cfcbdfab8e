import { ADVICE_SHAPES } from '../../aop/advice/adapter-registry.js';
import { DefaultPointcutAdvisor } from '../../aop/advisors/advisor.js';
import { Host } from '../built-ins/host.js';
import type { Task } from '../creation/flow.js';

const PROPERTY = 'adviceBeanName';

/** What `<aop:advisor>` stands for: an advisor that knows its advice by name, and fetches it once it is needed. */
export class DefaultBeanFactoryPointcutAdvisor extends DefaultPointcutAdvisor {
  adviceBeanName: string | undefined;

  /** An ordinary advisor in its place. Advice that is a prototype is made again each time. */
  *withAdvice(): Task<DefaultPointcutAdvisor> {
    const { adviceBeanName: name } = this;
    if (name === undefined) return this;
    const host = Host.of(this);
    const { stage } = host.factory;
    const advisor = new DefaultPointcutAdvisor();
    advisor.advice = stage.handOver('advice', yield* host.bean(PROPERTY, name)) as object;
    advisor.pointcut = this.pointcut;
    advisor.order = this.order;
    if (host.at(host.placeOf(PROPERTY), () => stage.adapters().supports(advisor.advice))) return advisor;
    throw host.error(
      'BW_UNKNOWN_ADVICE',
      `has the advice '${name}', but that bean is not advice.\n${ADVICE_SHAPES} For other methods, use an aspect.`,
      PROPERTY,
    );
  }
}
