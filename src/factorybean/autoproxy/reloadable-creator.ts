import { DefaultPointcutAdvisor } from '../../aop/advisors/advisor.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { ready, type Task } from '../container/flow/flow.js';
import { builtInDefinition, text } from '../definitions/built-in-definition.js';
import { defineBuiltIns } from '../definitions/built-in.js';
import { subjectOf, type BeanDefinition } from '../definitions/definition.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import { hasProxy } from '../advisors/proxy-layers.js';
import { AutoProxyCreator, type BeanToAdvise } from './auto-proxy-creator.js';
import type { CandidateAdvisor } from './candidate.js';
import { matching } from './matching.js';

/** What the `reloadable` option stands for: it gives a proxy with no advice to each matching bean that has none. */
class ReloadableProxyCreator extends AutoProxyCreator {
  override proxyTargetClass = true;
  #candidate: CandidateAdvisor | undefined;

  setExpression(expression: string): void {
    const { container, definition } = BuiltInContext.of(this);
    const pointcut = new AspectJExpressionPointcut(expression);
    // An option has no place, so its warnings have to name it.
    const observer = container.diagnostics.observer(definition, undefined, `${subjectOf(definition)}: `);
    pointcut.settleIn(container.blueprint.names, observer);
    pointcut.verify();
    const matcher = Object.assign(new DefaultPointcutAdvisor(), { pointcut });
    this.#candidate = { matcher, origin: { name: 'reloadable', place: undefined }, complete: () => ready(undefined) };
  }

  protected override advisorsFor(subject: BeanToAdvise): Task<AdvisorWithOrigin[] | undefined> {
    const { container } = BuiltInContext.of(this);
    // There is no candidate if the expression has been refused.
    const isMatch = this.#candidate !== undefined && matching([this.#candidate], subject).length > 0;
    return ready(isMatch && !hasProxy(container, subject.definition) ? [] : undefined);
  }
}

defineBuiltIns(undefined, { reloadable: { type: ReloadableProxyCreator, properties: { expression: 'expression' } } });

/** This creator has to be declared after the other creators. */
export function reloadableDefinition(expression: string): BeanDefinition {
  const values = { expression: text(expression, undefined) };
  return { ...builtInDefinition(ReloadableProxyCreator, "option 'reloadable'", undefined, values), internal: true };
}
