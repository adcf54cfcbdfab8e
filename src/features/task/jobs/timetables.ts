// When a job is due. The clock and the timers are looked up on each use, so that jobs follow a fake clock.
import { LONGEST_TIMER } from '../../../aop/index.js';
import type { Calendar } from '../cron/calendar.js';

/** Timers stand still while a machine sleeps, and do not follow a clock that is set. So a cron looks this often. */
const CLOCK_CHECK = 60_000;
const RUNS_SHOWN = 3;

/** Resolves after any number of milliseconds, or as soon as the signal aborts. */
async function wait(milliseconds: number, signal: AbortSignal): Promise<void> {
  let left = milliseconds;
  do {
    const part = Math.min(left, LONGEST_TIMER);
    left -= part;
    await new Promise<void>((resolve) => {
      if (signal.aborted) return resolve();
      const end = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', end);
        resolve();
      };
      const timer = setTimeout(end, part);
      signal.addEventListener('abort', end);
    });
  } while (left > 0 && !signal.aborted);
}

/** One run. A cron's has the instant that it is for, on which all replicas agree. */
export type Run = (instant?: number) => Promise<void>;

export interface Timetable {
  /** Calls `run` whenever that is due, each time after the last has ended, until the signal aborts. */
  follow(run: Run, signal: AbortSignal): Promise<void>;
  /** For `explain`, in a few words. */
  readonly rule: string;
  nextRuns(): string;
}

export class CronTimetable implements Timetable {
  /** A clock that is set back must not bring an instant round again. */
  #latest = -Infinity;

  constructor(
    private readonly calendar: Calendar,
    readonly rule: string,
  ) {}

  async follow(run: Run, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const instant = this.calendar.after(Math.max(Date.now(), this.#latest));
      while (Date.now() < instant && !signal.aborted) await wait(Math.min(instant - Date.now(), CLOCK_CHECK), signal);
      if (signal.aborted) return;
      this.#latest = instant;
      await run(instant);
    }
  }

  nextRuns(): string {
    let instant = Date.now();
    const runs = Array.from({ length: RUNS_SHOWN }, () => this.calendar.show((instant = this.calendar.after(instant))));
    return runs.join(', ');
  }
}

export class FixedDelay implements Timetable {
  constructor(
    private readonly delay: number,
    private readonly initialDelay: number,
  ) {}

  async follow(run: Run, signal: AbortSignal): Promise<void> {
    await wait(this.initialDelay, signal);
    while (!signal.aborted) {
      await run();
      await wait(this.delay, signal);
    }
  }

  get rule(): string {
    return `fixed delay of ${this.delay} ms`;
  }

  nextRuns(): string {
    return `${this.initialDelay} ms after the start, and then ${this.delay} ms after each run has ended`;
  }
}

export class FixedRate implements Timetable {
  constructor(
    private readonly period: number,
    private readonly initialDelay: number,
  ) {}

  async follow(run: Run, signal: AbortSignal): Promise<void> {
    const { period } = this;
    let due = Date.now() + this.initialDelay;
    await wait(this.initialDelay, signal);
    while (!signal.aborted) {
      // This run stands for all that have been missed.
      const missed = Math.max(Math.floor((Date.now() - due) / period), 0);
      due += (missed + 1) * period;
      await run();
      // The clock may have been set back.
      due = Math.min(due, Date.now() + period);
      await wait(Math.max(due - Date.now(), 0), signal);
    }
  }

  get rule(): string {
    return `fixed rate of ${this.period} ms`;
  }

  nextRuns(): string {
    const times = Array.from({ length: RUNS_SHOWN }, (_, count) => this.initialDelay + count * this.period);
    return `${times.join(', ')} ms after the start`;
  }
}
