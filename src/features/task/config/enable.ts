import type { Decorator } from '../../../aop/index.js';
import { enabling, isFlag, isName } from '../../../seam/index.js';

/** The options of `EnableScheduling`. */
export interface SchedulingOptions {
  /** The name of the executor for `Async()` methods that name none. */
  readonly executor?: string;
  /** The name of the scheduler for `Scheduled()` methods that name none. */
  readonly scheduler?: string;
  /** Whether to make class proxies even for beans that have interfaces. */
  readonly proxyTargetClass?: boolean;
}

/** On a configuration class: applies the `Scheduled` and `Async` decorators, as `<task:annotation-driven>` does. */
export function EnableScheduling(options: SchedulingOptions = {}): Decorator {
  const checks = { executor: isName, scheduler: isName, proxyTargetClass: isFlag };
  return enabling('EnableScheduling', 'taskAnnotationDriven', options, checks);
}
