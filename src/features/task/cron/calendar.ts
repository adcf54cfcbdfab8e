import { Cron, type CronOptions } from 'croner';
import { BeanweaveError } from '../../../errors.js';
import { didYouMean } from '../../../seam/index.js';
import { toCronerPattern } from './translate.js';

/** A zone as croner takes it. With neither key, it is the process's. */
export type Zone = Pick<CronOptions, 'timezone' | 'utcOffset'>;

/** Java's way to name a fixed offset, such as `GMT+8` or `-03:30`. */
const OFFSET = /^(?:GMT|UTC)?(?<sign>[+-])(?<hours>0?\d|1[0-4])(?::?(?<minutes>[0-5]\d))?$/;
const LARGEST_OFFSET = 14 * 60;

export function zoneNamed(name: string): Zone {
  const { sign, hours, minutes = '0' } = OFFSET.exec(name)?.groups ?? {};
  const offset = Number(hours) * 60 + Number(minutes);
  if (offset <= LARGEST_OFFSET) return { utcOffset: sign === '-' ? -offset : offset };
  try {
    return { timezone: new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone };
  } catch {
    const hint = didYouMean(name, Intl.supportedValuesOf('timeZone'), "Write one such as 'Europe/Berlin' or 'UTC'.");
    throw new BeanweaveError('BW_INVALID_VALUE', `No time zone is named '${name}'.${hint}`);
  }
}

/** The instants of a cron expression. croner only works them out: it is given nothing to run, and sets no timer. */
export class Calendar {
  readonly #cron: Cron;

  constructor(
    expression: string,
    private readonly zone: Zone,
  ) {
    this.#cron = new Cron(toCronerPattern(expression), { ...zone, domAndDow: true, fixedTimeRule: 'no-wildcard' });
    if (!this.#cron.nextRun())
      throw new BeanweaveError('BW_INVALID_VALUE', `The cron '${expression}' never runs: no date fits all its fields.`);
  }

  /** The first instant that is later than `time`. Both are milliseconds since 1970. */
  after(time: number): number {
    return this.#cron.nextRun(new Date(time))!.getTime();
  }

  /** As a clock in the zone shows it, such as `Mon 2027-01-04 02:30:00`. */
  show(instant: number): string {
    const { timezone, utcOffset } = this.zone;
    const timeZone = utcOffset === undefined ? timezone : 'UTC';
    const date = new Date(instant + (utcOffset ?? 0) * 60_000);
    // Swedish writes dates in the order of ISO 8601.
    return `${date.toLocaleString('en', { timeZone, weekday: 'short' })} ${date.toLocaleString('sv', { timeZone })}`;
  }
}
