import { RateLimitInterceptor } from 'beanweave';
import t from 'tap';
import { proxyOf } from '../lifetime/support.js';
import { counted, down, endAll, errorOf, fakeClock, HOUR, LIMITED, ok, outcomeOf, start, started } from './support.js';

const onSend = { methods: { rate: 'send' } };

t.test('one limit covers all methods, a failed call uses a permit, and a refused one does not', async (t) => {
  const { partner, inTurn } = await start(t, { rate: { limit: 2, period: 1000 } });
  const [clock, work] = [fakeClock(t), counted(ok)];
  t.strictSame([await inTurn(down), partner.now(ok)], [['Down'], 'ok']);
  clock.tick(400);
  t.match(await errorOf(partner.send('a', work)), { code: LIMITED, retryAfter: 600 });
  t.strictSame(await inTurn(work, work, work), [LIMITED, LIMITED, LIMITED]);
  clock.tick(600);
  t.strictSame([work.runs, await inTurn(ok, ok, ok)], [0, ['ok', 'ok', LIMITED]]);
});

t.test('each key has its own limit, by its value', async (t) => {
  const { partner } = await start(t, { rate: { limit: 1, period: HOUR, key: '#tenant' } }, onSend);
  const send = (keys) => Promise.all(keys.map((key) => outcomeOf(partner.send(key))));
  const long = 'x'.repeat(500);
  const keys = () => ['a', 7, '', undefined, ['a', 'b'], 'a,b', new Date(1), new Date(2), `${long}1`, `${long}2`];
  t.strictSame(await send(keys()), keys().map(ok));
  t.strictSame(
    await send(keys()),
    keys().map(() => LIMITED),
  );
  t.strictSame(await send(['7', { id: 1 }]), [LIMITED, 'BW_INVALID_VALUE']);
});

t.test('calls wait in order of arrival, and one whose turn is beyond maxWait is refused', async (t) => {
  const { partner } = await start(t, { rate: { limit: 2, period: 100, maxWait: 200 } });
  const [clock, seen] = [fakeClock(t), []];
  const calls = [...'abcdefg'].map((name) => errorOf(partner.call(() => seen.push(`${name} ${clock.now}`))));
  t.match(await calls[6], { code: LIMITED, retryAfter: 100 });
  t.throws(() => partner.now(ok), { code: LIMITED }, 'a synchronous method does not wait');
  await clock.tickAsync(200);
  t.strictSame([seen, clock.countTimers()], [['a 0', 'b 0', 'c 100', 'd 100', 'e 200', 'f 200'], 0]);
});

t.test('a waiter that times out or is aborted never runs, and uses no permit', async (t) => {
  const app = await start(t, { rate: { limit: 1, period: 100, maxWait: HOUR } }, { deadline: 20 });
  const [clock, work, controller] = [fakeClock(t), counted(ok), new AbortController()];
  const calls = [
    app.partner.call(ok),
    app.caller.call(work),
    app.partner.send(controller.signal, work),
    app.partner.call(() => clock.now),
  ];
  const outcomes = Promise.all(calls.map(outcomeOf));
  controller.abort(new RangeError());
  await clock.tickAsync(100);
  t.strictSame([await outcomes, work.runs], [['ok', 'BW_TIMEOUT', 'RangeError', 100], 0]);
});

t.test('closing the context ends the wait, and leaves no timer', async (t) => {
  const { ctx, inTurn, begin } = await start(t, { rate: { limit: 1, period: HOUR, maxWait: HOUR } });
  const clock = fakeClock(t);
  await inTurn(ok);
  const [waiter] = begin(1);
  await ctx.close();
  t.strictSame([await waiter.outcome, clock.countTimers()], ['BW_CONTEXT_CLOSED', 0]);
});

t.test('100,000 keys are held, and one in constant use is not forgotten', async (t) => {
  const proxy = proxyOf({ visit: ok }, new RateLimitInterceptor({ limit: 1, period: HOUR, key: '#p0' }));
  for (const key of ['idle', 'busy']) proxy.visit(key);
  for (let visitor = 1; visitor <= 120_000; visitor++) {
    proxy.visit(visitor);
    if (visitor % 40_000 === 0) t.throws(() => proxy.visit('busy'), { code: LIMITED });
  }
  t.equal(proxy.visit('idle'), 'ok');
});

t.test("maxQueue bounds a throttle's queue, and by default nothing does", async (t) => {
  for (const [maxQueue, passing] of [
    [0, 2],
    [3, 5],
    [undefined, 9],
  ]) {
    const app = await start(t, { throttle: { concurrencyLimit: 2, ...(maxQueue >= 0 && { maxQueue }) } });
    const calls = app.begin(9);
    t.equal(started(calls), 2);
    t.strictSame(
      await endAll(calls),
      calls.map((_, at) => (at < passing ? 'ok' : 'BW_THROTTLED')),
    );
  }
});

t.test('a waiter that times out frees its place in the queue', async (t) => {
  const app = await start(t, { throttle: { concurrencyLimit: 1, maxQueue: 1 } }, { deadline: 1 });
  const first = app.begin(1);
  t.equal(await outcomeOf(app.caller.call(ok)), 'BW_TIMEOUT');
  t.strictSame(await endAll([...app.begin(1), ...first]), ['ok', 'ok']);
});
