// Beans of one class and one chain get the same advice on each method, unless `bean()` tells them apart.
import { DefaultPointcutAdvisor, type Advisor } from '../../aop/advisors/advisor.js';
import { AspectAdvisor } from '../../aop/aspects/aspect-advisor.js';
import type { Condition } from '../../aop/pointcut-language/condition.js';
import { beanNameTests } from '../../aop/pointcut-language/reach.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import type { AdvisorWithOrigin } from './origins.js';

function conditionOf(advisor: Advisor): Condition | undefined {
  if (advisor instanceof AspectAdvisor) return advisor.bound.pointcut.condition;
  const pointcut = advisor instanceof DefaultPointcutAdvisor ? advisor.pointcut : undefined;
  return pointcut instanceof AspectJExpressionPointcut ? pointcut.declaredCondition() : undefined;
}

/** What each `bean()` in the chain says of a bean, as a key. Most chains have none, and never ask for the names. */
export function nameAnswers(chain: readonly AdvisorWithOrigin[], beanNames: () => readonly string[]): string {
  let answers = '';
  for (const { advisor } of chain) {
    const condition = conditionOf(advisor);
    if (!condition) continue;
    for (const test of beanNameTests(condition)) answers += beanNames().some(test) ? 'y' : 'n';
  }
  return answers;
}
