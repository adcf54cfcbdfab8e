// The contracts on Redis, and what only Redis has.
import t from 'tap';
import { RedisCacheManager } from 'beanweave/cache';
import { node, root } from '../../support/project.js';
import { CLIENTS, connect, NO_OFFLINE_QUEUE, OLDER_CLIENTS, relay, startRedis } from '../../support/redis.js';
import { copiesContract, expiryContract, keysContract } from './contract-entries.js';
import { loadsContract } from './contract-loads.js';
import { reloadContract } from './contract-reload.js';
import { springContract } from './contract-spring.js';
import { transactionsContract } from './contract-transactions.js';
import { redisStore } from './redis-support.js';
import { FIND, open, times, until, WRITERS } from './support.js';

const { url } = await startRedis(t);
const admin = await connect(t, 'ioredis', url);
const [ioredis, nodeRedis] = CLIENTS.map((name) => redisStore(name, url));
const prefixOf = ({ manager }) => manager.prefix;

/** A second context stands for another process: it shares the rows and the prefix, and nothing else. */
const peerOf = (t, app, store = nodeRedis) =>
  open(t, store, { database: app.database, settings: { prefix: prefixOf(app) } });

for (const store of [ioredis, nodeRedis]) {
  t.test(store.name, async (t) => {
    for (const contract of [loadsContract, transactionsContract, keysContract, copiesContract]) contract(t, store);
  });
}
for (const name of OLDER_CLIENTS) t.test(name, async (t) => keysContract(t, redisStore(name, url)));
t.test('expiry, reloads and Spring', async (t) => {
  expiryContract(t, ioredis);
  reloadContract(t, nodeRedis);
  springContract(t, ioredis, 'async');
});

t.test('entries are shared, whichever client each has', async (t) => {
  const app = await open(t, ioredis);
  const peer = await peerOf(t, app);
  app.backend.read = () => 'loaded here';
  await app.shop.find({ isbn: 1, shelf: 'x' });
  t.equal(await peer.shop.find({ shelf: 'x', isbn: 1 }), 'loaded here');
});

for (const writer of WRITERS) {
  t.test(`${writer} elsewhere: a load here is neither joined nor stored, and nor is a put`, async (t) => {
    const app = await open(t, ioredis);
    const { shop, backend } = app;
    const peer = await peerOf(t, app);
    const held = [await backend.hold(() => shop.find('a')), await backend.hold(() => shop.save('b', 'first'))];
    for (const id of 'ab') await peer.shop[writer](id, 'new');
    t.equal(await shop.find('a'), 'new');
    for (const { release } of held) await release();
    t.strictSame([await peer.shop.find('a'), await peer.shop.find('b')], ['new', 'new']);
  });
}

t.test('a load from a snapshot that is older than an eviction elsewhere is not stored', async (t) => {
  const app = await open(t, ioredis);
  const peer = await peerOf(t, app);
  const tx = await app.begin({ isolation: 'REPEATABLE_READ' });
  await tx.inside(() => app.db.read('b'));
  await peer.shop.update('a', 'new');
  t.equal(await tx.inside(() => app.shop.find('a')), 'old');
  await tx.commit();
  t.equal(await app.shop.find('a'), 'new');
});

t.test('two classes of one name cannot both be keys, since processes could not agree on them', async (t) => {
  const { shop } = await open(t, ioredis);
  const [first, second] = times(2, () => new (class Id {})());
  await shop.find(first);
  await t.rejects(shop.find(second), { code: 'BW_CACHE_KEY', message: /two classes/ });
});

t.test('a synchronous method is refused at load, whatever its operation', async (t) => {
  for (const kind of ['cacheable', 'cachePut', 'cacheEvict'])
    await t.rejects(open(t, ioredis, { operations: [{ [kind]: 'peek', cache: 'books' }] }), {
      code: 'BW_ASYNC_ADVICE',
    });
});

t.test('an entry has its format version, and every key expires', async (t) => {
  const app = await open(t, ioredis, { settings: { ttl: 60_000 } });
  await app.shop.find('a');
  const [log, entry] = (await admin.keys(`${prefixOf(app)}*`)).sort();
  t.strictSame([log, entry], [`${prefixOf(app)}{cache:books}`, `${prefixOf(app)}{cache:books}:"a"`]);
  t.match(await admin.get(entry), /^1:\d{16}:[\w+/=]+:find\n$/);
  t.ok((await admin.pttl(log)) > 60_000);
  t.ok((await admin.pttl(entry)) > 0 && (await admin.pttl(entry)) <= 60_000);
});

t.test('an entry of format 1 is read', async (t) => {
  const app = await open(t, ioredis);
  await app.shop.find('a');
  const key = `${prefixOf(app)}{cache:books}:"a"`;
  const [, stamp] = (await admin.get(key)).split(':');
  await admin.set(key, `1:${stamp}:/w9BAm8iAmF0RAAAAAAAABRAewFBACQAACQAAg==:`);
  t.strictSame(await app.shop.find('a'), { at: new Date(5) });
});

const DAMAGE = {
  'cut off': async (key) =>
    admin.set(key, (await admin.type(key)) === 'string' ? (await admin.get(key)).slice(0, 24) : ''),
  'other text': (key) => admin.set(key, '{"cut off'),
  'a later format': async (key) => admin.set(key, `2:${Date.now() * 2000}::`),
  'another type': (key) => admin.multi().del(key).rpush(key, 'x').exec(),
  lost: (key) => admin.del(key),
};
for (const [name, damage] of Object.entries(DAMAGE)) {
  t.test(`an entry or a log that is ${name} is a miss, and caching resumes`, async (t) => {
    for (const suffix of ['', ':"a"']) {
      const app = await open(t, nodeRedis);
      await app.shop.find('a');
      await damage(`${prefixOf(app)}{cache:books}${suffix}`);
      await app.db.write('a', 'new');
      t.equal(await app.shop.find('a'), 'new');
      t.strictSame([await app.isHit(() => app.shop.find('a')), app.codes()], [true, []]);
    }
  });
}

t.test('a load that began before the log was lost is not stored', async (t) => {
  const app = await open(t, ioredis);
  const load = await app.backend.hold(() => app.shop.find('a'));
  await app.shop.update('a', 'new');
  await admin.del(`${prefixOf(app)}{cache:books}`);
  await app.shop.find('b');
  await load.release();
  t.equal(await app.shop.find('a'), 'new');
});

for (const name of CLIENTS) {
  t.test(`${name}: clear() touches no other cache, prefix or key, also under the client's keyPrefix`, async (t) => {
    const client = await connect(t, name, url, { keyPrefix: `${name}:` });
    const names = ['a', 'a*', 'a?', '[ab]', 'a:b', 'a}:"k"', 'a\\)', '{a}'];
    const caches = ['', '*:', 'a:'].flatMap((prefix) => {
      const manager = new RedisCacheManager({ client, prefix, timeout: 20_000 });
      return names.map((each) => manager.getCache(each));
    });
    await client.set('*:basket', 'kept');
    for (const cleared of caches) {
      await Promise.all(caches.map((cache, at) => cache.put('k', at)));
      await cleared.clear();
      const left = await Promise.all(caches.map((cache) => cache.get('k')));
      t.strictSame(
        left,
        caches.map((cache, at) => (cache === cleared ? undefined : at)),
      );
    }
    t.equal(await admin.get(`${name}:*:basket`), 'kept');
  });
}

/** 'a' is cached. `recover` waits until it hits again, and allows only that value meanwhile. */
async function openBehindRelay(t, name, { timeout = 300, options } = {}) {
  const wire = await relay(t, url);
  const client = await connect(t, name, wire.url, options);
  const app = await open(t, ioredis, { settings: { client, timeout } });
  async function recover(expected) {
    const seen = new Set();
    await until(() => app.isHit(async () => seen.add(await app.shop.find('a'))));
    t.strictSame([...seen], [expected]);
  }
  await recover('old');
  app.warnings.length = 0;
  return { ...app, wire, recover };
}

for (const name of CLIENTS) {
  t.test(`${name}: a hit is one round trip`, async (t) => {
    const { shop, wire } = await openBehindRelay(t, name, { timeout: 20_000 });
    wire.trips = 0;
    for (let hit = 0; hit < 3; hit++) await shop.find('a');
    t.equal(wire.trips, 3);
  });

  t.test(`${name}: a result that reaches Redis late does not undo an eviction`, async (t) => {
    const app = await openBehindRelay(t, name);
    const peer = await peerOf(t, app);
    const load = await app.backend.hold(() => app.shop.find('b'));
    app.wire.silence();
    await load.release();
    await peer.shop.update('b', 'new');
    app.wire.mend();
    await app.recover('old');
    t.equal(await peer.shop.find('b'), 'new');
  });
}

for (const name of [...CLIENTS, ...OLDER_CLIENTS]) {
  for (const [fault, options] of [['silence'], ['cut'], ['cut', NO_OFFLINE_QUEUE]]) {
    const title = `${name}, ${fault}${options ? ', no offline queue' : ''}`;
    t.test(`${title}: methods answer, with one warning, and the evictions are made good`, async (t) => {
      const app = await openBehindRelay(t, name, { options });
      const { shop, wire } = app;
      const peer = await peerOf(t, app);
      await peer.shop.find('b');
      wire[fault]();
      t.strictSame(await Promise.all(times(3, () => shop.find('a'))), ['old', 'old', 'old']);
      await Promise.all([shop.update('a', 'new'), shop.save('b', 'new')]);
      t.equal(await shop.find('a'), 'new');
      t.strictSame(app.codes(), ['BW_CACHE_UNAVAILABLE']);
      wire.mend();
      // No call of this process is needed for that.
      await until(async () => (await peer.shop.find('b')) === 'new');
      await app.recover('new');
    });
  }
}

t.test('while Redis is away, no call joins a load that began before it', async (t) => {
  const app = await openBehindRelay(t, 'ioredis');
  const peer = await peerOf(t, app);
  app.wire.cut();
  const load = await app.backend.hold(() => app.shop.find('a'));
  await peer.shop.update('a', 'new');
  const loads = app.backend.loads;
  t.strictSame(await Promise.all(times(3, () => app.shop.find('a'))), ['new', 'new', 'new']);
  t.equal(app.backend.loads, loads + 1);
  await load.release();
});

t.test('too many evictions to remember are made good by a clear()', async (t) => {
  const app = await openBehindRelay(t, 'redis');
  app.wire.cut();
  await app.shop.update('a', 'new');
  await Promise.all(times(10_001, (at) => app.manager.getCache('books').evict(at)));
  app.wire.mend();
  await app.recover('new');
  t.equal(await admin.zcard(`${prefixOf(app)}{cache:books}`), 4);
});

t.test('a Redis that refuses writes is one outage', async (t) => {
  const app = await open(t, ioredis, { operations: [FIND] });
  await admin.config('SET', 'min-replicas-to-write', 1);
  const refusals = async () => Number(/NOREPLICAS:count=(\d+)/.exec(await admin.info('errorstats'))?.[1] ?? 0);
  await until(async () => (await app.shop.find('a'), (await refusals()) > 3));
  await admin.config('SET', 'min-replicas-to-write', 0);
  await until(() => app.isHit(() => app.shop.find('a')));
  t.strictSame(app.codes(), ['BW_CACHE_UNAVAILABLE']);
});

t.test('close() sends what is owed if it can, and warns if it cannot', async (t) => {
  for (const isMended of [true, false]) {
    const app = await openBehindRelay(t, 'ioredis', { timeout: 1000 });
    app.wire.silence();
    await app.shop.find('b');
    await app.shop.update('a', 'new');
    if (isMended) app.wire.mend();
    await app.ctx.close();
    t.strictSame(app.codes().slice(1), isMended ? [] : ['BW_CUT_SHORT']);
    t.equal(await admin.exists(`${prefixOf(app)}{cache:books}:"a"`), isMended ? 0 : 1);
  }
});

t.test('a process ends once its client is closed, though an eviction is owed', async (t) => {
  const main = `import { RedisCacheManager } from 'beanweave/cache';
    import { openClient } from './test/support/redis.js';
    for (const name of ${JSON.stringify(CLIENTS)}) {
      const { client, close } = await openClient(name, '${url}');
      close();
      await new RedisCacheManager({ client }).getCache('books').evict('a');
    }`;
  t.match(await node(root, '--input-type=module', '-e', main), { status: 0, stderr: 'BW_CACHE_UNAVAILABLE' });
});
