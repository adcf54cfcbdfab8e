// A quick path is invisible: over random configurations, odd instances and reloads, every way of getting a bean has to
// agree with the first instance of a new context, and with `explain`. ways.js says how to add one.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, promisify } from 'node:util';
import t from 'tap';
import './alike-beans.js';
import { play, playFirst } from './play.js';
import { PLAIN, SCENARIOS } from './scenarios.js';
import { PROCESSES, WAYS } from './ways.js';

const [[usualWay, usualLoad], ...otherWays] = Object.entries(WAYS);

async function playsOfProcess(flags) {
  const script = fileURLToPath(new URL('print-plays.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, script], { maxBuffer: 2 ** 30 });
  return JSON.parse(stdout);
}

async function playsOf(load) {
  const plays = [];
  for (const scenario of SCENARIOS) plays.push(await play(scenario, load));
  return plays;
}

const firsts = new Map();

async function firstOf(wiring, advice, lookup) {
  const key = JSON.stringify([wiring, advice, lookup]);
  if (!firsts.has(key)) firsts.set(key, JSON.parse(JSON.stringify(await playFirst(wiring, advice, lookup))));
  return firsts.get(key);
}

/** Each comparison is [what was seen, what was expected, where]. The first few that differ are shown. */
function checkAll(t, comparisons) {
  const differing = comparisons.filter(([seen, expected]) => !isDeepStrictEqual(seen, expected));
  for (const [seen, expected, where] of differing.slice(0, 5)) t.strictSame(seen, expected, JSON.stringify(where));
  t.equal(differing.length, 0, `${comparisons.length} comparisons`);
}

/** Pairs of what the entry has and what a new context gives. */
async function pairsFor({ wiring }, entry, hasWarned) {
  const { advice, lookup, held } = entry;
  const { seen, explained } = await firstOf(wiring, advice, lookup ?? held ?? PLAIN);
  // An instance with no proxy is out of a reload's reach, and then a reload has to have said so.
  const isExcused = (held || entry.isMidway) && hasWarned && !wiring.isReloadable;
  if (isExcused) return [];
  if (lookup) return [[entry.seen, seen]];
  if (held) return [[entry.calls, seen.calls]];
  const passed = seen.calls.run.filter((event) => event.endsWith(' job.run')).map((event) => event.split(' ')[0]);
  return [entry.explained, explained].map((listed) => [listed, passed]);
}

const usualPlays = await playsOf(usualLoad);

t.test(`each instance ${usualWay} is like the first of a new context, and like its explanation`, async (t) => {
  const comparisons = [];
  for (const [number, scenario] of SCENARIOS.entries()) {
    let hasWarned = false;
    for (const [at, entry] of usualPlays[number].entries()) {
      const { lookup, held, advice, reload } = entry;
      hasWarned ||= reload?.hasWarned;
      const where = { number, at, ...scenario.wiring, advice, lookup, held };
      for (const pair of reload ? [] : await pairsFor(scenario, entry, hasWarned)) comparisons.push([...pair, where]);
    }
  }
  checkAll(t, comparisons);
});

t.test('the scenarios reach what they are meant to', async (t) => {
  const entries = usualPlays.flat();
  t.ok(
    entries.some(({ reload, isMidway }) => reload && isMidway && !reload.refusal),
    'a reload lands while a bean is made',
  );
  t.ok(
    entries.some(({ seen }) => seen?.calls?.erase?.length > 1),
    'an odd instance is advised',
  );
  t.ok(
    entries.some(({ seen }) => seen?.inspection?.passed?.includes('added')),
    'a proxy is given further advice',
  );
  t.ok(
    entries.some(({ seen }) => seen?.failure?.startsWith('BW_ASYNC_BEAN')),
    'an instance has to wait',
  );
});

function compareWithUsual(t, plays) {
  const comparisons = usualPlays.flatMap((entries, number) =>
    entries.map((entry, at) => [plays[number][at], entry, { number, at, ...SCENARIOS[number].wiring }]),
  );
  checkAll(t, comparisons);
}

for (const [name, load] of otherWays)
  t.test(`a run ${name} agrees`, async (t) => compareWithUsual(t, await playsOf(load)));

for (const [name, flags] of Object.entries(PROCESSES))
  t.test(`${name} agrees`, async (t) => compareWithUsual(t, await playsOfProcess(flags)));
