import { DefaultPointcutAdvisor, type Pointcut } from '../../../aop/index.js';
import {
  BuiltInContext,
  isUnknown,
  ProxyFactoryBean,
  START,
  type AdvisorWithOrigin,
  type Task,
} from '../../../seam/index.js';
import { TransactionAttributeSourceAdvisor } from './advisor.js';
import type { MethodPatterns } from './attribute-sources.js';
import { TransactionInterceptor } from './interceptor.js';
import type { DataSourceTransactionManager } from './manager.js';

/** A ProxyFactoryBean with its own TransactionInterceptor. */
export class TransactionProxyFactoryBean extends ProxyFactoryBean {
  /** Advice outside the transaction. */
  preInterceptors: unknown = [];
  /** Advice inside it. */
  postInterceptors: unknown = [];
  pointcut: Pointcut | undefined;
  readonly #interceptor = new TransactionInterceptor();

  setTransactionManager(manager: DataSourceTransactionManager): void {
    this.#interceptor.transactionManager = manager;
  }

  setTransactionAttributes(patterns: MethodPatterns): void {
    this.#interceptor.setTransactionAttributes(patterns);
  }

  setTransactionAttributeSource(source: unknown): void {
    this.#interceptor.setTransactionAttributeSource(source);
  }

  override *[START](): Task<void> {
    yield* super[START]();
    const context = BuiltInContext.of(this);
    const interceptor = this.#interceptor;
    yield* interceptor.startIn(context);
    const own = this.pointcut
      ? new DefaultPointcutAdvisor(this.pointcut, interceptor)
      : new TransactionAttributeSourceAdvisor(interceptor);
    const listed = (property: 'preInterceptors' | 'postInterceptors'): AdvisorWithOrigin[] =>
      [this[property]].flat().flatMap((advice) => {
        if (isUnknown(advice)) return [];
        const place = context.placeOf(property);
        const advisor = context.at(place, () => this.advisorAdapterRegistry.wrap(advice as object));
        return { advisor, origin: { name: property, place } };
      });
    const origin = { name: 'TransactionInterceptor', place: context.placeOf('transactionAttributes') };
    this.ownAdvice = [...listed('preInterceptors'), { advisor: own, origin }, ...listed('postInterceptors')];
  }
}
