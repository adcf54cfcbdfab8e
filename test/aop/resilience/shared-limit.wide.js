import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { CLIENTS, connect, OLDER_CLIENTS, relay, startRedis } from '../../support/redis.js';
import { codesOf, counted, errorOf, HOUR, LIMITED, ok, outcomeOf, start } from './support.js';

const server = await startRedis(t);
const admin = await connect(t, 'ioredis', server.url);
t.beforeEach(() => admin.flushall());

async function replica(t, library, settings, { url = server.url, ...options } = {}) {
  const beans = { redis: { export: await connect(t, library, url) } };
  return start(t, { rate: { period: HOUR, key: '#p0', client: { ref: 'redis' }, ...settings } }, { beans, ...options });
}

const send = ({ partner }, key) => outcomeOf(partner.send(key));

async function until(holds) {
  while (!(await holds())) await sleep(10);
}

for (const library of [...CLIENTS, ...OLDER_CLIENTS]) {
  t.test(`${library}: replicas share each key's limit exactly`, async (t) => {
    const apps = [await replica(t, library, { limit: 5 }), await replica(t, library, { limit: 5 })];
    const outcomes = await Promise.all(Array.from({ length: 20 }, (_, at) => send(apps[at % 2], 'acme')));
    t.strictSame(outcomes.sort(), [...Array(15).fill(LIMITED), ...Array(5).fill('ok')]);
    const { retryAfter } = await errorOf(apps[0].partner.send('acme'));
    t.ok(retryAfter > HOUR / 2 && retryAfter <= HOUR);
    t.equal(await send(apps[0], 'other'), 'ok');
    t.equal(await send(await replica(t, library, { limit: 5, name: 'apart' }), 'acme'), 'ok');
  });
}

for (const library of CLIENTS) {
  for (const outage of ['cut', 'silence']) {
    t.test(`${library}, ${outage}: each limits by itself with one warning, and shares again afterwards`, async (t) => {
      const wire = await relay(t, server.url);
      const [near, far] = [
        await replica(t, library, { limit: 2 }, { url: wire.url }),
        await replica(t, library, { limit: 2 }),
      ];
      await send(near, 'acme');
      wire[outage]();
      t.strictSame(await Promise.all([1, 2, 3].map(() => send(near, 'acme'))), ['ok', LIMITED, LIMITED]);
      wire.mend();
      let key = 0;
      await until(async () => {
        await Promise.all([send(far, ++key), send(far, key)]);
        return (await send(near, key)) === LIMITED;
      });
      t.strictSame(codesOf(near.warnings), ['BW_RATE_LIMIT_LOCAL']);
    });
  }
}

t.test('a key is a hash of version 1, which expires, and a reload keeps what it has', async (t) => {
  const app = await replica(t, 'ioredis', { limit: 1 });
  await send(app, 'acme');
  await app.reload('rate', { limit: 2 });
  t.strictSame([await send(app, 'acme'), await send(app, 'acme')], ['ok', LIMITED]);
  const key = 'beanweave:rate-limit:v1:rate:=acme';
  t.match(await admin.hgetall(key), { start: /^\d{13}$/, used: /^2$/ });
  t.ok((await admin.pttl(key)) > 0);
});

t.test('calls wait for shared permits in order of arrival', async (t) => {
  const { partner } = await replica(t, 'redis', { limit: 2, period: 50, maxWait: HOUR });
  const seen = [];
  await Promise.all([...'abcdef'].map((name) => partner.send('acme', () => seen.push(name))));
  t.equal(seen.join(''), 'abcdef');
});

t.test('a call whose deadline passes while Redis is asked never runs, and gives its permit back', async (t) => {
  const wire = await relay(t, server.url);
  const app = await replica(t, 'ioredis', { limit: 1, key: '1' }, { url: wire.url, deadline: 1 });
  const work = counted(ok);
  wire.silence();
  t.equal(await outcomeOf(app.caller.call(work)), 'BW_TIMEOUT');
  wire.mend();
  await until(async () => (await admin.hget('beanweave:rate-limit:v1:rate:=1', 'used')) === '0');
  t.strictSame([work.runs, await app.inTurn(ok, ok)], [0, ['ok', LIMITED]]);
});
