import { DefaultPointcutAdvisor } from '../../aop/advisors/advisor.js';
import type { ExpressionObserver } from '../../aop/pointcuts/observed-expression.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import type { ErrorCode } from '../../errors.js';
import type { Finding } from '../../problems.js';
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

/** An option has no place, so its warnings have to name it. */
function optionObserver({ container: { diagnostics }, definition }: BuiltInContext): ExpressionObserver {
  const finding = (code: ErrorCode, message: string): Finding =>
    diagnostics.finding(code, `${subjectOf(definition)}: ${message}`, definition);
  let onMatch: (() => void) | undefined;
  return {
    used(pointcut) {
      const message = `This pointcut matches no method of any bean:\n${pointcut.text}`;
      onMatch = diagnostics.expectMatch(finding('BW_NOTHING_MATCHED', message), { pointcut });
    },
    matched: () => onMatch?.(),
    warn: (code, message) => diagnostics.warn(finding(code, message)),
  };
}

/** What the `reloadable` option stands for: it gives a proxy with no advice to each matching bean that has none. */
class ReloadableProxyCreator extends AutoProxyCreator {
  override proxyTargetClass = true;
  #candidate: CandidateAdvisor | undefined;

  setExpression(expression: string): void {
    const context = BuiltInContext.of(this);
    const pointcut = new AspectJExpressionPointcut(expression);
    pointcut.settleIn(context.container.blueprint.names, optionObserver(context));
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

/** It has to be declared after the other creators. */
export function reloadableDefinition(expression: string): BeanDefinition {
  const values = { expression: text(expression, undefined) };
  return { ...builtInDefinition(ReloadableProxyCreator, "option 'reloadable'", undefined, values), internal: true };
}
