/** When and how a job runs. It has one of `cron`, `fixedDelay` and `fixedRate`. Text may have placeholders. */
export interface ScheduledOptions {
  /** Spring's six fields, from the second to the day of the week, such as `0 30 2 * * *`. `-` turns the job off. */
  readonly cron?: string;
  /** The cron's time zone, such as `Europe/Berlin`. The default is the process's. */
  readonly zone?: string;
  /** Milliseconds from the end of one run to the start of the next. */
  readonly fixedDelay?: number | string;
  /** Milliseconds from the start of one run to the start of the next. */
  readonly fixedRate?: number | string;
  /** Milliseconds before the first run of a fixed delay or rate. The default is 0. */
  readonly initialDelay?: number | string;
  /** A scope, such as `request`, to open for each run. */
  readonly scope?: string;
  /** The name of a `RedisTaskLock` or a `PostgresTaskLock` that the replicas share. */
  readonly lock?: string;
  /** The name of the scheduler that bounds how many jobs run at once. */
  readonly scheduler?: string;
}
