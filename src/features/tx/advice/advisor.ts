import { Advisor, type Site } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { TransactionInterceptor } from './interceptor.js';

/** Applies an interceptor to just the methods for which it has attributes. `<tx:annotation-driven>` is one. */
export class TransactionAttributeSourceAdvisor extends Advisor {
  declare advice: TransactionInterceptor | undefined;

  constructor(interceptor?: TransactionInterceptor) {
    super();
    this.advice = interceptor;
  }

  setTransactionInterceptor(interceptor: TransactionInterceptor): void {
    this.advice = interceptor;
  }

  verdictAt(site: Site): boolean {
    return this.advice instanceof TransactionInterceptor && this.advice.attributesAt(site) !== undefined;
  }

  explainAt(site: Site): string {
    return this.verdictAt(site) ? 'its transaction attributes' : 'having no transaction attributes';
  }

  afterPropertiesSet(): void {
    if (!this.advice) throw new BeanweaveError('BW_UNKNOWN_ADVICE', "The advisor has no 'transactionInterceptor'.");
  }
}
