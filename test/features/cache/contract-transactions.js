// What every store does inside transactions, and round them.
import { currentTransaction } from 'beanweave/tx';
import { FIND, open, SAVE, UPDATE, WRITERS } from './support.js';

function callersTransaction(t, store) {
  for (const writer of WRITERS) {
    for (const [end, after] of Object.entries({ commit: 'new', rollback: 'old' })) {
      t.test(`${writer} is seen inside at once, and outside only after a commit: ${end}`, async (t) => {
        const { shop, begin, isHit } = await open(t, store);
        await shop.find('a');
        const tx = await begin();
        await tx.inside(() => shop[writer]('a', 'new'));
        const inside = () => tx.inside(() => shop.find('a'));
        t.strictSame([await inside(), await shop.find('a'), await inside()], ['new', 'old', 'new']);
        await tx[end]();
        t.equal(await isHit(async () => t.equal(await shop.find('a'), after)), end === 'rollback' || writer === 'save');
      });
    }
  }

  t.test("a cache's own methods go by the transaction too", async (t) => {
    const { manager, begin } = await open(t, store);
    const cache = manager.getCache('books');
    await cache.put('b', 'kept');
    const tx = await begin();
    await tx.inside(async () => (await cache.put('a', 'given'), cache.evict('b')));
    const both = async () => [await cache.get('a'), await cache.get('b')];
    t.strictSame(
      [await tx.inside(both), await both()],
      [
        ['given', undefined],
        [undefined, 'kept'],
      ],
    );
    await tx.commit();
    t.strictSame(await both(), ['given', undefined]);
  });

  t.test('a load inside is neither joined nor seen outside, and a rollback drops it', async (t) => {
    const { shop, backend, db, begin } = await open(t, store);
    const tx = await begin();
    await tx.inside(() => Promise.all([db.write('a', 'uncommitted'), db.write('b', 'uncommitted')]));
    const load = await backend.hold(() => tx.inside(() => shop.find('a')));
    t.equal(await shop.find('a'), 'old');
    t.strictSame([await load.release(), await tx.inside(() => shop.find('b'))], ['uncommitted', 'uncommitted']);
    await tx.rollback();
    t.strictSame([await shop.find('a'), await shop.find('b')], ['old', 'old']);
  });

  t.test('a load inside serves the transaction, and is stored at the commit', async (t) => {
    const { shop, backend, manager, begin } = await open(t, store);
    await shop.update('a', 'new');
    const tx = await begin();
    await tx.inside(async () => (await Promise.all([shop.find('a'), shop.find('a')]), shop.find('a')));
    t.strictSame([backend.loads, await manager.getCache('books').get('a')], [1, undefined]);
    await tx.commit();
    t.equal(await manager.getCache('books').get('a'), 'new');
  });

  t.test("a load inside gives way to another's eviction, within the transaction and after it", async (t) => {
    const { shop, begin } = await open(t, store);
    const tx = await begin();
    await tx.inside(() => Promise.all([shop.find('a'), shop.find('b')]));
    await Promise.all([shop.update('a', 'new'), shop.update('b', 'new')]);
    t.equal(await tx.inside(() => shop.find('a')), 'new');
    await tx.commit();
    t.strictSame([await shop.find('a'), await shop.find('b')], ['new', 'new']);
  });

  t.test('a load from a snapshot that is older than an eviction is not stored', async (t) => {
    const { shop, db, begin } = await open(t, store);
    const tx = await begin({ isolation: 'REPEATABLE_READ' });
    await tx.inside(() => db.read('b'));
    await shop.update('a', 'new');
    t.equal(await tx.inside(() => shop.find('a')), 'old');
    await tx.commit();
    t.equal(await shop.find('a'), 'new');
  });

  t.test('a savepoint that is rolled back takes its puts and loads with it, and no earlier eviction', async (t) => {
    const { shop, db, begin } = await open(t, store);
    await shop.find('a');
    const tx = await begin();
    await tx.inside(() => shop.update('a', 'kept'));
    const savepoint = await tx.savepoint();
    await savepoint.inside(async () => (await shop.save('a', 'undone'), await db.write('b', 'undone'), shop.find('b')));
    await savepoint.rollback();
    const both = async () => [await shop.find('a'), await shop.find('b')];
    t.strictSame(await tx.inside(both), ['kept', 'old']);
    await tx.commit();
    t.strictSame(await both(), ['kept', 'old']);
  });

  t.test('a put that overlaps an eviction in its own transaction does not store its older value', async (t) => {
    const { shop, backend, begin } = await open(t, store);
    const tx = await begin();
    const put = await backend.hold(() => tx.inside(() => shop.save('a', 'first')));
    await tx.inside(() => shop.update('a', 'second'));
    await put.release();
    await tx.commit();
    t.equal(await shop.find('a'), 'second');
  });

  t.test('a put that returns after its transaction has committed still evicts', async (t) => {
    const { shop, backend, begin } = await open(t, store);
    await shop.find('a');
    const tx = await begin();
    const put = await backend.hold(() => tx.inside(() => shop.save('a', 'new')));
    await tx.commit();
    await put.release();
    t.equal(await shop.find('a'), 'new');
  });

  t.test('a COMMIT that gets no answer evicts what was evicted or put, and stores nothing', async (t) => {
    const { shop, manager, database, begin } = await open(t, store);
    await Promise.all([shop.find('a'), shop.find('b')]);
    const tx = await begin();
    await tx.inside(async () => (await shop.update('a', 'new'), await shop.save('b', 'new'), shop.find('c')));
    database.losesAnswer = true;
    await t.rejects(tx.commit());
    for (const key of 'abc') t.equal(await manager.getCache('books').get(key), undefined);
    t.equal((await manager.getCache('books').getStats()).hits, 0);
  });
}

function anyTransaction(t, store, side) {
  const EVICTIONS = {
    'an eviction': UPDATE,
    beforeInvocation: { ...UPDATE, beforeInvocation: true },
    'a put': SAVE,
    'a put whose key is in the result': { ...SAVE, key: "#result == 'new' ? 'a' : 'b'" },
  };
  for (const [name, operation] of Object.entries(EVICTIONS)) {
    const openWith = async (t) => {
      const app = await open(t, store, { side, operations: [FIND, operation] });
      const call = () => app.shop[operation.cachePut ?? operation.cacheEvict]('a', 'new');
      await app.shop.find('a');
      return { ...app, write: side ? call : () => app.transactions.run(call) };
    };

    t.test(`${name} takes effect at the commit, before a hook, though that throws`, async (t) => {
      const { shop, backend, db, write } = await openWith(t);
      let seen;
      backend.write = (...row) => {
        currentTransaction().afterCommit(async () => {
          seen = await shop.find('a');
          throw new RangeError('no mail');
        });
        return db.write(...row);
      };
      const writing = await backend.hold(write);
      t.equal(await shop.find('a'), 'old');
      await t.rejects(writing.release(), RangeError);
      t.strictSame([seen, await shop.find('a')], ['new', 'new']);
    });
  }
}

function ownTransaction(t, store, side) {
  const undoing = (db, result) => async (id) => {
    await db.write(id, 'undone');
    currentTransaction().setRollbackOnly();
    return result;
  };

  t.test('what commits is stored', async (t) => {
    const { shop, isHit } = await open(t, store, { side });
    await shop.find('b');
    await shop.save('a', 'new');
    t.ok(await isHit(async () => t.strictSame([await shop.find('a'), await shop.find('b')], ['new', 'old'])));
  });

  t.test('after setRollbackOnly(), a put is not stored', async (t) => {
    const { shop, backend, db } = await open(t, store, { side });
    backend.write = undoing(db);
    t.strictSame([await shop.save('a', 'undone'), await shop.find('a')], ['undone', 'old']);
  });

  t.test('after setRollbackOnly(), a load is neither stored nor shared', async (t) => {
    const { shop, backend, db, missed } = await open(t, store, { side });
    backend.read = undoing(db, 'undone');
    const load = await backend.hold(() => shop.find('a'));
    backend.read = (id) => db.read(id);
    const second = shop.find('a');
    await missed(2);
    t.strictSame([await load.release(), await second, await shop.find('a')], ['undone', 'old', 'old']);
  });

  t.test('a call that fails and rolls back leaves the entry, and one whose COMMIT is lost does not', async (t) => {
    const { shop, backend, db, database, isHit } = await open(t, store, { side });
    await shop.find('a');
    backend.write = () => Promise.reject(new RangeError('refused'));
    await t.rejects(shop.update('a', 'new'), RangeError);
    t.ok(await isHit(() => shop.find('a')));
    backend.write = (...row) => db.write(...row);
    database.losesAnswer = true;
    await t.rejects(shop.save('a', 'new'));
    database.losesAnswer = false;
    t.equal(await shop.find('a'), 'new');
  });

  for (const propagation of ['REQUIRES_NEW', 'NOT_SUPPORTED']) {
    t.test(`a write that is ${propagation} evicts whatever becomes of the caller's transaction`, async (t) => {
      const { shop, begin } = await open(t, store, { side, propagation });
      await shop.find('a');
      const tx = await begin();
      await tx.inside(() => shop.update('a', 'new'));
      t.equal(await shop.find('a'), 'new');
      await tx.rollback();
      t.equal(await shop.find('a'), 'new');
    });
  }

  t.test("a NESTED put that is rolled back is not stored at its caller's commit", async (t) => {
    const { shop, backend, db, transactions } = await open(t, store, { side, propagation: 'NESTED' });
    backend.write = undoing(db);
    await transactions.run(async () => {
      await shop.save('a', 'undone');
      t.equal(await shop.find('a'), 'old');
    });
    t.equal(await shop.find('a'), 'old');
  });
}

export function transactionsContract(t, store) {
  t.test("in its caller's transaction", async (t) => {
    callersTransaction(t, store);
    anyTransaction(t, store, undefined);
  });
  for (const side of ['inside', 'outside']) {
    t.test(`${side} the method's own transaction`, async (t) => {
      anyTransaction(t, store, side);
      ownTransaction(t, store, side);
    });
  }
}
