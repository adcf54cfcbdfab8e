import t from 'tap';
import { down, fakeClock, ok, Partner, start, throwing } from './support.js';
import { installApi, registerSdk } from './telemetry.js';

t.test('a call is one measurement when it settles, in seconds, with the attributes of a span', async (t) => {
  installApi(t);
  const [read, app] = [registerSdk(t), await start(t, { metrics: {} })];
  const clock = fakeClock(t);
  const [slow] = app.begin(1);
  clock.tick(250);
  await slow.end(down);
  await app.inTurn(ok, ok, throwing(new DOMException('', 'AbortError')), throwing('text'));
  t.equal(app.partner.now(ok), 'ok');
  const { histograms, series } = await read();
  t.strictSame(series, [
    'Partner.call 2',
    'Partner.call AbortError 1',
    'Partner.call Down 1',
    'Partner.call _OTHER 1',
    'Partner.now 1',
  ]);
  const [{ descriptor, dataPoints }] = histograms;
  t.match(descriptor, { name: 'beanweave.call.duration', unit: /^s$/ });
  t.strictSame(dataPoints[0].attributes, { 'code.function.name': 'Partner.call', 'error.type': 'Down' });
  t.strictSame([dataPoints[0].value.sum, dataPoints[0].value.buckets.boundaries.includes(0.25)], [0.25, true]);
});

t.test(
  'an SDK that comes after the load gets the later calls, under a name that minifying does not change',
  async (t) => {
    installApi(t);
    const classes = { 'shop.Orders': class e extends Partner {} };
    const app = await start(t, { metrics: {} }, { type: 'shop.Orders', classes });
    await app.inTurn(ok);
    const read = registerSdk(t);
    await app.inTurn(ok);
    t.strictSame((await read()).series, ['shop.Orders.call 1']);
  },
);

t.test('a reload registers nothing twice, and a call in flight is measured once', async (t) => {
  installApi(t);
  const [read, app] = [registerSdk(t), await start(t, { metrics: {} })];
  const [inFlight] = app.begin(1);
  for (const order of [1, 2]) await app.reload('metrics', { order }).then(() => app.inTurn(ok));
  await inFlight.end();
  const { histograms, series } = await read();
  t.strictSame([histograms.length, series], [1, ['Partner.call 3']]);
});

t.test('without the API, the load says what to install', async (t) => {
  await t.rejects(start(t, { metrics: {} }), { code: 'BW_CLASS_NOT_FOUND', message: /MetricsInterceptor needs/ });
});
