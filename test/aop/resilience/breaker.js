import { CircuitStateChangedEvent } from 'beanweave';
import t from 'tap';
import {
  codesOf,
  counted,
  Declined,
  declined,
  Down,
  down,
  endAll,
  errorOf,
  fakeClock,
  HOUR,
  never,
  ok,
  OPEN,
  outcomeOf,
  start,
  started,
  throwing,
  touchy,
} from './support.js';

const aborted = throwing(new DOMException('called off', 'AbortError'));
const oneProbe = (more) => touchy({ permittedNumberOfCallsInHalfOpenState: 1, ...more });
const strict = (more) => touchy({ failureRateThreshold: 100, ...more });

/** The first letter of the state after each call. */
async function statesAfter(t, advice, ...works) {
  const app = await start(t, advice);
  let letters = '';
  for (const work of works) letters += await app.inTurn(work).then(() => app.state()[0]);
  return letters;
}

async function halfOpen(t, advice, options) {
  const app = await start(t, advice, options);
  const clock = fakeClock(t);
  await app.inTurn(down, down);
  clock.tick(1000);
  return { ...app, clock };
}

t.test('a circuit opens at the threshold, after the minimum of calls, by the last calls only', async (t) => {
  t.equal(await statesAfter(t, { breaker: {} }, ...Array(10).fill(down)), 'ccccccccco');
  t.equal(await statesAfter(t, { breaker: { minimumNumberOfCalls: 4 } }, down, down, ok, ok), 'ccco');
  t.equal(await statesAfter(t, { breaker: { minimumNumberOfCalls: 2 } }, ok, ok, down, down), 'ccco');
  t.equal(
    await statesAfter(t, { breaker: strict({ slidingWindowSize: 3 }) }, down, down, ok, down, down, down),
    'ccccco',
  );
});

t.test('an open circuit runs no method, says how long is left, and is not lengthened by refusals', async (t) => {
  const { partner, inTurn } = await start(t, { breaker: touchy() });
  const [clock, work] = [fakeClock(t), counted(ok)];
  await inTurn(down, down);
  clock.tick(300);
  t.match(await errorOf(partner.send('a', work)), { code: OPEN, retryAfter: 700, message: /circuit 'breaker'/ });
  clock.tick(699);
  t.throws(() => partner.now(work), { code: OPEN, retryAfter: 1 });
  clock.tick(1);
  t.strictSame([work.runs, partner.now(work)], [0, 'ok']);
});

t.test('ignored errors, aborts and refusals from inside count neither way', async (t) => {
  const breaker = strict({ ignore: [Declined], failOn: [Declined, Down] });
  t.equal(await statesAfter(t, { breaker }, down, declined, aborted, down), 'ccco');
  t.equal(await statesAfter(t, { breaker: touchy(), rate: { limit: 1, period: HOUR } }, ok, ok, ok), 'ccc');
  t.equal(await statesAfter(t, { breaker: touchy(), throttle: { concurrencyLimit: 0 } }, ok, ok), 'cc');
  const app = await start(t, { breaker: touchy() });
  for (const signal of [AbortSignal.abort(), { signal: AbortSignal.abort() }])
    await errorOf(app.partner.send(signal, down));
  t.equal(app.state(), 'closed');
});

t.test('an error that is not in failOn is a success, but a timeout inside is a failure', async (t) => {
  const breaker = strict({ failOn: [Down] });
  t.equal(await statesAfter(t, { breaker }, down, declined, down, down), 'ccco');
  t.equal(await statesAfter(t, { breaker, timeout: { timeout: 1 } }, never, never), 'co');
});

t.test('failWhen counts a result, which the caller still gets', async (t) => {
  const { inTurn } = await start(t, { breaker: strict({ failWhen: '#result >= 500' }) });
  const statuses = [503, 404, 500, 502];
  t.strictSame(await inTurn(...statuses.map((each) => () => each), ok), [...statuses, OPEN]);
});

t.test('a failWhen that fails is warned of once, and takes no result away', async (t) => {
  const app = await start(t, { breaker: touchy({ failWhen: '#result.status >= 500' }) });
  t.strictSame(
    await app.inTurn(
      () => null,
      () => null,
    ),
    [null, null],
  );
  t.strictSame([codesOf(app.warnings), app.state()], [['BW_ADVICE_REJECTED'], 'closed']);
});

t.test('only the permitted probes run, and when all have succeeded the window is empty', async (t) => {
  const app = await halfOpen(t, { breaker: touchy() });
  const calls = app.begin(4);
  await endAll(calls.slice(0, 2));
  t.strictSame(
    [started(calls), await calls[3].outcome, await app.inTurn(ok), app.state()],
    [3, OPEN, [OPEN], 'half-open'],
  );
  await calls[2].end();
  await app.inTurn(down);
  t.equal(app.state(), 'closed');
});

t.test("the probes' failure rate decides, once all have ended", async (t) => {
  const app = await halfOpen(t, { breaker: touchy() });
  t.strictSame(await app.inTurn(down, down, ok, ok), ['Down', 'Down', 'ok', OPEN]);
  app.clock.tick(1000);
  await app.inTurn(down, ok, ok);
  t.equal(app.state(), 'closed');
});

t.test('a probe that ends uncounted gives its place back', async (t) => {
  const app = await halfOpen(t, { breaker: oneProbe({ ignore: [Declined] }) });
  await app.inTurn(declined, aborted);
  t.strictSame([app.state(), await app.inTurn(ok), app.state()], ['half-open', ['ok'], 'closed']);
});

t.test('so does one that outlives a timeout round the breaker, whose late outcome is ignored', async (t) => {
  const app = await halfOpen(t, { breaker: oneProbe() }, { deadline: 50 });
  const late = outcomeOf(app.caller.call(() => new Promise((_, reject) => setTimeout(reject, 100, new Down()))));
  await app.clock.tickAsync(50);
  const [probe] = app.begin(1);
  await app.clock.tickAsync(50);
  t.strictSame([await late, app.state(), await probe.end(), app.state()], ['BW_TIMEOUT', 'half-open', 'ok', 'closed']);
});

t.test('a probe that never ends keeps its place for a minute', async (t) => {
  const app = await halfOpen(t, { breaker: oneProbe() });
  app.begin(1);
  app.clock.tick(60_000);
  t.strictSame(await app.inTurn(ok), [OPEN]);
  app.clock.tick(1);
  t.strictSame([await app.inTurn(ok), app.state()], [['ok'], 'closed']);
});

t.test('a call from an earlier state is ignored, and each change is one event', async (t) => {
  const app = await start(t, { breaker: oneProbe() });
  const clock = fakeClock(t);
  const [oldSuccess, oldFailure, ...others] = app.begin(20);
  await endAll(others, down);
  clock.tick(1000);
  const [probe] = app.begin(1);
  t.strictSame([await oldSuccess.end(), app.state()], ['ok', 'half-open']);
  await probe.end();
  t.strictSame([await oldFailure.end(down), await app.inTurn(down), app.state()], ['Down', ['Down'], 'closed']);
  t.strictSame(app.events, ['breaker: closed > open', 'breaker: open > half-open', 'breaker: half-open > closed']);
});

t.test('a listener can name the event, and one that throws does not fail the call', async (t) => {
  const heard = [];
  const alarm = { export: { ring: (event) => heard.push(event) && declined() } };
  const more = { listeners: [{ ref: 'alarm', method: 'ring', event: 'CircuitStateChangedEvent' }] };
  const app = await start(t, { breaker: touchy() }, { beans: { alarm }, more });
  t.strictSame(await app.inTurn(down, down), ['Down', 'Down']);
  t.strictSame(heard, [new CircuitStateChangedEvent('breaker', 'closed', 'open')]);
  t.strictSame(codesOf(app.warnings), ['BW_LISTENER_FAILED']);
});
