import type { Type } from '../../aop/index.js';
import { defineBuiltIns } from '../../seam/index.js';
import type { TransactionPhase } from './document.js';

/** What a decorator or an entry of `listeners` says. */
export interface Subscription {
  /** Undefined for every event. */
  readonly event: Type | undefined;
  readonly phase?: TransactionPhase | undefined;
  readonly condition?: string | undefined;
  readonly order?: number | undefined;
  readonly fallbackExecution?: boolean | undefined;
}

/** An entry of `listeners`. As a bean, it has its class loaded and its names checked as any built-in's are. */
export class DeclaredListener implements Subscription {
  event: Type | undefined;
  ref: string | undefined;
  method = '';
  phase: TransactionPhase | undefined;
  condition: string | undefined;
  order: number | undefined;
  fallbackExecution: boolean | undefined;
}

defineBuiltIns(undefined, {
  DeclaredListener: {
    type: DeclaredListener,
    properties: {
      event: 'type',
      ref: 'beanName',
      method: 'string',
      phase: 'string',
      condition: 'string',
      order: 'number',
      fallbackExecution: 'boolean',
    },
    fixedAs: 'an entry',
  },
});
