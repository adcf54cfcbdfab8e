import type { ScheduledOptions } from '../jobs/options.js';

export interface TaskSections {
  readonly scheduled?: readonly ScheduledEntry[];
  readonly taskAnnotationDriven?: boolean | TaskAnnotationDriven;
}

export interface ScheduledEntry extends ScheduledOptions {
  /** The name of the bean. */
  readonly ref: string;
  /** Its method, which is called without arguments. */
  readonly method: string;
}

export interface TaskAnnotationDriven {
  readonly executor?: string;
  readonly scheduler?: string;
  readonly proxyTargetClass?: boolean | string;
}
