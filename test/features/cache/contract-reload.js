// A reload keeps the entries whose meaning has not changed.
import { annotate } from 'beanweave';
import { Cacheable, CacheEvict } from 'beanweave/cache';
import { FIND, load, open, SAVE, until, UPDATE } from './support.js';

const BY_ISBN = { ...FIND, key: '#id.isbn' };
const BROWSE = { cacheable: 'browse', cache: 'books', key: "'browse:' + #id" };

export function reloadContract(t, store) {
  async function openReloadable(t, operations) {
    const app = await open(t, store, { operations });
    const reloadWith = (...next) => ((app.config.cacheAdvice.operations = next), app.ctx.reload());
    return { ...app, reloadWith };
  }

  t.test('entries stay when only other operations change, also in the same cache', async (t) => {
    const { shop, isHit, reloadWith } = await openReloadable(t, [FIND, BROWSE, SAVE]);
    await Promise.all([shop.find('a'), shop.save('b', 'put')]);
    await reloadWith({ ...FIND, cacheable: 'fin*' }, { ...BROWSE, key: '{#id}' }, SAVE, UPDATE);
    t.ok(await isHit(() => Promise.all([shop.find('a'), shop.find('b')])));
    await shop.update('a', 'new');
    t.equal(await shop.find('a'), 'new');
  });

  t.test('what an old key stored, loaded or put is not served under a new one', async (t) => {
    const { shop, backend, isHit, reloadWith } = await openReloadable(t, [BY_ISBN, { ...SAVE, key: '#id.isbn' }]);
    backend.read = ({ isbn }) => isbn;
    await Promise.all([shop.find({ isbn: 1 }), shop.save({ isbn: 2 }, 2)]);
    const [joinable, late] = [
      await backend.hold(() => shop.find({ isbn: 3 })),
      await backend.hold(() => shop.find({ isbn: 4 })),
    ];
    await reloadWith({ ...FIND, key: '#id.number' }, { ...SAVE, key: '#id.number' });
    await late.release();
    for (const number of [1, 2, 3, 4]) t.equal(await shop.find({ isbn: 9, number }), 9);
    await joinable.release();
    t.ok(await isHit(() => shop.find({ number: 1 })));
  });

  t.test('a key that comes back does not find the entries that missed evictions meanwhile', async (t) => {
    const { shop, reloadWith } = await openReloadable(t, [FIND, UPDATE]);
    await shop.find('a');
    await reloadWith({ ...FIND, key: '{#id}' }, { ...UPDATE, key: '{#id}' });
    await shop.update('a', 'new');
    await reloadWith(FIND, UPDATE);
    t.equal(await shop.find('a'), 'new');
  });

  const pointcut = (text) => (config) => (config.aop.advisors[0].pointcut = text);
  const operations =
    (...all) =>
    (config) =>
      (config.cacheAdvice.operations = all);
  const lapses = {
    'the advisor is removed': [(config) => (config.aop.advisors = [])],
    'the advice is removed too': [(config) => (delete config.aop, delete config.cacheAdvice)],
    'the pointcut leaves the method out': [pointcut('bean(shop) and execution(* find(..))')],
    'the pointcut leaves some calls out': [pointcut('bean(shop) and (execution(* find(..)) or args(number, ..))')],
    'the eviction is removed': [operations(FIND)],
    'the eviction has another key': [operations(FIND, { ...UPDATE, key: '#value' })],
    'the eviction is removed, to come back in other words': [
      operations(FIND),
      operations(FIND, { ...UPDATE, key: '#p0' }),
    ],
    'the advisor is removed, to come back with more operations': [
      (config) => (config.aop.advisors = []),
      operations(FIND, UPDATE, SAVE),
    ],
  };
  for (const [name, [lapse, revise]] of Object.entries(lapses)) {
    t.test(`a write is seen once its eviction is back, after ${name}`, async (t) => {
      const { ctx, config, shop, isHit } = await open(t, store, { operations: [FIND, UPDATE] });
      const whole = structuredClone({ aop: config.aop, cacheAdvice: config.cacheAdvice });
      await shop.find('a');
      lapse(config);
      await ctx.reload();
      await shop.update('a', 'new');
      Object.assign(config, whole);
      revise?.(config);
      await ctx.reload();
      t.equal(await shop.find('a'), 'new');
      t.ok(await isHit(() => shop.find('a')));
    });
  }

  t.test('entries stay when a pointcut or a key changes, and no eviction has lapsed', async (t) => {
    const { config, shop, isHit, reloadWith } = await openReloadable(t, [FIND, UPDATE]);
    await shop.find('a');
    pointcut('bean(sho*)')(config);
    await reloadWith(FIND, UPDATE);
    await reloadWith(FIND, { ...UPDATE, key: '#p0' });
    t.ok(await isHit(() => shop.find('a')));
  });

  t.test('a write is seen once the decorators are turned on again, and a new order keeps the entries', async (t) => {
    class Prices {
      price = 30;
      async find() {
        return this.price;
      }
      async set(price) {
        this.price = price;
      }
    }
    annotate(Prices, 'find', Cacheable('prices'));
    annotate(Prices, 'set', CacheEvict({ cacheNames: 'prices', allEntries: true }));
    const beans = { prices: { class: Prices }, cacheManager: await store.manager(t, {}) };
    const config = { beans, cacheAnnotationDriven: true };
    const { ctx } = await load(t, config);
    const reloadWith = (setting) => ((config.cacheAnnotationDriven = setting), ctx.reload());
    const prices = ctx.getBean('prices');
    await prices.find();
    await reloadWith(false);
    await prices.set(35);
    await reloadWith(true);
    t.equal(await prices.find(), 35);
    prices.price = 40;
    await reloadWith({ order: 5 });
    t.equal(await prices.find(), 35);
  });

  t.test('a reload that fails changes nothing', async (t) => {
    const { config, shop, isHit, reloadWith } = await openReloadable(t, [FIND]);
    await shop.find('a');
    await t.rejects(reloadWith({ ...FIND, key: '#isbn' }), { code: 'BW_UNKNOWN_VARIABLE' });
    config.beans.cacheManager.properties.caches = { books: { ttl: -1 } };
    await t.rejects(reloadWith(FIND), { code: 'BW_INVALID_VALUE' });
    t.ok(await isHit(() => shop.find('a')));
  });

  for (const change of [{ ttl: 20 }, { caches: { books: { ttl: 20 } } }]) {
    t.test(`a new ${Object.keys(change)} holds for new entries`, async (t) => {
      const { ctx, config, shop, db, manager } = await open(t, store);
      await shop.find('b');
      Object.assign(config.beans.cacheManager.properties, change);
      await ctx.reload();
      await shop.find('a');
      await Promise.all([db.write('a', 'new'), db.write('b', 'new')]);
      await until(async () => (await shop.find('a')) === 'new');
      t.strictSame([await shop.find('b'), ctx.getBean('cacheManager') === manager], ['old', true]);
    });
  }
}
