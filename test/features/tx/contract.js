// What every client has to do. A subject says how to use one:
//   open(size), close(client), rows(db, sql), exec(db, sql), insert(db, n)
// and, where the client has such things, own(db, work), ownWith(db, isolation, work), ownSavepoint(own, work),
// lazyInsert(db, n), stream(db, sql), borrow(db) and a few flags.
import { currentTransaction, DataSourceTransactionManager } from 'beanweave/tx';
import { onOneConnection, onPools, onServers, onSqlite } from './contract-by-database.js';
import { hiddenCommits, lazyBeans, lentConnections, ownSettings, plainClient } from './contract-of-reach.js';
import { fail, gate, ignore, outcomeOf, sleep, until } from './support.js';

const NESTED = { propagation: 'NESTED' };

async function setUp(t, subject, size) {
  const { server } = subject;
  const client = await subject.open(size);
  t.teardown(async () => {
    if (server && !subject.isOneConnection) await until(async () => (await server.busy()) === 0);
    await subject.close(client);
  });
  const manager = new DataSourceTransactionManager(client, subject.adapter);
  const db = manager.dataSource;
  const numbers = async (from) =>
    (await subject.rows(from, 'select n from ledger order by n')).map(({ n }) => Number(n));
  await subject.exec(db, server ? 'delete from ledger' : 'create table ledger (n int primary key)');
  return {
    client,
    manager,
    db,
    run: (work, options) => manager.run(work, options),
    write: async (n) => void (await subject.insert(db, n)),
    see: () => numbers(db),
    kept: () => server?.kept() ?? numbers(db),
  };
}

function everywhere(test, subject) {
  test('the proxy passes for the client', async (t, { client, db, write, kept }) => {
    t.equal(typeof db, typeof client);
    t.equal(Object.getPrototypeOf(db), Object.getPrototypeOf(client));
    await write(1);
    t.strictSame(await kept(), [1], 'and is the plain client outside a transaction');
  });

  test('a return commits, and an error rolls back', async (t, { run, write, see, kept }) => {
    t.strictSame(
      await run(() =>
        write(1)
          .then(() => write(2))
          .then(see),
      ),
      [1, 2],
    );
    t.equal(await outcomeOf(run(() => write(3).then(fail))), 'Failure');
    t.equal(await outcomeOf(run(() => write(4).then(() => write(1)))), 'database error');
    t.strictSame(await kept(), [1, 2]);
  });

  test('a joined call that fails is not forgotten when it is caught', async (t, { run, write, kept }) => {
    const outer = () => write(1).then(() => run(() => write(2).then(fail)).catch(ignore));
    t.equal(await outcomeOf(run(outer)), 'BW_UNEXPECTED_ROLLBACK');
    t.strictSame(await kept(), []);
  });

  test('a savepoint undoes only its own work, after a failed statement too', async (t, { run, write, kept }) => {
    await run(async () => {
      await run(() => write(1), NESTED);
      await run(() => write(2).then(fail), NESTED).catch(ignore);
      await run(() => write(3).then(() => write(1)), NESTED).catch(ignore);
      await write(4);
    });
    t.strictSame(await kept(), [1, 4]);
  });

  test('parallel savepoints take turns', async (t, { run, write, kept }) => {
    const slowly = (n) =>
      write(n)
        .then(() => sleep(3))
        .then(() => write(n + 10));
    const part = (n) => run(() => slowly(n).then(n % 2 ? fail : ignore), NESTED);
    await run(() => Promise.allSettled([1, 2, 3, 4].map(part)));
    t.strictSame(await kept(), [2, 4, 12, 14]);
  });

  test("a savepoint never undoes its parent's parallel write", async (t, { run, write, kept }) => {
    const isOpen = gate();
    const nested = () =>
      run(
        () =>
          write(1)
            .then(isOpen.open)
            .then(() => sleep(20))
            .then(fail),
        NESTED,
      );
    const outcomes = await run(() => Promise.all([outcomeOf(nested), outcomeOf(isOpen.then(() => write(2)))]));
    const expected = subject.isSynchronous ? [['Failure', 'BW_TRANSACTION_STATE'], []] : [['Failure', 'ok'], [2]];
    t.strictSame([outcomes, await kept()], expected);
  });

  test('late work is refused, and a late call begins anew', async (t, { run, write, kept }) => {
    const ended = gate();
    let late;
    const lateWork = () => [ended.then(() => write(2)), ended.then(() => run(() => write(3)))].map(outcomeOf);
    await run(() => write(1).then(() => void (late = lateWork())));
    ended.open();
    t.strictSame(await Promise.all(late), ['BW_TRANSACTION_ENDED', 'ok']);
    t.strictSame(await kept(), [1, 3]);
  });

  test('a sibling in Promise.all does not autocommit', async (t, { run, write, kept }) => {
    const ended = gate();
    let sibling;
    await outcomeOf(run(() => Promise.all([write(1).then(fail), (sibling = ended.then(() => write(2)))])));
    ended.open();
    t.equal(await outcomeOf(sibling), 'BW_TRANSACTION_ENDED');
    t.strictSame(await kept(), []);
  });

  test('after a rollback only REQUIRES_NEW and hooks begin anew', async (t, { run, write, kept }) => {
    const ended = gate();
    const late = (propagation, n) => outcomeOf(ended.then(() => run(() => write(n), { propagation })));
    let siblings;
    const work = () => {
      siblings = ['REQUIRED', 'MANDATORY', 'NESTED', 'REQUIRES_NEW'].map(late);
      currentTransaction().afterRollback(() => run(() => write(9)));
      return write(8).then(fail);
    };
    await outcomeOf(run(work));
    ended.open();
    t.strictSame(await Promise.all(siblings), [...Array(3).fill('BW_TRANSACTION_ENDED'), 'ok']);
    t.strictSame(await kept(), [3, 9]);
  });

  test('overlapping transactions keep apart', async (t, { run, write, kept }) => {
    const numbers = Array.from({ length: 24 }, (_, n) => n);
    const one = (n) =>
      run(() =>
        write(n)
          .then(() => sleep(n % 3))
          .then(n % 2 ? fail : ignore),
      );
    await Promise.allSettled(numbers.map(one));
    t.strictSame(
      await kept(),
      numbers.filter((n) => n % 2 === 0),
    );
  });

  test(
    'read-only is enforced, and ends with its transaction',
    async (t, { run, write, see, kept }) => {
      t.strictSame(await run(see, { readOnly: true }), []);
      t.equal(await outcomeOf(run(() => write(1), { readOnly: true })), 'database error');
      await run(() => write(2));
      t.strictSame(await kept(), [2]);
    },
    1,
  );

  test(
    'hooks run outside the finished transaction',
    async (t, { run, write, kept }) => {
      await run(() => write(1).then(() => currentTransaction().afterCommit(() => write(2))));
      await outcomeOf(
        run(() =>
          write(3)
            .then(() => currentTransaction().afterRollback(() => write(4)))
            .then(fail),
        ),
      );
      t.strictSame(await kept(), [1, 2, 4]);
    },
    1,
  );

  test('a timeout between statements rolls back', async (t, { run, write, kept }) => {
    const timedOut = gate();
    let late;
    const work = () => write(1).then(() => (late = timedOut.then(() => write(2))));
    t.equal(await outcomeOf(run(work, { timeout: 0.3 })), 'BW_TRANSACTION_TIMEOUT');
    timedOut.open();
    if (late) t.equal(await outcomeOf(late), 'BW_TRANSACTION_TIMEOUT');
    t.strictSame(await kept(), []);
  });

  test('no statement ends the transaction', async (t, { db, run, write, kept }) => {
    for (const sql of ['COMMIT', '/* a */ commit;', 'select 1; commit', 'ROLLBACK']) {
      t.equal(await outcomeOf(run(() => write(1).then(() => subject.exec(db, sql)))), 'BW_TRANSACTION_STATE', sql);
    }
    t.strictSame(await kept(), []);
  });

  test('a caught failure either commits the rest or says that it did not', async (t, { run, write, kept }) => {
    const outcome = await outcomeOf(run(() => write(1).then(() => write(1).catch(ignore))));
    const isAborted = subject.server?.dialect === 'postgres';
    t.strictSame([outcome, await kept()], isAborted ? ['BW_UNEXPECTED_ROLLBACK', []] : ['ok', [1]]);
  });
}

function ownFeatures(test, subject) {
  const { own, lazyInsert, stream, insert } = subject;
  if (own) {
    test("the client's own transaction is a savepoint", async (t, { db, run, write, kept }) => {
      const failing = (tx) => (subject.isSynchronous ? fail(insert(tx, 2)) : Promise.resolve(insert(tx, 2)).then(fail));
      await run(async () => {
        await own(db, (tx) => insert(tx, 1));
        t.equal(await outcomeOf(() => own(db, failing)), 'Failure');
        await write(3);
      });
      await outcomeOf(run(async () => fail(await own(db, (tx) => insert(tx, 4)))));
      await own(db, (tx) => insert(tx, 5));
      await outcomeOf(() => own(db, failing));
      t.strictSame(await kept(), [1, 3, 5]);
    });
  }
  if (own && !subject.isSynchronous) {
    test("the client's own transactions take turns, and may use the proxy", async (t, { db, run, write, kept }) => {
      const part = (n) => own(db, async (tx) => (await insert(tx, n), await sleep(2), n % 2 && fail()));
      await run(async () => {
        await Promise.allSettled([1, 2, 3].map(part));
        await own(db, async (tx) => (await insert(tx, 4), await write(5)));
      });
      t.strictSame(await kept(), [2, 4, 5]);
    });
  }
  if (lazyInsert) {
    test('a query builder that is returned runs inside', async (t, { db, run, kept }) => {
      await run(() => lazyInsert(db, 1));
      await run(() => (currentTransaction().setRollbackOnly(), lazyInsert(db, 2)));
      await run(async () => (currentTransaction().setRollbackOnly(), lazyInsert(db, 3)));
      const madeOutside = lazyInsert(db, 4);
      await outcomeOf(run(async () => fail(await madeOutside)));
      t.strictSame(await kept(), [1]);
    });
  }
  if (stream) {
    test('a stream sees the transaction, and its reader may write', async (t, { db, run, write, kept }) => {
      const many = 'select a.n from ledger a, ledger b, ledger c, ledger d';
      let count = 0;
      const unread = await run(async () => {
        for (let n = 1; n <= 5; n++) await write(n);
        for await (const row of await stream(db, many)) if (row && ++count === 1) await write(6);
        for await (const row of await stream(db, many)) if (row) break;
        return subject.streamsLazily ? undefined : stream(db, many);
      });
      t.equal(count, 625);
      t.strictSame(await kept(), [1, 2, 3, 4, 5, 6]);
      if (unread) {
        for await (const row of unread) count += row ? 1 : 0;
        t.equal(count, 625 + 1296, 'one that is returned has all its rows');
      }
    });
  }
}

export function contract(parent, name, subject) {
  return parent.test(name, async (group) => {
    const test = (title, body, poolSize = 4) =>
      group.test(title, async (t) => body(t, await setUp(t, subject, poolSize)));
    everywhere(test, subject);
    for (const part of [ownFeatures, ownSettings, plainClient, hiddenCommits, lentConnections, lazyBeans])
      part(test, subject);
    (subject.server ? onServers : onSqlite)(test, subject);
    (subject.server && !subject.isOneConnection ? onPools : onOneConnection)(test, subject);
  });
}
