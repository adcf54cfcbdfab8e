// A reload keeps the entries whose meaning has not changed.
import { FIND, open, SAVE, until, UPDATE } from './support.js';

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
