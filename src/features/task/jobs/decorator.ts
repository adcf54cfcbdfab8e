import { defineAnnotation, type Decorator } from '../../../aop/index.js';
import { checkOptions, isName, MarkedMethodFinder, onlyOn } from '../../../seam/index.js';
import type { ScheduledOptions } from './options.js';

/** @internal */
export const SCHEDULED = defineAnnotation<ScheduledOptions>('org.springframework.scheduling.annotation.Scheduled');

const isDuration = (value: unknown): boolean => typeof value === 'number' || isName(value);
const CHECKS: Record<keyof ScheduledOptions, (value: unknown) => boolean> = {
  cron: isName,
  zone: isName,
  fixedDelay: isDuration,
  fixedRate: isDuration,
  initialDelay: isDuration,
  scope: isName,
  lock: isName,
  scheduler: isName,
};

/**
 * Calls a bean's method on a schedule. `taskAnnotationDriven` or `EnableScheduling()` turns it on.
 *
 * @example
 * class Reports {
 *   \@Scheduled({ cron: '0 30 2 * * *', zone: 'Europe/Berlin' })
 *   async nightly() {}
 * }
 */
export function Scheduled(options: ScheduledOptions): Decorator {
  checkOptions('Scheduled', options, CHECKS, "{ cron: '0 30 2 * * *' }");
  return onlyOn(['method', 'field'], 'Scheduled', SCHEDULED({ ...options }));
}

/** @internal */
export class ScheduledMethodFinder extends MarkedMethodFinder<ScheduledOptions> {
  constructor() {
    super(SCHEDULED);
  }
}
