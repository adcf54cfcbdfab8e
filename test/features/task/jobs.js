import { defineInterface } from 'beanweave';
import t from 'tap';
import { classWith, codesOf, DAY, fakeClock, fileOf, gate, HOUR, isPending, load, loadJob } from './support.js';

/** The seconds at which a job begins that takes three. */
async function starts(t, schedule, during) {
  const [clock, log] = [fakeClock(t), []];
  const run = () => {
    log.push(clock.seconds());
    return clock.wait(3000);
  };
  await loadJob(t, run, schedule);
  await clock.tickAsync(during);
  return log;
}

t.test('a fixed rate counts from start to start, and begins at once', async (t) => {
  t.strictSame(await starts(t, { fixedRate: 10_000 }, 35_000), [0, 10, 20, 30]);
});

t.test('a fixed delay counts from end to start, and begins after the initial delay', async (t) => {
  t.strictSame(await starts(t, { fixedDelay: 10_000, initialDelay: 5000 }, 35_000), [5, 18, 31]);
});

t.test('a delay may be longer than a timer can be', async (t) => {
  const days = (await starts(t, { initialDelay: 30 * DAY, fixedRate: 40 * DAY }, 71 * DAY)).map((at) => at / 86_400);
  t.strictSame(days, [30, 70]);
});

for (const [schedule, madeUp] of [
  [{ cron: '*/10 * * * * *' }, 0],
  [{ fixedRate: 10_000, initialDelay: 9500 }, 1],
]) {
  const [kind] = Object.keys(schedule);
  t.test(`${kind}: a long run is not overlapped, and no burst follows it`, async (t) => {
    const [clock, done] = [fakeClock(t), gate()];
    let runs = 0;
    await loadJob(t, () => ++runs && done, schedule);
    await clock.tickAsync(65_000);
    t.equal(runs, 1);
    done.open();
    await clock.tickAsync(1000);
    t.equal(runs, 1 + madeUp);
    await clock.tickAsync(20_000);
    t.equal(runs, 3 + madeUp);
  });

  t.test(`${kind}: one run makes up for a stall`, async (t) => {
    const clock = fakeClock(t);
    let runs = 0;
    await loadJob(t, () => runs++, schedule);
    clock.jump(305_000);
    await clock.tickAsync(1000);
    t.equal(runs, 1);
    await clock.tickAsync(30_000);
    t.equal(runs, 4);
  });
}

t.test('a cron follows a clock that is set, and never runs an instant twice', async (t) => {
  const [clock, hours] = [fakeClock(t), []];
  await loadJob(t, () => hours.push(new Date().getUTCHours()), { cron: '0 0 6,7 * * *', zone: 'UTC' });
  clock.setSystemTime(new Date('2027-01-04T05:59:30Z'));
  await clock.tickAsync(90_000);
  t.strictSame(hours, [6]);
  clock.setSystemTime(new Date('2027-01-04T05:59:30Z'));
  await clock.tickAsync(1.5 * HOUR);
  t.strictSame(hours, [6, 7]);
});

t.test('a fixed rate goes on when the clock is set back', async (t) => {
  const clock = fakeClock(t);
  let runs = 0;
  await loadJob(t, () => runs++, { fixedRate: 1000, initialDelay: 1000 });
  clock.setSystemTime(clock.now - HOUR);
  await clock.tickAsync(3500);
  t.equal(runs, 3);
});

t.test('two schedules of one method take turns', async (t) => {
  const [clock, log] = [fakeClock(t), []];
  const run = () => log.push(clock.seconds()) && clock.wait(3000);
  const scheduled = [
    { ref: 'job', method: 'run', fixedRate: HOUR },
    { ref: 'other', method: 'run', fixedRate: HOUR, initialDelay: 1000 },
  ];
  await load(t, { beans: { job: { class: classWith({ run }) } }, aliases: { other: 'job' }, scheduled });
  await clock.tickAsync(10_000);
  t.strictSame(log, [0, 3]);
});

t.test('each failure is a warning, and the schedule goes on', async (t) => {
  const [clock, failure] = [fakeClock(t), new Error('no luck')];
  let runs = 0;
  const run = () => {
    if (runs++ % 2) return Promise.reject(failure);
    throw failure;
  };
  const { warnings } = await loadJob(t, run, { fixedDelay: 1000 });
  await clock.tickAsync(3500);
  t.strictSame(codesOf(warnings), Array(4).fill('BW_TASK_FAILED'));
  t.match(warnings[0], { message: "The job 'job.run' failed: no luck", bean: 'job', path: 'scheduled[0]' });
  t.equal(warnings[1].cause, failure);
});

t.test('jobs start after the phases and the beans before them, and a running one is waited for', async (t) => {
  const [clock, done, log] = [fakeClock(t), gate(), []];
  const part = (name, lifecycle) => {
    const steps = { start: () => log.push(`start ${name}`), stop: () => log.push(`stop ${name}`) };
    return { class: classWith(steps), lifecycle };
  };
  const Jobs = classWith({
    slow: () => log.push('slow') && done.then(() => log.push('slow ended')),
    quick: () => log.push('quick'),
  });
  const ctx = await load(t, {
    beans: { jobs: { class: Jobs }, late: part('late', true), early: part('early', { phase: 1 }) },
    scheduled: [
      { ref: 'jobs', method: 'slow', fixedRate: 10 },
      { ref: 'jobs', method: 'quick', fixedRate: 10, initialDelay: 50 },
    ],
  });
  await clock.tickAsync(20);
  const closing = ctx.close();
  await clock.tickAsync(1000);
  t.ok(await isPending(closing));
  done.open();
  await closing;
  t.strictSame(log, ['start early', 'start late', 'slow', 'slow ended', 'stop late', 'stop early']);
  t.equal(clock.countTimers(), 0);
});

t.test('stop() pauses the jobs, start() resumes them, and autoStart: false holds them back', async (t) => {
  const [clock, minutes] = [fakeClock(t), []];
  const run = () => minutes.push(new Date().getUTCMinutes());
  const ctx = await loadJob(t, run, { cron: '0 * * * * *' }, {}, { autoStart: false });
  for (const step of ['start', 'stop', 'start', 'close', 'close']) {
    await clock.tickAsync(120_000);
    await ctx[step]();
  }
  t.strictSame(minutes, [3, 4, 7, 8]);
});

t.test('a job that outlasts the grace period is named, and is not overlapped after a restart', async (t) => {
  const [clock, done] = [fakeClock(t), gate()];
  let runs = 0;
  const ctx = await loadJob(t, () => ++runs && done, { fixedRate: 1000 }, {}, { gracePeriod: 5000 });
  await clock.tickAsync(10);
  await Promise.all([ctx.stop(), clock.tickAsync(5000)]);
  t.match(ctx.warnings, [{ code: 'BW_CUT_SHORT', message: "cut short the job 'job.run'." }]);
  await ctx.start();
  await clock.tickAsync(5000);
  t.equal(runs, 1);
  done.open();
  await clock.tickAsync(0);
  t.ok(runs > 1);
});

t.test('with a scope, each run has its own beans, which are destroyed when it ends', async (t) => {
  const [clock, log] = [fakeClock(t), []];
  const Unit = classWith({
    open: () => log.push('open'),
    shut: () => log.push('shut'),
    async run() {
      await clock.wait(100);
      log.push(ctx.getBean('unit') === this);
    },
  });
  const ctx = await load(t, {
    beans: { unit: { class: Unit, scope: 'request', initMethod: 'open', destroyMethod: 'shut' } },
    scheduled: [{ ref: 'unit', method: 'run', fixedRate: 1000, scope: 'request' }],
  });
  await clock.tickAsync(1500);
  t.strictSame(log, ['open', true, 'shut', 'open', true, 'shut']);
});

t.test('a job inherits no scope from whoever starts the context', async (t) => {
  const [clock, done] = [fakeClock(t), gate()];
  const unit = { class: classWith({}), scope: 'request' };
  const ctx = await loadJob(t, () => ctx.getBean('unit'), { fixedRate: HOUR }, { unit }, { autoStart: false });
  const request = ctx.runInScope('request', () => ctx.start().then(() => done));
  await clock.tickAsync(10);
  done.open();
  await request;
  t.equal(ctx.warnings[0].cause.code, 'BW_SCOPE_NOT_ACTIVE');
});

t.test('a job is called through its advice', async (t) => {
  const [clock, log] = [fakeClock(t), []];
  const job = (name) => ({ class: classWith({ run: () => log.push(name) }) });
  const Hidden = classWith({ run: () => log.push('hidden'), shown() {} });
  Hidden.interfaces = [defineInterface('jobs.Shown', ['shown'])];
  await load(t, {
    beans: {
      advice: { class: classWith({ invoke: (call) => log.push('advice') && call.proceed() }) },
      matched: job('matched'),
      target: job('target'),
      proxy: { class: 'ProxyFactoryBean', properties: { target: { ref: 'target' }, interceptorNames: 'advice' } },
      hidden: { class: Hidden },
    },
    aop: { advisors: [{ adviceRef: 'advice', pointcut: 'bean(matched) || execution(* shown())' }] },
    scheduled: ['matched', 'target', 'hidden'].map((ref, at) => ({
      ref,
      method: 'run',
      fixedRate: HOUR,
      initialDelay: at,
    })),
  });
  await clock.tickAsync(10);
  t.strictSame(log, ['advice', 'matched', 'advice', 'target', 'hidden']);
});

t.test('a scheduler bounds how many jobs run at once, and one that waits does not begin after a stop', async (t) => {
  const [clock, gates, log] = [fakeClock(t), [gate(), gate()], []];
  const names = ['a', 'b', 'c', 'd'];
  const Job = classWith(Object.fromEntries(names.map((name) => [name, () => gates[Number(log.push(name) > 1)]])));
  const jobs = names.map((method) => `<task:scheduled ref="job" method="${method}" fixed-delay="60000"/>`);
  const file = fileOf(`<bean id="job" class="Job"/><task:scheduler id="two" pool-size="2"/>
    <task:scheduled-tasks scheduler="two">${jobs.join('')}</task:scheduled-tasks>`);
  const ctx = await load(t, file, { classes: { Job } });
  await clock.tickAsync(1000);
  t.strictSame(log, ['a', 'b']);
  gates[0].open();
  await clock.tickAsync(1000);
  t.strictSame(log, ['a', 'b', 'c']);
  const stopping = ctx.stop();
  await clock.tickAsync(0);
  gates[1].open();
  await stopping;
  t.strictSame(log, ['a', 'b', 'c']);
});

t.test('a faked lock holds nothing back', async (t) => {
  const clock = fakeClock(t);
  let runs = 0;
  const beans = { lock: { class: 'RedisTaskLock' } };
  await loadJob(t, () => runs++, { fixedRate: HOUR, lock: 'lock' }, beans, { fakes: { lock: {} } });
  await clock.tickAsync(10);
  t.equal(runs, 1);
});
