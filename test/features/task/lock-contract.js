// What both locks promise. `store` has `connect(t, url)`, which gives the bean properties of one replica's lock.
import { setTimeout as sleep } from 'node:timers/promises';
import { loadContext } from 'beanweave';
import { relay } from '../../support/redis.js';
import { classWith, codesOf, fakeClock, gate, HOUR, isPending, turn } from './support.js';

// Taken before a test fakes it.
const { setTimeout: realTimeout } = globalThis;
const pause = () => new Promise((resolve) => realTimeout(resolve, 5));
const LEASE = 600;
let jobs = 0;

export async function until(holds) {
  while (!(await holds())) await pause();
}

export function lockContract(t, { Lock, url, connect }) {
  const lockOn = async (t, options, at = url) => new Lock({ ...(await connect(t, at)), ...options });
  const never = () => t.fail('the lease was lost');

  /** A context with a client of its own, whose job is the method `run` of the bean `name`. */
  async function replica(t, name, run, schedule, { at = url, ...settings } = {}) {
    const warnings = [];
    const properties = { ...(await connect(t, at)), ...settings };
    const beans = { [name]: { class: classWith({ run }) }, lock: { class: Lock.name, properties } };
    const scheduled = [{ ref: name, method: 'run', lock: 'lock', ...schedule }];
    const ctx = await loadContext({ beans, scheduled }, { onWarning: (warning) => warnings.push(warning) });
    t.teardown(() => ctx.close());
    return Object.assign(ctx, { warnings });
  }

  t.test('it needs no set-up, and of several that ask at once, one gets the job', async (t) => {
    const locks = await Promise.all([1, 2, 3, 4].map(() => lockOn(t)));
    const held = await Promise.all(locks.map((lock) => lock.acquire('first.run', undefined, never)));
    t.equal(held.filter(Boolean).length, 1);
    await held.find(Boolean).release();
    t.ok(await locks[0].acquire('first.run', undefined, never), 'and once it is released, another can');
  });

  t.test('an instant runs once, however short the job and however late a replica', async (t) => {
    const [lock, now] = [await lockOn(t), Date.now()];
    const runs = async (job, instant, using = lock) => {
      const held = await using.acquire(job, instant, never);
      await held?.release();
      return held !== undefined;
    };
    const outcomes = [];
    for (const instant of [now, now, now + 1000, undefined, now + 1000, now])
      outcomes.push(await runs('a.run', instant));
    t.strictSame(outcomes, [true, false, true, true, false, false]);
    t.ok(await runs('a.other', now), 'jobs are told apart by method');
    t.ok(await runs('b.run', now), 'and by bean');
    t.ok(await runs('a.run', now, await lockOn(t, { prefix: 'shop:' })), 'and services by prefix');
    await runs('c.run', now + 1000 * HOUR);
    t.ok(await runs('c.run', now), "a replica's wrong clock does not block the job until its time");
  });

  t.test('replicas share out the instants of a cron', async (t) => {
    const [name, seconds] = [`job${jobs++}`, []];
    const properties = await Promise.all([1, 2, 3].map(() => connect(t, url)));
    const clock = fakeClock(t);
    const Job = classWith({ run: () => seconds.push(new Date().getUTCSeconds()) });
    const configOf = (each) => ({
      beans: { [name]: { class: Job }, lock: { class: Lock.name, properties: each } },
      scheduled: [{ ref: name, method: 'run', cron: '* * * * * *', lock: 'lock' }],
    });
    const contexts = await Promise.all(properties.map((each) => loadContext(configOf(each))));
    // A replica that has finished with an instant waits for the next one with a timer that is due in half a second.
    const waiting = () =>
      [...(clock.timers?.values?.() ?? Object.values(clock.timers))].filter(
        ({ callAt }) => callAt === clock.now + 1000,
      );
    clock.tick(500);
    for (let instants = 0; instants < 3; instants++) {
      if (instants > 0) clock.tick(1000);
      await until(() => waiting().length === 3);
    }
    await Promise.all(contexts.map((ctx) => ctx.close()));
    t.strictSame(seconds, [1, 2, 3]);
  });

  t.test('a live holder keeps its job past the lease, and a silent one loses it and is told', async (t) => {
    const [wire, lost] = [await relay(t, url), gate()];
    const [holder, rival] = [await lockOn(t, { lease: 2 * LEASE }, wire.url), await lockOn(t)];
    const held = await holder.acquire('long.run', undefined, lost.open);
    await sleep(3 * LEASE);
    t.notOk(await rival.acquire('long.run', undefined, never));
    wire.silence();
    await until(() => rival.acquire('long.run', undefined, never));
    await lost;
    wire.mend();
    await held.release();
    t.notOk(await holder.acquire('long.run', undefined, never), "its late release leaves the next holder's lock alone");
  });

  for (const fault of ['cut', 'silence']) {
    t.test(`a store that fails (${fault}) has runs skipped with a warning, until it is back`, async (t) => {
      const wire = await relay(t, url);
      let runs = 0;
      const run = () => ++runs === 1 && wire[fault]();
      const ctx = await replica(t, `job${jobs++}`, run, { fixedDelay: 20 }, { at: wire.url, lease: LEASE / 2 });
      await until(() => runs > 0 && codesOf(ctx.warnings).includes('BW_TASK_SKIPPED'));
      t.equal(runs, 1);
      wire.mend();
      await until(() => runs > 1);
      await ctx.close();
    });
  }

  t.test('close() does not wait for a silent store, and a lock that is granted later is given back', async (t) => {
    const [wire, name] = [await relay(t, url), `job${jobs++}`];
    const rival = await lockOn(t);
    const ctx = await replica(t, name, t.fail, { fixedDelay: HOUR, initialDelay: 50 }, { at: wire.url, lease: HOUR });
    const { trips } = wire;
    wire.silence();
    await until(() => wire.trips > trips);
    t.notOk(await isPending(ctx.close()));
    wire.mend();
    await until(() => wire.trips > trips + 1);
    await turn();
    await until(() => rival.acquire(`${name}.run`, undefined, never));
  });
}
