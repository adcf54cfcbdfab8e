import fc from 'fast-check';
import t from 'tap';
import { Calendar, zoneNamed } from '../../../dist/features/task/cron/calendar.js';
import { DAY, fakeClock, HOUR, loadJob, MINUTE } from './support.js';

const DAYS_OF_A_LEAP_YEAR = Array.from({ length: 366 }, (_, at) => new Date(Date.UTC(2028, 0, 1 + at)));

function runsOf(cron, from, count, zone = 'UTC') {
  const calendar = new Calendar(cron, zoneNamed(zone));
  let time = Date.parse(from);
  return Array.from({ length: count }, () => new Date((time = calendar.after(time))).toISOString().slice(0, 16));
}

t.test("a cron's days are those of today's Spring", async (t) => {
  // The first of January 2027 is a Friday.
  for (const [cron, days] of [
    ['0 0 0 L * *', '01-31 02-28 03-31'],
    ['0 0 0 15,L * *', '01-15 01-31 02-15'],
    ['0 0 0 LW * *', '01-29 02-26 03-31'],
    ['0 0 0 1W * *', '02-01 03-01 04-01 05-03'],
    ['0 0 0 * * 5L', '01-29 02-26 03-26'],
    ['0 0 0 ? * FRIL', '01-29 02-26 03-26'],
    ['0 0 0 ? * 7L', '01-31 02-28 03-28'],
    ['0 0 0 ? * 5#2', '01-08 02-12 03-12'],
    ['0 0 0 ? * sun#5', '01-31 05-30 08-29'],
    ['0 0 0 * * */2', '01-03 01-04 01-06 01-08'],
    ['0 0 0 * * 1/2', '01-03 01-04 01-06 01-08'],
    ['0 0 0 * * 0/2', '01-02 01-03 01-05 01-07'],
    ['0 0 0 * * SAT-SUN', '01-02 01-03 01-09'],
    ['0 0 0 * * SUN-TUE', '01-03 01-04 01-05 01-10'],
    ['0 0 0 */10 * *', '01-11 01-21 01-31 02-01'],
    ['0 0 0 13 * FRI', '08-13'],
    ['0 0 0 */2 * MON', '01-11 01-25 02-01'],
    ['0  0 0 1 feb-apr/2 ?', '02-01 04-01'],
    ['@daily', '01-02 01-03'],
    ['@weekly', '01-03 01-10'],
    ['@MONTHLY', '02-01 03-01'],
  ]) {
    const expected = days.split(' ').map((day) => `2027-${day}T00:00`);
    t.strictSame(runsOf(cron, '2027-01-01T00:00:00.500Z', expected.length), expected, cron);
  }
});

t.test('any list of ranges and steps runs when a plain search of the calendar says so', async (t) => {
  const field = (least, most, starFrom = least) => {
    const value = fc.integer({ min: least, max: most });
    const step = fc.integer({ min: 1, max: most + 3 });
    const item = (text, first, last, by = 1) => ({
      text,
      has: (n) => n >= first && n <= last && (n - first) % by === 0,
    });
    // A range that starts with 7 as a day of the week starts on the Sunday before.
    const range = fc.tuple(value, value).map((ends) => ends.sort((a, b) => a - b));
    const start = (first) => (starFrom !== least && first === 7 ? 0 : first);
    const items = fc.oneof(
      value.map((only) => item(`${only}`, only, only)),
      step.map((by) => item(`*/${by}`, starFrom, most, by)),
      fc.tuple(value, step).map(([first, by]) => item(`${first}/${by}`, first, most, by)),
      range.map(([first, last]) => item(`${first}-${last}`, start(first), last)),
      fc.tuple(range, step).map(([[first, last], by]) => item(`${first}-${last}/${by}`, start(first), last, by)),
    );
    return fc
      .oneof(fc.constant([item('*', least, most)]), fc.array(items, { minLength: 1, maxLength: 3 }))
      .map((all) => ({ text: all.map(({ text }) => text).join(), has: (n) => all.some(({ has }) => has(n)) }));
  };
  const crons = fc.tuple(field(0, 59), field(0, 59), field(0, 23), field(1, 31), field(1, 12), field(0, 7, 1));
  const search = ([second, minute, hour, day, month, weekday], from) => {
    for (let time = from + 1000; ;) {
      const date = new Date(time);
      const isWeekday = weekday.has(date.getUTCDay()) || (date.getUTCDay() === 0 && weekday.has(7));
      const skip = (unit) => (time += unit - (time % unit));
      if (!isWeekday || !day.has(date.getUTCDate()) || !month.has(date.getUTCMonth() + 1)) skip(DAY);
      else if (!hour.has(date.getUTCHours())) skip(HOUR);
      else if (!minute.has(date.getUTCMinutes())) skip(MINUTE);
      else if (!second.has(date.getUTCSeconds())) skip(1000);
      else return time;
    }
  };
  const starts = fc.integer({ min: 1.8e9, max: 1.9e9 }).map((seconds) => seconds * 1000);
  const wrong = fc.sample(fc.tuple(crons, starts), { seed: 1, numRuns: 400 }).flatMap(([fields, from]) => {
    const cron = fields.map(({ text }) => text).join(' ');
    const [, , , day, month] = fields;
    const hasDate = (date) => day.has(date.getUTCDate()) && month.has(date.getUTCMonth() + 1);
    if (!DAYS_OF_A_LEAP_YEAR.some(hasDate)) return [];
    const calendar = new Calendar(cron, { utcOffset: 0 });
    const first = search(fields, from);
    return calendar.after(from) === first && calendar.after(first) === search(fields, first) ? [] : cron;
  });
  t.strictSame(wrong, []);
});

t.test('on a daylight-saving night, a set time runs once and a step keeps its pace', async (t) => {
  const inBerlin = (cron, from, count) => runsOf(cron, from, count, 'Europe/Berlin');
  t.match(inBerlin('0 30 2 * * *', '2027-03-27T12:00Z', 2), [/^2027-03-28T01:[03]0/, '2027-03-29T00:30']);
  t.strictSame(inBerlin('0 30 2 * * *', '2027-10-30T12:00Z', 2), ['2027-10-31T00:30', '2027-11-01T01:30']);
  t.strictSame(inBerlin('0 30 2,14 * * *', '2027-10-31T00:00Z', 2), ['2027-10-31T00:30', '2027-10-31T13:30']);
  t.strictSame(inBerlin('0 30 2 * * *', '2027-10-31T01:10Z', 1), ['2027-11-01T01:30'], 'also after a restart');
  for (const night of ['2027-03-28', '2027-10-31']) {
    const expected = ['00:30', '01:00', '01:30', '02:00'].map((time) => `${night}T${time}`);
    t.strictSame(inBerlin('0 */30 * * * *', `${night}T00:00Z`, 4), expected);
  }
});

t.test("a zone may be a fixed offset, in Java's forms", async (t) => {
  t.strictSame(runsOf('0 0 8 * * *', '2027-01-01T01:00Z', 1, 'GMT+8'), ['2027-01-02T00:00']);
  t.strictSame(runsOf('0 0 8 * * *', '2027-01-01T01:00Z', 1, '-03:30'), ['2027-01-01T11:30']);
});

t.test('a daily job runs once on each daylight-saving night', async (t) => {
  for (const from of ['2027-03-27T23:00Z', '2027-10-30T23:00Z']) {
    await t.test(from, async (t) => {
      const clock = fakeClock(t, from);
      let runs = 0;
      await loadJob(t, () => runs++, { cron: '0 30 2 * * *', zone: 'Europe/Berlin' });
      await clock.tickAsync(5 * HOUR);
      t.equal(runs, 1);
    });
  }
});

t.test('what cannot be read as Spring reads it is refused', async (t) => {
  for (const [cron, message, code = 'BW_INVALID_VALUE'] of [
    ['30 2 * * *', "has five fields, and needs six.\nThe first is the second: '0 30 2 * * *'."],
    ['0 0 0 * * * 2027', 'needs six fields'],
    ['@reboot', 'needs six fields'],
    ['0 30 24 * * *', "has '24' as its hour.\nThe values are 0 to 23."],
    ['0 0 0 0 * *', "has '0' as its day of the month"],
    ['0 0 0 * * MOM', "has 'MOM' as its day of the week.\nThe values are 0 to 7, or MON to SUN."],
    ['0 0 0 * * +MON', "has '+MON' as its day of the week"],
    ['0 0 0 * * L', "has 'L' as its day of the week"],
    ['0 0 0 * * 5#6', "has '5#6' as its day of the week"],
    ['? 0 0 * * *', "has '?' as its second"],
    ['0 1,,2 0 * * *', "has '' as its minute"],
    ['0 */0 * * * *', 'has a step of 0'],
    ['0 0 22-2 * * *', "has the range '22-2', which runs backwards"],
    ['0 0 0 30 2 *', 'never runs'],
    ['0 0 0 L-3 * *', "has 'L-3', which is not supported", 'BW_UNSUPPORTED'],
    ['0 0 0 31W * *', "has '31W', which is not supported", 'BW_UNSUPPORTED'],
  ]) {
    t.throws(() => new Calendar(cron, {}), { code, message: `The cron '${cron}' ${message}` }, cron);
  }
});
