// The parts of the contract that depend on the database, and on whether the client has a pool.
import { ProxyFactory, RetryInterceptor, TimeoutInterceptor } from 'beanweave';
import { currentTransaction } from 'beanweave/tx';
import { fail, gate, ignore, outcomeOf, sleep, until } from './support.js';

const REQUIRES_NEW = { propagation: 'REQUIRES_NEW' };
const NOT_SUPPORTED = { propagation: 'NOT_SUPPORTED' };

export function onOneConnection(test, subject) {
  test('a second transaction inside one is refused', async (t, { run, write }) => {
    t.equal(await outcomeOf(run(() => run(ignore, REQUIRES_NEW))), 'BW_TRANSACTION_UNSUPPORTED');
    t.equal(
      await outcomeOf(run(() => write(1).then(() => run(() => write(2), NOT_SUPPORTED)))),
      subject.isSynchronous ? 'BW_TRANSACTION_STATE' : 'BW_CONNECTION_DEADLOCK',
    );
  });

  test('nothing from outside runs inside a transaction', async (t, { run, write, kept }) => {
    const isOpen = gate();
    const outside = outcomeOf(isOpen.then(() => write(2)));
    await outcomeOf(
      run(() =>
        write(1)
          .then(isOpen.open)
          .then(() => sleep(20))
          .then(fail),
      ),
    );
    t.strictSame([await outside, await kept()], subject.isSynchronous ? ['BW_TRANSACTION_STATE', []] : ['ok', [2]]);
  });
}

export function onSqlite(test, subject) {
  test('an isolation that SQLite lacks is refused', async (t, { run, see }) => {
    t.equal(await outcomeOf(run(see, { isolation: 'READ_COMMITTED' })), 'BW_TRANSACTION_UNSUPPORTED');
    t.equal(await outcomeOf(run(see, { isolation: 'SERIALIZABLE' })), 'ok');
  });

  test('a COMMIT that fails leaves no transaction open', async (t, { db, run, write, kept }) => {
    await subject.exec(db, 'pragma foreign_keys = on');
    await subject.exec(db, 'create table child (n references ledger deferrable initially deferred)');
    t.equal(
      await outcomeOf(run(() => write(1).then(() => subject.exec(db, 'insert into child values (9)')))),
      'database error',
    );
    await write(2);
    await run(() => write(3));
    t.strictSame(await kept(), [2, 3]);
  });

  test('once SQLite has rolled back by itself, nothing autocommits', async (t, { db, run, write, kept }) => {
    const work = async () => {
      await write(1);
      await outcomeOf(() => subject.exec(db, 'insert or rollback into ledger values (1)'));
      await write(2).catch(ignore);
    };
    t.equal(await outcomeOf(run(work)), 'BW_UNEXPECTED_ROLLBACK');
    await run(() => write(3));
    t.strictSame(await kept(), [3]);
  });
}

export function onServers(test, subject) {
  const { server, rows } = subject;
  test(
    'isolation is set, and ends with its transaction',
    async (t, { run, see }) => {
      const seesOthers = async (n) => (
        await see(),
        await server.rows(`insert into ledger values (${n})`),
        (await see()).includes(n)
      );
      t.equal(await run(() => seesOthers(1), { isolation: 'READ_COMMITTED' }), true);
      t.equal(await run(() => seesOthers(2), { isolation: 'READ_COMMITTED', readOnly: true }), true);
      t.equal(await run(() => seesOthers(3), { isolation: 'REPEATABLE_READ' }), false);
      t.equal(await run(() => seesOthers(4)), server.dialect === 'postgres');
    },
    1,
  );

  test(
    'a timeout cancels the statement',
    async (t, { db, run, write, kept }) => {
      const work = () => write(1).then(() => rows(db, server.sleepSql));
      t.equal(await outcomeOf(run(work, { timeout: 0.5 })), 'BW_TRANSACTION_TIMEOUT');
      await until(async () => (await server.busy()) === 0);
      await run(() => write(2));
      t.strictSame(await kept(), [2]);
    },
    2,
  );

  test('so does a timeout that begins inside the transaction', async (t, { db, run, write, kept }) => {
    const factory = new ProxyFactory({
      slow: async () => run(() => rows(db, server.sleepSql), { propagation: 'NESTED' }),
    });
    factory.addAdvice(new TimeoutInterceptor({ timeout: 500 }));
    await run(async () => {
      await write(1);
      t.equal(await outcomeOf(factory.getProxy().slow()), 'BW_TIMEOUT');
      await write(2);
    });
    t.strictSame(await kept(), [1, 2]);
  });

  if (server.dialect === 'postgres') {
    test(
      'a COMMIT that fails rejects, as a rollback',
      async (t, { db, run, write, kept }) => {
        const work = async () => {
          currentTransaction().afterRollback(() => write(2));
          await write(1).then(() => subject.exec(db, 'insert into checked_late values (1), (1)'));
        };
        t.equal(await outcomeOf(run(work)), 'database error');
        t.strictSame(await kept(), [2]);
      },
      1,
    );
  } else {
    test('a statement that would commit implicitly is refused', async (t, { db, run, write, kept }) => {
      const work = () => write(1).then(() => subject.exec(db, 'truncate table ledger'));
      t.equal(await outcomeOf(run(work)), 'BW_TRANSACTION_STATE');
      t.strictSame(await kept(), []);
      const inComment = () => write(1).then(() => subject.exec(db, '/*!40000 alter table ledger disable keys */'));
      t.equal(await outcomeOf(run(inComment)), 'BW_TRANSACTION_STATE');
      t.strictSame(await kept(), []);
    });

    test('a timeout round a procedure that is still running is not retried', async (t, { db, run, write }) => {
      await server.rows('drop procedure if exists step');
      await server.rows('create procedure step() begin commit; do sleep(60); end');
      await run(() => write(0));
      let attempts = 0;
      const factory = new ProxyFactory({
        call: async () => run(() => write(++attempts).then(() => subject.exec(db, 'call step()'))),
      });
      factory.addAdvice(new RetryInterceptor({ delay: 0 }));
      factory.addAdvice(new TimeoutInterceptor({ timeout: 1000 }));
      t.equal(await outcomeOf(factory.getProxy().call()), 'BW_TIMEOUT');
      await until(async () => (await server.busy()) === 0);
      await run(() => write(9));
      t.strictSame(await server.kept(), [0, 1, 9]);
    });

    test('a procedure that ends the transaction fails it, and nothing autocommits', async (t, {
      db,
      run,
      write,
      kept,
    }) => {
      const hooks = [];
      const calling = async (n, body) => {
        await server.rows('drop procedure if exists step');
        await server.rows(`create procedure step() begin ${body}; end`);
        const work = async () => {
          currentTransaction().afterCommit(() => hooks.push(n));
          currentTransaction().afterRollback(() => hooks.push(-n));
          await write(n).then(() => subject.exec(db, 'call step()'));
          await write(n + 1);
        };
        return outcomeOf(run(work));
      };
      t.equal(await calling(10, 'insert into ledger values (1)'), 'ok');
      t.equal(await calling(20, 'rollback'), 'BW_TRANSACTION_STATE');
      t.equal(await calling(30, 'start transaction'), 'BW_TRANSACTION_STATE');
      t.equal(await calling(40, "commit; signal sqlstate '45000'"), 'BW_OUTCOME_UNKNOWN');
      t.equal(await calling(50, "start transaction; signal sqlstate '45000'"), 'BW_OUTCOME_UNKNOWN');
      t.equal(await calling(60, "signal sqlstate '45000'"), 'database error');
      t.strictSame(
        [await kept(), hooks],
        [
          [1, 10, 11, 30, 40, 50],
          [10, -60],
        ],
      );
    });
  }
}

export function onPools(test, subject) {
  const { server, rows } = subject;
  test('REQUIRES_NEW and NOT_SUPPORTED have connections of their own', async (t, { run, write, kept }) => {
    const work = async () => {
      await write(1);
      await run(() => write(2), REQUIRES_NEW);
      await run(() => write(3), NOT_SUPPORTED);
      fail();
    };
    t.equal(await outcomeOf(run(work)), 'Failure');
    t.strictSame(await kept(), [2, 3]);
  });

  test(
    'a deadlock over the pool is refused',
    async (t, { manager, run, write, kept }) => {
      const round = async (first, options) => {
        const [a, b] = [gate(), gate()];
        const outer = (n, mine) =>
          write(n)
            .then(mine.open)
            .then(() => Promise.all([a, b]))
            .then(() => run(() => write(n + 1), options));
        const outcomes = await Promise.all([
          outcomeOf(run(() => outer(first, a))),
          outcomeOf(run(() => outer(first + 2, b))),
        ]);
        t.strictSame(outcomes.sort(), ['BW_CONNECTION_DEADLOCK', 'ok']);
      };
      await round(10, REQUIRES_NEW);
      if (subject.hidesPoolSize) manager.maxConnections = 2;
      await round(20, NOT_SUPPORTED);
      t.equal((await kept()).length, 4);
    },
    2,
  );

  test(
    'a killed connection fails its call, and is not pooled again',
    async (t, { db, run, write, kept }) => {
      const kill = async () => server.kill((await rows(db, server.sessionSql))[0].id);
      t.not(
        await outcomeOf(
          run(() =>
            write(1)
              .then(kill)
              .then(() => sleep(30))
              .then(() => write(2)),
          ),
        ),
        'ok',
        'while idle',
      );
      t.not(await outcomeOf(run(() => write(3).then(kill))), 'ok', 'just before COMMIT');
      t.equal(await outcomeOf(run(() => write(4).then(kill).then(fail))), 'Failure', 'just before ROLLBACK');
      const whileBusy = async () => {
        const [{ id }] = await rows(db, server.sessionSql);
        await Promise.all([rows(db, server.sleepSql), sleep(30).then(() => server.kill(id))]);
      };
      t.equal(await outcomeOf(run(whileBusy)), 'database error', 'during a statement');
      await run(() => write(5));
      t.strictSame(await kept(), [5]);
    },
    1,
  );

  test("a deadlock's victim writes nothing more", async (t, { run, write, kept }) => {
    const [a, b] = [gate(), gate()];
    const party = async (mine, theirs, wrote) => {
      await write(mine).then(wrote.open);
      await Promise.all([a, b]);
      await write(theirs).catch(ignore);
      await write(mine + 10).catch(ignore);
    };
    const outcomes = await Promise.all([outcomeOf(run(() => party(1, 2, a))), outcomeOf(run(() => party(2, 1, b)))]);
    t.strictSame([...outcomes].sort(), ['BW_UNEXPECTED_ROLLBACK', 'ok']);
    t.strictSame(await kept(), [1, 2, outcomes[0] === 'ok' ? 11 : 12]);
  });
}
