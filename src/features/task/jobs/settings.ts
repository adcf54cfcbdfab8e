// What a file or a decorator says of a job, and the timetable that comes of it.
import { BeanweaveError } from '../../../errors.js';
import { quoteAll, type Place } from '../../../seam/index.js';
import { Calendar, zoneNamed } from '../cron/calendar.js';
import type { ScheduledOptions } from './options.js';
import { CronTimetable, FixedDelay, FixedRate, type Timetable } from './timetables.js';

const TRIGGERS = ['cron', 'fixedDelay', 'fixedRate'] as const;
export const JOB_OPTIONS = [...TRIGGERS, 'zone', 'initialDelay', 'scope', 'lock', 'scheduler'] as const;

/** As in Spring, so that a placeholder can turn a job off. */
const TURNED_OFF = '-';

/** Its placeholders have been filled. Empty text counts as no setting. */
export interface Setting {
  readonly text: string;
  readonly place: Place | undefined;
}

export type JobSettings = { readonly [Key in keyof ScheduledOptions]?: Setting } & {
  readonly place: Place | undefined;
  readonly ref: Setting;
  readonly method: Setting;
};

/** Runs a check. A coded error from it is reported at the place, and gives undefined. */
export type Attempt = <T>(place: Place | undefined, check: () => T) => T | undefined;

function refuse(message: string): never {
  throw new BeanweaveError('BW_INVALID_DEFINITION', message);
}

function milliseconds(key: string, text: string, least: number): number {
  const value = /^\+?\d+$/.test(text) ? Number(text) : NaN;
  if (value >= least && Number.isSafeInteger(value)) return value;
  const message = `'${key}' needs a whole number of milliseconds from ${least} up, but is given '${text}'.`;
  throw new BeanweaveError('BW_INVALID_VALUE', message);
}

function cronTimetable({ cron, zone, initialDelay }: JobSettings, attempt: Attempt): Timetable | undefined {
  if (initialDelay?.text)
    attempt(initialDelay.place, () => refuse("'initialDelay' goes with 'fixedDelay' or 'fixedRate', not with 'cron'."));
  const inZone = (zone?.text ? attempt(zone.place, () => zoneNamed(zone.text)) : undefined) ?? {};
  const { text, place } = cron!;
  if (text === TURNED_OFF) return undefined;
  const calendar = attempt(place, () => new Calendar(text, inZone));
  return calendar && new CronTimetable(calendar, `cron ${text}${zone?.text ? ` in ${zone.text}` : ''}`);
}

/** Undefined if the job is turned off, or its settings have been refused. */
export function timetableOf(settings: JobSettings, attempt: Attempt): Timetable | undefined {
  const given = TRIGGERS.filter((key) => settings[key]?.text);
  const [trigger, other] = given;
  if (!trigger) return attempt(settings.place, () => refuse(`It needs ${quoteAll(TRIGGERS, 'or')}.`));
  if (other) return attempt(settings[other]!.place, () => refuse(`It has ${quoteAll(given)}, but can have only one.`));
  if (trigger === 'cron') return cronTimetable(settings, attempt);

  const { zone, initialDelay } = settings;
  if (zone?.text) attempt(zone.place, () => refuse(`'zone' goes with 'cron', not with '${trigger}'.`));
  const first = attempt(initialDelay?.place, () => milliseconds('initialDelay', initialDelay?.text || '0', 0));
  const { text, place } = settings[trigger]!;
  const period = attempt(place, () => milliseconds(trigger, text, 1));
  if (period === undefined || first === undefined) return undefined;
  return trigger === 'fixedRate' ? new FixedRate(period, first) : new FixedDelay(period, first);
}
