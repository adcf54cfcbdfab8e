// Mistakes are reported at load, with their places, and `explain` tells what a hit skips.
import { join } from 'node:path';
import t from 'tap';
import { emptyFolder, xml } from '../../support/project.js';
import { FIND, load, MEMORY, open, SAVE, Shop, UPDATE } from './support.js';

const BROWSE = { cacheable: 'browse', cache: 'books' };
const openWith = (t, ...operations) => open(t, MEMORY, { operations });

t.test('two cacheable methods that have the default key share entries, with a warning', async (t) => {
  const { shop, isHit, warnings } = await openWith(t, FIND, BROWSE);
  t.match(warnings, [{ code: 'BW_CACHE_SHARED_KEY', message: "'Shop.browse' and 'Shop.find'" }]);
  await shop.find('a');
  t.ok(await isHit(() => shop.browse('a')));
  for (const other of [{ key: '#id' }, { cache: 'shelf' }])
    t.strictSame((await openWith(t, FIND, { ...BROWSE, ...other }, UPDATE)).warnings, []);
});

t.test('a near miss of a method or of a cache is warned of', async (t) => {
  t.match((await openWith(t, FIND, { ...UPDATE, cacheEvict: 'updaet' })).warnings, [
    { message: "Did you mean 'update'?" },
  ]);
  const settings = { caches: { boosk: { ttl: 1 }, other: { ttl: 1 } } };
  const { warnings } = await open(t, MEMORY, { settings });
  t.match([warnings.length, warnings], [1, [{ code: 'BW_NOTHING_MATCHED', message: "Did you mean 'books'?" }]]);
  t.strictSame((await open(t, MEMORY, { settings, operations: [FIND, { ...BROWSE, cache: 'boosk' }] })).warnings, []);
});

t.test('an expression can call a bean, and sees the caches', async (t) => {
  const beans = { keys: { export: { of: (id) => id.toLowerCase() } } };
  const operations = [{ ...FIND, key: '#root.caches[0].name + @keys.of(#id)' }];
  const { shop, manager } = await open(t, MEMORY, { beans, operations });
  await shop.find('a');
  t.strictSame([await shop.find('A'), manager.getCache('books').get('booksa')], ['old', 'old']);
});

t.test('a put whose condition is false whatever the result is does not make a hit run the method', async (t) => {
  const put = { cachePut: 'find', cache: 'shelf', condition: "#id == 'b' and #result != null" };
  const { shop, backend } = await openWith(t, FIND, put);
  for (const id of 'aabb') await shop.find(id);
  t.equal(backend.loads, 3);
});

t.test('a mistake in an operation is refused', async (t) => {
  const cases = [
    [{ ...BROWSE, key: '#isbn' }, 'BW_UNKNOWN_VARIABLE', /'Shop.browse'.*'#isbn'/s],
    [{ ...BROWSE, key: '#result' }, 'BW_UNKNOWN_VARIABLE', /no '#result' here/],
    [{ ...UPDATE, key: '#result', beforeInvocation: true }, 'BW_UNKNOWN_VARIABLE', /no '#result' here/],
    [{ ...BROWSE, key: '@absent.of(#id)' }, 'BW_UNKNOWN_BEAN', /absent/],
    [{ ...BROWSE, cacheManager: 'shop' }, 'BW_INVALID_VALUE', /not a cache manager/],
    [{ ...BROWSE, cacheManager: 'cacheManger' }, 'BW_UNKNOWN_BEAN', /Did you mean 'cacheManager'/],
    [{ ...BROWSE, cachePut: 'save' }, 'BW_SCHEMA', /exactly one of/],
    [{ cache: 'books' }, 'BW_SCHEMA', /exactly one of/],
    [{ ...BROWSE, allEntries: true }, 'BW_SCHEMA', /takes no 'allEntries'/],
    [{ ...UPDATE, unless: 'true' }, 'BW_SCHEMA', /takes no 'unless'/],
    [{ ...BROWSE, cache: ' , ' }, 'BW_INVALID_VALUE', /names no cache/],
    [{ ...BROWSE, cacheable: 'find, browse' }, 'BW_INVALID_VALUE', /not the name of one method/],
  ];
  for (const [operation, code, message] of cases) await t.rejects(openWith(t, operation), { code, message });
  t.strictSame((await openWith(t, { ...UPDATE, allEntries: true })).codes(), ['BW_INVALID_DEFINITION']);
});

t.test("a mistake in a manager's settings is refused", async (t) => {
  await t.rejects(open(t, MEMORY, { settings: { caches: { books: { tll: 1 } } } }), /Did you mean 'ttl'/);
  await t.rejects(open(t, MEMORY, { settings: { caches: { books: { ttl: 'long' } } } }), /'caches.books.ttl'/);
  const redis = (properties) => open(t, { manager: () => ({ class: 'RedisCacheManager', properties }) });
  const client = { value: { eval() {}, evalSha() {} } };
  for (const properties of [{}, { client: { value: {} } }, { client, timeout: 0 }, { client, ttl: -1 }])
    await t.rejects(redis(properties), { code: 'BW_INVALID_VALUE' });
  await t.rejects(redis({ client, caches: { books: { maxEntries: 1 } } }), { code: 'BW_UNKNOWN_PROPERTY' });
});

t.test('a mistake in XML is refused with its line', async (t) => {
  const cases = [
    ['<cache:cacheable cache="books"/>', /app.xml:3:1.*needs the attribute 'method'/s],
    ['<cache:cacheable method="find"/>', /app.xml:3:1.*needs the attribute 'cache'/s],
    ['<cache:cacheable method="find" cache="books" key-generator="keys"/>', /BW_UNSUPPORTED +\S*app.xml:3/],
    ['<cache:cacheable method="find" cache="books" key="#id +"/>', /app.xml:3:51/],
    ['<cache:cacheable method="find" cache="books" key="#isbn"/>', /BW_UNKNOWN_VARIABLE +\S*app.xml:3:1/],
  ];
  const beans = { shop: { class: Shop, args: [{ value: {} }] }, cacheManager: { class: 'MemoryCacheManager' } };
  for (const [operation, message] of cases) {
    const body = `<cache:advice id="caching"><cache:caching>\n${operation}\n</cache:caching></cache:advice>
      <aop:config><aop:advisor advice-ref="caching" pointcut="bean(shop)"/></aop:config>`;
    const folder = emptyFolder({ 'app.xml': xml(body, 'xmlns:cache="http://www.springframework.org/schema/cache"') });
    await t.rejects(load(t, [{ beans }, join(folder, 'app.xml')]), { message });
  }
});

t.test('the advice also works in a ProxyFactoryBean, on a manager that a factory makes', async (t) => {
  const { MemoryCacheManager } = await import('beanweave/cache');
  const backend = { loads: 0, read: (id) => id };
  const { ctx } = await load(t, {
    beans: {
      factory: { export: { make: async () => new MemoryCacheManager() } },
      cacheManager: { factoryBean: 'factory', factoryMethod: 'make' },
      shop: {
        class: 'ProxyFactoryBean',
        properties: { target: { value: new Shop(backend) }, interceptorNames: 'caching' },
      },
    },
    cacheAdvice: { id: 'caching', operations: [{ cacheable: 'peek', cache: 'books', key: '#id' }] },
  });
  t.strictSame([ctx.getBean('shop').peek('a'), ctx.getBean('shop').peek('a'), backend.loads], ['a', 'a', 1]);
});

t.test('explain shows the operations, and marks the advice that a hit skips', async (t) => {
  const beans = { outer: { class: 'RetryInterceptor' }, inner: { class: 'TimeoutInterceptor' } };
  const advisors = [
    { adviceRef: 'outer', order: 1 },
    { adviceRef: 'inner', order: 20 },
  ].map((each) => ({ ...each, pointcut: 'bean(shop)' }));
  const operations = [{ ...FIND, unless: '#result == null' }, SAVE];
  const { ctx } = await open(t, MEMORY, { beans, advisors, operations });
  const chainOf = (method) =>
    ctx.explain('shop', method).methods[0].chain.map(({ detail, skipped }) => skipped ?? detail);
  t.strictSame(chainOf('find').slice(1), [
    "cacheable in 'books', the default key, unless #result == null",
    'on a cache hit',
  ]);
  t.not(chainOf('find')[0], 'on a cache hit');
  t.equal(chainOf('save')[1], "cachePut in 'books', key #id");
  t.not(chainOf('save')[2], 'on a cache hit');
});
