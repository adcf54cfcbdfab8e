import t from 'tap';
import {
  declared,
  down,
  endAll,
  fakeClock,
  HOUR,
  LIMITED,
  ok,
  OPEN,
  settle,
  start,
  started,
  touchy,
} from './support.js';

// A number changes in the running breaker, and any other setting makes a new one.
for (const change of [{ failureRateThreshold: 60 }, { ignore: [RangeError] }, { order: 1 }]) {
  t.test(
    `a breaker keeps its window, its calls in flight and its state when ${Object.keys(change)} changes`,
    async (t) => {
      const app = await start(t, { breaker: { minimumNumberOfCalls: 9 } });
      await app.inTurn(down);
      const [inFlight] = app.begin(1);
      await app.reload('breaker', { ...change, minimumNumberOfCalls: 3 });
      await inFlight.end(down);
      t.strictSame(await app.inTurn(down, ok), ['Down', OPEN]);
      await app.reload('breaker', { failOn: [Error] });
      t.strictSame([await app.inTurn(ok), app.events], [[OPEN], ['breaker: closed > open']]);
    },
  );
}

t.test('a smaller window keeps the latest calls', async (t) => {
  const app = await start(t, { breaker: { slidingWindowSize: 4, failureRateThreshold: 100 } });
  await app.inTurn(ok, ok, ok, ok, down, down);
  await app.reload('breaker', { slidingWindowSize: 3 });
  t.strictSame(await app.inTurn(down, ok), ['Down', OPEN]);
});

t.test(
  'fewer probes than have ended do not leave the circuit half-open, and a bean may hold the breaker',
  async (t) => {
    const beans = { health: { class: Object, properties: { breaker: { ref: 'breaker' } } } };
    const app = await start(t, { breaker: touchy({ waitDurationInOpenState: 0 }) }, { beans });
    await app.inTurn(down, down, ok, ok);
    await app.reload('breaker', { permittedNumberOfCallsInHalfOpenState: 1 });
    t.equal(app.ctx.getBean('health').breaker.state, 'closed');
  },
);

t.test('a rate limit keeps its used permits, and a higher one serves those who wait', async (t) => {
  const app = await start(t, { rate: { limit: 3, period: HOUR } });
  const clock = fakeClock(t);
  await app.inTurn(ok, ok, ok);
  await app.reload('rate', { limit: 5 });
  t.strictSame(await app.inTurn(ok, ok, ok), ['ok', 'ok', LIMITED]);
  await app.reload('rate', { maxWait: HOUR });
  const waiters = app.begin(2);
  await app.reload('rate', { limit: 6 });
  await clock.tickAsync(1);
  t.equal(started(waiters), 1);
  await clock.tickAsync(HOUR);
  t.strictSame(await endAll(waiters), ['ok', 'ok']);
});

t.test('a throttle keeps its running calls and its queue', async (t) => {
  const app = await start(t, { throttle: { concurrencyLimit: 4 } });
  const [old, queued] = [app.begin(4), app.begin(1)];
  await app.reload('throttle', { concurrencyLimit: 3 });
  const later = app.begin(3);
  await old[0].end().then(settle);
  t.equal(started([...queued, ...later]), 0);
  await old[1].end().then(settle);
  t.strictSame([started(queued), started(later)], [1, 0]);
  await app.reload('throttle', { concurrencyLimit: 5 }).then(settle);
  t.equal(started(later), 2);
  await app.reload('throttle', { concurrencyLimit: 0 });
  t.strictSame(await endAll(later), ['ok', 'ok', 'BW_THROTTLED']);
});

t.test("so does one that is an advisor's inner bean", async (t) => {
  const advice = { class: 'ConcurrencyThrottleInterceptor', properties: { concurrencyLimit: 2 } };
  const beans = {
    advisor: { class: 'AspectJExpressionPointcutAdvisor', properties: { expression: 'bean(partner)', advice } },
  };
  const app = await start(t, {}, { beans });
  app.begin(2);
  advice.properties.concurrencyLimit = 3;
  await app.ctx.reload();
  t.equal(started(app.begin(3)), 1);
});

t.test('a reload that fails changes nothing, and advice that a reload adds takes its place', async (t) => {
  const app = await start(t, { ...declared('retry timeout'), rate: { limit: 1, period: HOUR } });
  await t.rejects(app.reload('rate', { limit: 5, key: '#nobody' }), { code: 'BW_UNKNOWN_VARIABLE' });
  t.strictSame(await app.inTurn(ok, ok), ['ok', LIMITED]);
  app.config.beans.rate.properties = { limit: 1, period: HOUR };
  app.config.beans.added = { class: 'CircuitBreakerInterceptor' };
  app.config.aop.advisors.unshift({ adviceRef: 'added', pointcut: 'bean(partner)' });
  await app.ctx.reload();
  t.equal(app.chain(), 'retry CircuitBreakerInterceptor rate timeout');
});
