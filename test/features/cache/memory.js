// What only the managers in memory have, Spring's among them.
import { Readable } from 'node:stream';
import { join } from 'node:path';
import { MemoryCacheManager } from 'beanweave/cache';
import t from 'tap';
import * as unbundled from '../../../dist/cache.js';
import { FORGET } from '../../../dist/seam/index.js';
import { emptyFolder, node, root, xml } from '../../support/project.js';
import { seeded } from '../tx/support.js';
import { FIND, load, MEMORY, open, Shop } from './support.js';

const PEEK = { cacheable: 'peek', cache: 'books' };

t.test('a hit is the very object', async (t) => {
  const { shop, backend } = await open(t, MEMORY, { operations: [PEEK] });
  backend.read = () => new (class Book {})();
  t.equal(shop.peek('a'), shop.peek('a'));
});

t.test('each cache drops the entry that was used least recently, also when a reload shrinks it', async (t) => {
  const settings = { maxEntries: 3, caches: { small: { maxEntries: 1 } } };
  const { ctx, config, manager } = await open(t, MEMORY, { settings });
  const [books, small] = ['books', 'small'].map((name) => manager.getCache(name));
  const keysIn = (cache) => [1, 2, 3, 4].filter((key) => cache.get(key));
  for (const key of [1, 2, 3, 1, 4]) for (const cache of [books, small]) if (!cache.get(key)) cache.put(key, true);
  t.strictSame([keysIn(books), keysIn(small)], [[1, 3, 4], [4]]);
  config.beans.cacheManager.properties.caches = { books: { maxEntries: 2 } };
  await ctx.reload();
  t.strictSame(keysIn(books), [3, 4]);
});

t.test('an entry expires while synchronous code runs', async (t) => {
  const cache = new MemoryCacheManager({ ttl: 2 }).getCache('books');
  cache.put('a', 1);
  for (const end = performance.now() + 3; performance.now() < end;) cache.get('a');
  t.equal(cache.get('a'), undefined);
});

t.test('a method that is not async gives on a hit what it gave on the miss: a promise, or a value', async (t) => {
  const { shop, backend } = await open(t, MEMORY, { operations: [PEEK] });
  backend.read = () => Promise.reject(new RangeError('not yet'));
  await t.rejects(shop.peek('later'), RangeError);
  backend.read = (id) => (id === 'later' ? Promise.resolve(id) : id);
  t.strictSame(await Promise.all([shop.peek('later'), shop.peek('later')]), ['later', 'later']);
  t.strictSame([shop.peek('now'), shop.peek('now')], ['now', 'now']);
  t.equal(await shop.peek('later').then((value) => value), 'later');
  t.equal(backend.loads, 3);
});

t.test('a synchronous method stays so inside a transaction, and when it throws', async (t) => {
  const { shop, backend, transactions } = await open(t, MEMORY, { operations: [PEEK] });
  backend.read = (id) => id.toUpperCase();
  await transactions.run(() => t.strictSame([shop.peek('a'), shop.peek('a')], ['A', 'A']));
  t.strictSame([shop.peek('a'), backend.loads], ['A', 1]);
  t.throws(() => shop.peek(1), TypeError);
  t.throws(() => shop.peek(() => {}), { code: 'BW_CACHE_KEY' });
});

t.test('a query, a generator or a stream is neither run nor cached, and that is warned of', async (t) => {
  const results = [{ then: () => t.fail('it ran') }, (function* () {})(), Readable.from([])];
  const { shop, backend, codes } = await open(t, MEMORY, { operations: [PEEK] });
  backend.read = (at) => results[at];
  for (const at of [0, 1, 2, 0, 1, 2]) t.ok(shop.peek(at) === results[at]);
  t.strictSame([backend.loads, codes()], [6, ['BW_NOT_CACHED', 'BW_NOT_CACHED']]);

  const evicting = await open(t, MEMORY, { operations: [{ cacheEvict: 'peek', cache: 'books' }] });
  evicting.backend.read = () => results[0];
  for (const id of 'ab') evicting.shop.peek(id);
  t.strictSame(evicting.codes(), ['BW_ASYNC_ADVICE']);
});

t.test('the quick path of a plain hit gives what the ordinary one does', async (t) => {
  // A condition takes the method off the quick path.
  const traces = [PEEK, { ...PEEK, condition: 'true' }].map(async (operation) => {
    const { shop, backend, manager, begin } = await open(t, MEMORY, {
      operations: [operation],
      settings: { maxEntries: 3 },
    });
    const [random, cache, trace] = [seeded(7), manager.getCache('books'), []];
    backend.read = (key) => (key === 4 ? Promise.resolve(backend.loads) : backend.loads);
    const read = (key) => shop.peek(key);
    const actions = [read, read, read, read, (key) => cache.evict(key), (key) => cache.put(key, 'given')];
    let tx = await begin();
    for (let step = 0; step < 2000; step++) {
      const act = () => actions[random(actions.length)](random(5));
      const result = random(4) === 0 ? tx.inside(act) : act();
      trace.push(result instanceof Promise, await result);
      if (random(10) > 0) continue;
      await (random(2) === 0 ? tx.commit() : tx.rollback());
      tx = await begin();
    }
    await tx.commit();
    return `${trace} ${JSON.stringify(cache.getStats())}`;
  });
  t.equal(await traces[0], await traces[1]);
});

t.test('a manager that a program makes checks its options', async (t) => {
  t.throws(() => new MemoryCacheManager({ tll: 1 }), /Did you mean 'ttl'/);
  for (const options of [{ ttl: 0 }, { maxEntries: 1.5 }, { clone: 1 }, { caches: [] }, { classes: [{}] }])
    t.throws(() => new MemoryCacheManager(options), { code: 'BW_INVALID_VALUE' });
  t.throws(() => new MemoryCacheManager().getCache(''), { code: 'BW_INVALID_ARGUMENT' });
});

t.test('a manager can be told to forget everything, by what knows nothing of caches', async (t) => {
  const manager = new unbundled.MemoryCacheManager();
  for (const name of 'ab') manager.getCache(name).put('k', 1);
  await manager[FORGET]();
  t.strictSame(
    manager.getCacheNames().map((name) => manager.getCache(name).get('k')),
    [undefined, undefined],
  );
});

t.test('entries that have a ttl do not keep a process alive', async (t) => {
  const main = `import { MemoryCacheManager } from 'beanweave/cache';
    new MemoryCacheManager({ ttl: 3600000 }).getCache('books').put('a', 1);`;
  t.match(await node(root, '--input-type=module', '-e', main), { status: 0 });
});

async function withSprings(t, type, content = '') {
  const manager = `<bean id="cacheManager" class="org.springframework.cache.${type}">${content}</bean>`;
  const backend = { loads: 0, read: (id) => id, perform: (work) => work() };
  const config = {
    beans: { shop: { class: Shop, args: [{ value: backend }] } },
    cacheAdvice: { id: 'caching', operations: [FIND] },
    aop: { advisors: [{ adviceRef: 'caching', pointcut: 'bean(shop)' }] },
  };
  const { ctx } = await load(t, [config, join(emptyFolder({ 'app.xml': xml(manager) }), 'app.xml')]);
  for (const id of 'aaba') await ctx.getBean('shop').find(id);
  return { loads: backend.loads, manager: ctx.getBean('cacheManager') };
}

const specified = (t, text) =>
  withSprings(t, 'caffeine.CaffeineCacheManager', `<property name="cacheSpecification" value="${text}"/>`);
const simple = (t, name) =>
  withSprings(
    t,
    'support.SimpleCacheManager',
    `<property name="caches"><set>
      <bean class="org.springframework.cache.concurrent.ConcurrentMapCacheFactoryBean" p:name="${name}"/>
    </set></property>`,
  );

t.test("Spring's managers load", async (t) => {
  t.equal((await withSprings(t, 'concurrent.ConcurrentMapCacheManager', '<constructor-arg value="books"/>')).loads, 2);
  t.equal((await withSprings(t, 'support.NoOpCacheManager')).loads, 4);
  t.equal((await simple(t, 'books')).loads, 2);
  t.equal((await specified(t, 'maximumSize=0')).loads, 4);
  t.match(await specified(t, 'maximumSize=1, expireAfterWrite=10m,recordStats'), {
    loads: 3,
    manager: { ttl: 600_000 },
  });
  t.equal((await specified(t, 'expireAfterWrite=PT1H0.5S')).manager.ttl, 3_600_500);
});

t.test("what Spring's managers would refuse, or ours cannot do, is refused at load", async (t) => {
  const concurrent = (content) => withSprings(t, 'concurrent.ConcurrentMapCacheManager', content);
  await t.rejects(simple(t, 'boks'), { code: 'BW_UNKNOWN_CACHE', message: /Did you mean 'boks'/ });
  await t.rejects(concurrent('<property name="cacheNames" value="a, b"/>'), { code: 'BW_UNKNOWN_CACHE' });
  await t.rejects(concurrent('<property name="allowNullValues" value="false"/>'), { code: 'BW_UNSUPPORTED' });
  await t.rejects(specified(t, 'expireAfterAccess=1m'), { code: 'BW_UNSUPPORTED' });
  await t.rejects(specified(t, 'expireAfterWrite=10'), { code: 'BW_INVALID_VALUE' });
});
