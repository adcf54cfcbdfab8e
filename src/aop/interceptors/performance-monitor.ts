import type { Invocation } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { declareRole } from '../engine/roles.js';
import { proceedThen } from './calls.js';
import type { Options } from './configurable.js';
import { LoggingInterceptor, type LoggingProperty } from './logging.js';

/** Logs how long each call took to settle. */
export class PerformanceMonitorInterceptor extends LoggingInterceptor {
  /** Goes before the name of the call. */
  prefix = '';
  /** Goes after the name of the call. */
  suffix = '';

  static {
    declareRole(this.prototype, 'observer');
    declareKind(this.prototype, 'bystander');
  }

  constructor(options?: Options<PerformanceMonitorInterceptor, LoggingProperty | 'prefix' | 'suffix'>) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    this.demand('prefix', typeof this.prefix === 'string', 'text');
    this.demand('suffix', typeof this.suffix === 'string', 'text');
  }

  invoke(invocation: Invocation): unknown {
    const write = this.writer();
    const name = this.prefix + this.describeCall(invocation) + this.suffix;
    const start = performance.now();
    return proceedThen(invocation, (outcome, failed) => {
      const elapsed = (performance.now() - start).toFixed(3);
      write(`${name} took ${elapsed} ms and ${this.describeOutcome(outcome, failed)}`);
    });
  }
}
