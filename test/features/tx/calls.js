// What a transactional call does with its result, its errors, its hooks and its deadline.
import { AopContext, ProxyFactory, RetryInterceptor, TimeoutInterceptor } from 'beanweave';
import { currentTransaction, DataSourceTransactionManager, TransactionInterceptor } from 'beanweave/tx';
import Libsql from 'libsql';
import AsyncLibsql from 'libsql/promise';
import pg from 'pg';
import { onPool } from './pg-pool.js';
import { fail, Failure, gate, ignore, outcomeOf, sleep } from './support.js';

const NESTED = { propagation: 'NESTED' };

class Teller {
  async later(body) {
    return body();
  }
  now(body) {
    return body();
  }
  async *each(body) {
    for (const n of [1, 2]) yield await body(n);
  }
}

function advised(transactionManager, attributes = {}, ...outer) {
  const factory = new ProxyFactory(new Teller());
  for (const advice of outer) factory.addAdvice(advice);
  factory.addAdvice(new TransactionInterceptor({ transactionManager, transactionAttributes: { '*': attributes } }));
  return factory.getProxy();
}

export function calls(parent, server) {
  const test = onPool(parent, server);

  test('a method that runs no statement stays synchronous, and takes no connection', async (t, { manager, pool }) => {
    const teller = advised(manager, { timeout: 5 });
    t.equal(
      teller.now(() => typeof currentTransaction()),
      'object',
    );
    t.throws(() => teller.now(fail), { message: 'failed' });
    t.equal(await teller.later(() => 2), 2);
    t.equal(pool.totalCount, 0);
    t.equal(currentTransaction(), undefined);
  });

  test('a promise from a method that is not async is covered', async (t, { manager, write, keeps }) => {
    const teller = advised(manager);
    await teller.now(() => write(1));
    t.equal(await outcomeOf(teller.now(() => write(2).then(fail))), 'Failure');
    t.throws(() => teller.now(() => void write(3)), { code: 'BW_ASYNC_ADVICE' }, 'one that returns none is refused');
    t.throws(() => teller.now(() => fail(write(4))), { message: 'failed' });
    await keeps([1]);
  });

  test('a thenable runs inside, but a joined call passes a query builder on', async (t, { manager, write, keeps }) => {
    const teller = advised(manager);
    const builder = (n) => ({ toSQL: ignore, then: (...handlers) => write(n).then(...handlers) });
    await teller.now(() => (currentTransaction().setRollbackOnly(), builder(1)));
    await teller.later(() => (t.ok(teller.now(() => builder(2)).toSQL), builder(3)));
    await keeps([3]);
  });

  test("a generator's transaction lasts while it is read", async (t, { manager, write, keeps }) => {
    const teller = advised(manager);
    for await (const result of teller.each(write)) t.strictSame([result.rowCount, await server.kept()], [1, []]);
    const failing = teller.each((n) => write(n + 2).then(n === 2 ? fail : ignore));
    await failing.next();
    t.equal(await outcomeOf(failing.next()), 'Failure');
    const abandoned = advised(manager, { timeout: 0.2 }).each((n) => write(n + 4));
    await abandoned.next().catch(ignore);
    await sleep(250);
    t.equal(await outcomeOf(abandoned.next()), 'BW_TRANSACTION_TIMEOUT');
    await keeps([1, 2]);
  });

  test('a mark inside a savepoint goes with it, and an earlier one stays', async (t, { run, write, keeps }) => {
    const failsInside = () => run(() => run(() => write(9).then(fail)), NESTED).catch(ignore);
    await run(() => write(1).then(failsInside));
    const marksFirst = () => run(fail).catch(ignore).then(failsInside);
    t.equal(await outcomeOf(run(() => write(2).then(marksFirst))), 'BW_UNEXPECTED_ROLLBACK');
    const caughtInside = () => run(() => write(3).then(() => run(fail).catch(ignore)), NESTED);
    t.equal(await run(() => write(4).then(() => outcomeOf(caughtInside))), 'BW_UNEXPECTED_ROLLBACK');
    const abortedInside = () => run(() => write(1).catch(ignore), NESTED);
    t.equal(await run(() => write(5).then(() => outcomeOf(abortedInside))), 'BW_UNEXPECTED_ROLLBACK');
    await keeps([1, 4, 5]);
  });

  test('hooks are awaited in order, and those of an undone savepoint count as rolled back', async (t, { run }) => {
    const seen = [];
    const hook = (name, delay = 0) => {
      for (const when of ['afterCommit', 'afterRollback']) {
        currentTransaction()[when](() => sleep(delay).then(() => seen.push(`${name} ${when} ${currentTransaction()}`)));
      }
    };
    await run(async () => {
      hook('first', 10);
      await run(() => run(() => hook('undone'), NESTED).then(fail), NESTED).catch(ignore);
      hook('last');
    });
    t.strictSame(seen, ['first afterCommit undefined', 'undone afterRollback undefined', 'last afterCommit undefined']);
    const status = await run(currentTransaction);
    for (const use of ['afterCommit', 'setRollbackOnly'])
      t.throws(() => status[use](ignore), { code: 'BW_TRANSACTION_ENDED' });
  });

  test('a hook that fails after a commit is reported, and the call is not retried', async (t, {
    manager,
    write,
    keeps,
  }) => {
    let [attempts, ranOn] = [0, false];
    const work = async () => {
      currentTransaction().afterCommit(fail);
      currentTransaction().afterCommit(() => (ranOn = true));
      await write(++attempts);
    };
    t.equal(await outcomeOf(advised(manager, {}, new RetryInterceptor({ delay: 0 })).later(work)), 'Failure');
    t.ok(ranOn);
    await keeps([1]);
  });

  test('nor is it when the hook throws text', async (t, { manager, write, keeps }) => {
    let attempts = 0;
    const work = () => write(++attempts).then(() => currentTransaction().afterCommit(() => Promise.reject('no mail')));
    const teller = advised(manager, {}, new RetryInterceptor({ delay: 0 }));
    await t.rejects(teller.later(work), { code: 'BW_INVALID_VALUE', cause: 'no mail' });
    await keeps([1]);
  });

  test('a retry round a transaction gives each attempt its own', async (t, { manager, write, keeps }) => {
    let attempts = 0;
    const teller = advised(manager, {}, new RetryInterceptor({ delay: 0 }));
    await teller.later(() => write(++attempts).then(attempts < 3 ? fail : ignore));
    await keeps([3]);
  });

  test('a call whose caller was told of a timeout does not commit', async (t, { manager, db, run, write, keeps }) => {
    const limited = (attributes) => advised(manager, attributes, new TimeoutInterceptor({ timeout: 200 }));
    const told = gate();
    let rest;
    const slow = () =>
      (rest = write(1)
        .then(() => told)
        .then(() => outcomeOf(run(() => write(2)))));
    t.equal(await outcomeOf(limited().later(slow)), 'BW_TIMEOUT');
    told.open();
    t.equal(await rest.catch(({ code }) => code), 'BW_TIMEOUT', 'nor does what it goes on to call');
    const sleeping = (n) => () => write(n).then(() => db.query(server.sleepSql));
    t.equal(await outcomeOf(run(() => limited().later(sleeping(3)).catch(ignore))), 'BW_UNEXPECTED_ROLLBACK');
    await run(() =>
      write(4)
        .then(() => limited(NESTED).later(sleeping(5)).catch(ignore))
        .then(() => write(6)),
    );
    await keeps([4, 6]);
  });

  test('a rollback does not wait for a statement that has timed out further in', async (t, {
    db,
    run,
    write,
    keeps,
  }) => {
    const factory = new ProxyFactory(new Teller());
    factory.addAdvice(new TimeoutInterceptor({ timeout: 200 }));
    const slow = () => factory.getProxy().later(() => db.query(server.sleepSql));
    t.equal(await outcomeOf(run(() => write(1).then(slow))), 'BW_TIMEOUT');
    await run(async () => {
      await write(2);
      t.equal(await outcomeOf(run(() => write(3).then(slow), NESTED)), 'BW_TIMEOUT');
      await write(4);
    });
    await keeps([2, 4]);
  });

  test('a call that has begun to commit is not timed out', async (t, { manager }) => {
    const teller = advised(manager, {}, new TimeoutInterceptor({ timeout: 50 }));
    t.equal(await outcomeOf(teller.later(() => currentTransaction().afterCommit(() => sleep(120)))), 'ok');
  });

  test(
    'a timeout aborts the signal, and covers the wait for a connection',
    async (t, { run, pool, write, keeps }) => {
      const held = await pool.connect();
      let signal;
      const work = () => ((signal = AopContext.currentSignal()), write(1));
      t.equal(await outcomeOf(run(work, { timeout: 0.05 })), 'BW_TRANSACTION_TIMEOUT');
      t.equal(signal.reason.code, 'BW_TRANSACTION_TIMEOUT');
      held.release();
      await keeps([]);
    },
    pg.Pool,
    1,
  );

  test('calls that were not awaited commit whole or not at all', async (t, { run, write, keeps }) => {
    await run(() => void run(() => write(1)));
    const [ended, late] = [gate(), []];
    const halfDone = (n, options) => async () => {
      const wrote = gate();
      await write(n);
      late.push(
        outcomeOf(
          run(
            () =>
              write(n + 1)
                .then(wrote.open)
                .then(() => ended)
                .then(() => write(n + 2)),
            options,
          ),
        ),
      );
      await wrote;
    };
    t.equal(await outcomeOf(run(halfDone(10))), 'BW_UNEXPECTED_ROLLBACK');
    t.equal(await outcomeOf(run(halfDone(20, NESTED))), 'ok');
    await run(() => void late.push(outcomeOf(ended.then(() => run(() => write(30), { propagation: 'SUPPORTS' })))));
    ended.open();
    t.strictSame(await Promise.all(late), Array(3).fill('BW_TRANSACTION_ENDED'));
    await keeps([1, 20]);
  });

  test('each manager has its own transactions', async (t, { run, write, keeps }) => {
    const other = new DataSourceTransactionManager(new Libsql(':memory:'));
    const { dataSource: lite } = other;
    lite.exec('create table ledger (n int)');
    const inner = async () => {
      lite.exec('insert into ledger values (1)');
      await write(1);
      currentTransaction().setRollbackOnly();
    };
    await run(() => other.run(inner));
    t.equal(await outcomeOf(run(() => other.run(ignore, { propagation: 'MANDATORY' }))), 'BW_TRANSACTION_STATE');
    t.strictSame(lite.prepare('select * from ledger').all(), []);
    await keeps([1]);
  });

  parent.test('on SQLite a synchronous method commits at once, and is refused if it would have to wait', async (t) => {
    const manager = new DataSourceTransactionManager(new Libsql(':memory:'));
    const [db, teller] = [manager.dataSource, advised(manager)];
    db.exec('create table ledger (n int)');
    const [insert, all] = [db.prepare('insert into ledger values (?)'), db.prepare('select n from ledger')];
    t.equal(
      teller.now(() => insert.run(1).changes),
      1,
    );
    t.throws(() => teller.now(() => fail(insert.run(2))), { message: 'failed' });
    const done = gate();
    const open = teller.later(() => done);
    t.equal(
      teller.now(() => 'no statement'),
      'no statement',
    );
    t.throws(() => teller.now(() => insert.run(3)), { code: 'BW_ASYNC_ADVICE' });
    done.open();
    await open;
    const busy = () => {
      insert.run(4);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
    };
    t.throws(() => advised(manager, { timeout: 0.02 }).now(busy), { code: 'BW_TRANSACTION_TIMEOUT' });
    const rows = teller.now(() => all.iterate());
    t.throws(() => rows.next(), { code: 'BW_TRANSACTION_ENDED' });
    t.strictSame(all.all(), [{ n: 1 }]);
  });

  parent.test('the nearest rollback rule wins', async (t) => {
    class Minor extends Failure {}
    const manager = new DataSourceTransactionManager(new Libsql(':memory:'));
    const commits = async (thrown, options) => {
      let isCommitted = false;
      await manager
        .run(() => (currentTransaction().afterCommit(() => (isCommitted = true)), Promise.reject(thrown)), options)
        .catch(ignore);
      return isCommitted;
    };
    t.equal(await commits(undefined, {}), false);
    t.equal(await commits('text', { noRollbackFor: 'java.lang.Throwable' }), true);
    t.equal(await commits(new Minor(), { noRollbackFor: Failure, rollbackFor: 'Exception' }), true);
    t.equal(await commits(new Minor(), { noRollbackFor: Failure, rollbackFor: 'com.acme.Minor' }), false);
    t.equal(await commits(new Minor(), { noRollbackFor: Minor, rollbackFor: Minor }), false);
    t.equal(await commits(new Minor(), { noRollbackFor: 'inor' }), false);
  });

  parent.test('what an adapter or a client cannot do is refused', async (t) => {
    const adapter = { methods: ['send'], begin: (client) => client, commit: ignore, rollback: ignore };
    const manager = new DataSourceTransactionManager({ send: async (text) => text }, adapter);
    t.equal(await manager.run(() => manager.dataSource.send('hello')), 'hello');
    for (const options of [NESTED, { readOnly: true }, { timeout: 1 }, { isolation: 'SERIALIZABLE' }]) {
      t.equal(await outcomeOf(manager.run(ignore, options)), 'BW_TRANSACTION_UNSUPPORTED', JSON.stringify(options));
    }
    for (const options of [{ readonly: true }, { propagation: 'required' }, { timeout: 0 }, { rollbackFor: [1] }]) {
      t.equal(await outcomeOf(manager.run(ignore, options)), 'BW_INVALID_VALUE', JSON.stringify(options));
    }
    t.throws(() => new DataSourceTransactionManager({}).dataSource, { code: 'BW_TRANSACTION_UNSUPPORTED' });
    t.throws(() => new DataSourceTransactionManager(new AsyncLibsql(':memory:')).dataSource, {
      code: 'BW_TRANSACTION_UNSUPPORTED',
    });
    t.throws(() => new DataSourceTransactionManager({}, adapter).dataSource, { code: 'BW_INVALID_VALUE' });
  });
}
