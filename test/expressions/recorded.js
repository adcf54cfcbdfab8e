// recorded.json has what Spring 4.3.30 gave for each value, and no result where it refused one. The cases are
// model-written, but for the group `nested`, which comes from a seeded generator.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { classes, gives, refusalOf } from './support.js';

const { refused, ...groups } = JSON.parse(readFileSync(new URL('recorded.json', import.meta.url), 'utf8'));
const nameOf = (type) => Object.keys(classes).find((name) => classes[name] === type);

function inRecordedForm(value) {
  if (typeof value === 'function') return { class: nameOf(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(inRecordedForm);
  if (nameOf(value.constructor)) return { instance: nameOf(value.constructor) };
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return { map: Object.fromEntries(entries.map(([key, each]) => [key, inRecordedForm(each)])) };
}

for (const [group, rows] of Object.entries(groups))
  t.test(`as in Spring: ${group}`, (t) => gives(t, rows, {}, inRecordedForm));

t.test('what Spring refuses fails the load, also for a lazy bean', async (t) => {
  for (const [value] of refused) t.match((await refusalOf(value)).code, /^BW_/, value);
});
