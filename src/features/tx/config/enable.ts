import type { Decorator } from '../../../aop/index.js';
import { enabling, isFlag, isName } from '../../../seam/index.js';

export interface TransactionManagementOptions {
  readonly proxyTargetClass?: boolean;
  readonly order?: number;
  /** The name of the manager's bean. */
  readonly transactionManager?: string;
}

/** Applies the `Transactional` decorator, as `<tx:annotation-driven>` does. */
export function EnableTransactionManagement(options: TransactionManagementOptions = {}): Decorator {
  const checks = { proxyTargetClass: isFlag, order: Number.isInteger, transactionManager: isName };
  return enabling('EnableTransactionManagement', 'txAnnotationDriven', options, checks);
}
