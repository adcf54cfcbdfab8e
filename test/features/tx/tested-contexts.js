// A test transaction together with the rest of a context.
import { AsyncResource } from 'node:async_hooks';
import { loadContext } from 'beanweave';
import { beginTestTransaction } from 'beanweave/testing';
import { customClient, pgPool, SQLITES } from './drivers.js';
import { contextOn, fail, gate, ignore, outcomeOf, until } from './support.js';
import { inTestTransactions } from './test-transactions.js';

const managerOf = (ref) => ({ class: 'DataSourceTransactionManager', properties: { dataSource: { ref } } });

class Added {}

class Ledger {
  heard = [];
  constructor(db, events) {
    Object.assign(this, { db, events });
  }
  async count() {
    return (await this.db.query('select n from ledger')).rowCount;
  }
  async add(n, then = ignore) {
    await this.db.query('insert into ledger values ($1)', [n]);
    await this.events.publishEvent(new Added());
    then();
  }
  committed() {
    this.heard.push('committed');
  }
  undone() {
    this.heard.push('undone');
  }
}

export function testedContexts(t, server) {
  const subject = pgPool(server);
  const test = inTestTransactions(t, subject);

  async function load(t, { beans, ...sections } = {}) {
    await server.rows('delete from ledger');
    const db = { export: subject.open(3), destroyMethod: 'end' };
    const ctx = await loadContext({ beans: { db, transactionManager: managerOf('db'), ...beans }, ...sections });
    t.teardown(() => ctx.close());
    return ctx;
  }

  t.test('listeners and caches act at the commit, and the caches are emptied afterwards', async (t) => {
    const ctx = await load(t, {
      beans: {
        events: { class: 'ApplicationEventPublisher' },
        cacheManager: { class: 'MemoryCacheManager' },
        ledger: { class: Ledger, args: [{ ref: 'db' }, { ref: 'events' }] },
      },
      txAdvice: { id: 'tx', methods: [{ name: 'add' }] },
      cacheAdvice: {
        id: 'caching',
        operations: [
          { cacheable: 'count', cache: 'counts' },
          { cacheEvict: 'add', cache: 'counts', allEntries: true },
        ],
      },
      aop: { advisors: ['tx', 'caching'].map((adviceRef) => ({ adviceRef, pointcut: 'bean(ledger)' })) },
      listeners: [
        { event: Added, ref: 'ledger', method: 'committed', phase: 'AFTER_COMMIT' },
        { event: Added, ref: 'ledger', method: 'undone', phase: 'AFTER_ROLLBACK' },
      ],
    });
    const ledger = ctx.getBean('ledger');
    const transaction = await beginTestTransaction(ctx);
    t.equal(await ledger.count(), 0);
    await ledger.add(1);
    await t.rejects(ledger.add(2, fail));
    t.strictSame([ledger.heard, await ledger.count()], [['committed', 'undone'], 1]);
    await ledger.db.query('insert into ledger values (3)');
    t.equal(await ledger.count(), 1, 'the count is cached');
    await transaction.rollback();
    t.equal(await ledger.count(), 0);
  });

  t.test("every data source takes part: a parent's, and one whose manager is lazy", async (t) => {
    const parent = await load(t);
    const [[, sqlite]] = SQLITES;
    const local = sqlite.open();
    local.exec('create table ledger (n int)');
    const beans = { local: { export: local }, transactionManager: { ...managerOf('local'), lazyInit: true } };
    const ctx = await loadContext({ beans }, { parent });
    t.teardown(() => ctx.close());
    const transaction = await beginTestTransaction(ctx);
    await subject.insert(ctx.getBean('db'), 1);
    sqlite.insert(ctx.getBean('local'), 1);
    await transaction.rollback();
    t.same([await server.kept(), sqlite.rows(local, 'select n from ledger')], [[], []]);
  });

  t.test('a transaction can wait for a lazy bean that another one is making, and that reads', async (t) => {
    const open = async (db) => ({ rows: await subject.rows(db, 'select 1 as n') });
    const ctx = await load(t, {
      beans: {
        rates: {
          class: class {
            static open = open;
          },
          factoryMethod: 'open',
          args: [{ ref: 'db' }],
          lazyInit: true,
        },
      },
    });
    const transaction = await beginTestTransaction(ctx);
    const manager = ctx.getBean('transactionManager');
    const lookUpElsewhere = AsyncResource.bind(() => manager.run(() => ctx.getBeanAsync('rates')));
    const [rates] = await manager.run(async () => {
      await subject.insert(ctx.getBean('db'), 1);
      return Promise.all([lookUpElsewhere(), ctx.getBeanAsync('rates')]);
    });
    t.strictSame(rates.rows, [{ n: 1 }]);
    await transaction.rollback();
  });

  t.test('closing the context rolls a forgotten test transaction back', async (t) => {
    const ctx = await load(t);
    const transaction = await beginTestTransaction(ctx);
    await subject.insert(ctx.getBean('db'), 1);
    await ctx.close();
    await transaction.rollback();
    t.strictSame(await server.kept(), []);
    await t.rejects(beginTestTransaction(ctx), { code: 'BW_CONTEXT_CLOSED' });
  });

  t.test('what could not be undone is refused', async (t) => {
    await t.rejects(beginTestTransaction({}), { code: 'BW_INVALID_ARGUMENT' });
    await t.rejects(beginTestTransaction(await loadContext({ beans: {} })), { code: 'BW_UNKNOWN_BEAN' });
    const { adapter, open } = customClient(server);
    const { ctx } = await contextOn(t, open(1), { adapter: { ...adapter, savepoints: undefined } });
    await t.rejects(beginTestTransaction(ctx), { code: 'BW_TRANSACTION_UNSUPPORTED' });
  });

  t.test('the wait for a connection ends', async (t) => {
    const pool = subject.open(1);
    t.teardown(() => pool.end());
    const { ctx } = await contextOn(t, pool, subject, { commitTimeout: 20 });
    const held = await pool.connect();
    await t.rejects(beginTestTransaction(ctx), { code: 'BW_TIMEOUT' });
    held.release();
  });

  test('statements that nobody awaited finish first', async (t, { write, transaction }) => {
    const writing = Promise.all([write(1), write(2)]);
    await transaction.rollback();
    t.equal(await outcomeOf(writing), 'ok');
  });

  test('a statement that never ends does not hold up the rollback', async (t, { db, transaction }) => {
    const outcome = outcomeOf(db.query(server.sleepSql));
    await transaction.rollback();
    t.equal(await outcome, 'BW_TRANSACTION_ENDED');
    await until(async () => (await server.busy()) === 0);
  });

  test('once the connection has died, nothing commits instead', async (t, { db, run, write }) => {
    await server.kill((await subject.rows(db, server.sessionSql))[0].id);
    t.not(await outcomeOf(write(1)), 'ok');
    t.not(await outcomeOf(run(() => write(2))), 'ok');
  });

  test('COMMIT on the pool is refused, and on a connection commits nothing', async (t, { db, write }) => {
    await write(1);
    t.equal(await outcomeOf(db.query('commit')), 'BW_TRANSACTION_STATE');
    const connection = await db.connect();
    await connection.query('commit').finally(connection.release);
  });

  test('a REQUIRES_NEW call that nobody awaited is kept', async (t, { run, write, see }) => {
    const [begun, returned] = [gate(), gate()];
    const slow = () =>
      write(2)
        .then(begun.open)
        .then(() => returned)
        .then(() => write(3));
    await run(async () => {
      await write(1);
      void run(slow, { propagation: 'REQUIRES_NEW' });
      await begun;
      setImmediate(returned.open);
    });
    t.strictSame(await see(), [0, 1, 2, 3]);
  });

  test("the code's own savepoints work, also after a failure", async (t, { db, run, write, see }) => {
    await run(async () => {
      await db.query('savepoint mine');
      await write(1)
        .then(() => write(0))
        .catch(() => db.query('rollback to mine'));
      await write(2);
    });
    t.strictSame(await see(), [0, 2]);
  });
}
