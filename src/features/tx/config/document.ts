import type { Type } from '../../../aop/index.js';
import type { OneOrMany } from '../../../seam/index.js';

export interface TxSections {
  readonly txAdvice?: OneOrMany<TxAdvice>;
  readonly txAnnotationDriven?: boolean | TxAnnotationDriven;
}

export interface TxAdvice {
  readonly id: string;
  readonly transactionManager?: string;
  /** Without any, the `Transactional` decorator says. */
  readonly methods?: readonly TxMethod[];
}

export interface TxMethod {
  readonly name: string;
  readonly propagation?: string;
  readonly isolation?: string;
  readonly readOnly?: boolean | string;
  readonly timeout?: number | string;
  /** Text may list several, separated by commas. */
  readonly rollbackFor?: OneOrMany<Type | string>;
  readonly noRollbackFor?: OneOrMany<Type | string>;
}

export interface TxAnnotationDriven {
  readonly transactionManager?: string;
  readonly proxyTargetClass?: boolean | string;
  readonly order?: number | string;
}
