// Spring's cron expressions, checked and rewritten in the forms that croner reads as Spring does.
import { BeanweaveError } from '../../../errors.js';

interface Field {
  /** What one value is called in a message. */
  readonly noun: string;
  readonly least: number;
  readonly most: number;
  /** The names of the values from 1 up. */
  readonly names?: readonly string[];
}

const DAY: Field = { noun: 'day of the month', least: 1, most: 31 };
const WEEKDAY: Field = { noun: 'day of the week', least: 0, most: 7, names: 'MON TUE WED THU FRI SAT SUN'.split(' ') };
const FIELDS: readonly Field[] = [
  { noun: 'second', least: 0, most: 59 },
  { noun: 'minute', least: 0, most: 59 },
  { noun: 'hour', least: 0, most: 23 },
  DAY,
  { noun: 'month', least: 1, most: 12, names: 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ') },
  WEEKDAY,
];

const MACROS = new Map([
  ['@yearly', '0 0 0 1 1 *'],
  ['@annually', '0 0 0 1 1 *'],
  ['@monthly', '0 0 0 1 * *'],
  ['@weekly', '0 0 0 * * 0'],
  ['@daily', '0 0 0 * * *'],
  ['@midnight', '0 0 0 * * *'],
  ['@hourly', '0 0 * * * *'],
]);

const [MONDAY, SUNDAY] = [1, 7];
const RANGE = /^(?:\*|(?<from>\w+)(?:-(?<to>\w+))?)(?:\/(?<step>\d+))?$/;
const WEEKDAY_IN_MONTH = /^(?<day>\d|[A-Z]{3})(?<which>L|#[1-5])$/;
/** `28W` and later are left out: on a month's last Sunday, Spring moves on to the next month and croner goes back. */
const DAY_BY_RULE = /^(LW?|(0?[1-9]|1\d|2[0-7])W)$/;

class Translation {
  constructor(private readonly expression: string) {}

  whole(): string {
    const written = MACROS.get(this.expression.toLowerCase()) ?? this.expression;
    const fields = written.toUpperCase().split(/\s+/);
    if (fields.length === FIELDS.length) return FIELDS.map((field, at) => this.#field(field, fields[at]!)).join(' ');
    if (fields.length === 5) this.#refuse(`has five fields, and needs six.\nThe first is the second: '0 ${written}'.`);
    this.#refuse('needs six fields: second, minute, hour, day of the month, month and day of the week.');
  }

  #field(field: Field, text: string): string {
    const isAny = text === '*' || (text === '?' && (field === DAY || field === WEEKDAY));
    if (isAny) return '*';
    const items = text.split(',').map((item) => this.#item(field, item));
    return items.join(',');
  }

  #item(field: Field, item: string): string {
    if (field === DAY && DAY_BY_RULE.test(item)) return item;
    if (field === DAY && /^(L-\d+|(2[89]|3[01])W)$/.test(item)) {
      const message = `The cron '${this.expression}' has '${item}', which is not supported.\nUse 'L' or 'LW', or check the date in the job.`;
      throw new BeanweaveError('BW_UNSUPPORTED', message);
    }
    const inMonth = field === WEEKDAY ? WEEKDAY_IN_MONTH.exec(item)?.groups : undefined;
    if (inMonth) return `${this.#value(field, inMonth.day!) % SUNDAY}${inMonth.which}`;

    const { first, last, step } = this.#range(field, item);
    if (field !== WEEKDAY) {
      // croner goes by these signs on a daylight-saving night: a step repeats with the hour, and a set time does not.
      const isStepped = /[*/]/.test(item);
      return isStepped ? `${first}-${last}/${Math.min(step, last - first + 1)}` : `${first}-${last}`;
    }
    const days: number[] = [];
    for (let day = first; day <= last; day += step) days.push(day % SUNDAY);
    return days.join(',');
  }

  #range(field: Field, item: string): { first: number; last: number; step: number } {
    const { from, to, step } = RANGE.exec(item)?.groups ?? this.#refuseValue(field, item);
    if (Number(step) === 0) this.#refuse(`has a step of 0 in '${item}'.`);
    const range = { first: field === WEEKDAY ? MONDAY : field.least, last: field.most, step: Number(step ?? 1) };
    if (from === undefined) return range;
    range.first = this.#value(field, from);
    if (to === undefined) return step === undefined ? { ...range, last: range.first } : range;
    range.last = this.#value(field, to);
    if (field === WEEKDAY && range.first === SUNDAY) range.first = 0;
    if (range.first > range.last)
      this.#refuse(`has the range '${item}', which runs backwards.\nWrite it as two ranges.`);
    return range;
  }

  #value(field: Field, text: string): number {
    const position = field.names?.indexOf(text) ?? -1;
    if (position >= 0) return position + 1;
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    return value >= field.least && value <= field.most ? value : this.#refuseValue(field, text);
  }

  #refuseValue({ noun, least, most, names }: Field, text: string): never {
    const byName = names ? `, or ${names[0]} to ${names.at(-1)}` : '';
    this.#refuse(`has '${text}' as its ${noun}.\nThe values are ${least} to ${most}${byName}.`);
  }

  #refuse(problem: string): never {
    throw new BeanweaveError('BW_INVALID_VALUE', `The cron '${this.expression}' ${problem}`);
  }
}

/** It throws a coded error for an expression that Spring would refuse, or that croner cannot be made to read. */
export function toCronerPattern(expression: string): string {
  return new Translation(expression).whole();
}
