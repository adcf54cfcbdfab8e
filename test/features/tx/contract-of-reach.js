// The parts of the contract about what reaches the database by another way than a plain statement on the proxy.
import { currentTransaction } from 'beanweave/tx';
import { contextOn, fail, gate, ignore, outcomeOf, until } from './support.js';

const NOT_SUPPORTED = { propagation: 'NOT_SUPPORTED' };

/** A plain Drizzle wraps what its client throws. */
const unwrap = (error) => Promise.reject(error.cause ?? error);

export function plainClient(test, subject) {
  const hasPool = subject.server && !subject.isOneConnection;
  const writeTo = (client) => async (n) => void (await subject.insert(client, n));

  if (!subject.alwaysJoins) {
    test('the plain client stays outside, with one warning for each method', async (t, { client, write, kept }) => {
      const { run, warnings } = await contextOn(t, client, subject);
      const plain = writeTo(client);
      await run(async function quiet() {
        await write(1);
        currentTransaction().afterCommit(() => plain(2));
        if (hasPool) await run(() => plain(3), NOT_SUPPORTED);
      });
      await plain(4);
      t.strictSame(warnings, []);
      let next = 10;
      async function loud() {
        await plain(next++);
        await plain(next++);
        fail();
      }
      for (const work of [loud, loud]) t.equal(await outcomeOf(run(work)), 'Failure');
      t.strictSame(
        warnings.map(({ code }) => code),
        ['BW_OUTSIDE_TRANSACTION'],
      );
      t.match(warnings[0].message, /'loud'.*joinClient/s);
      // The one connection of a synchronous client is the transaction's from its start.
      if (!subject.isSynchronous) t.strictSame((await kept()).slice(-4), [10, 11, 12, 13]);
    });
  }

  test('with joinClient the plain client joins', async (t, { client, write, see, kept }) => {
    const { run, warnings } = await contextOn(t, client, subject, { joinClient: true });
    const plain = writeTo(client);
    t.equal(await outcomeOf(run(() => plain(1).then(fail))), 'Failure');
    t.strictSame(
      await run(() =>
        plain(2)
          .then(() => write(3))
          .then(see),
      ),
      [2, 3],
    );
    await run(() => run(() => plain(4).then(fail), { propagation: 'NESTED' }).catch(ignore));
    await plain(5);
    // On one connection, only the proxy of a library can tell its own BEGIN from another's.
    const ownJoins = subject.own && !subject.isOneConnection;
    if (ownJoins) {
      await outcomeOf(run(async () => fail(await subject.own(client, (own) => subject.insert(own, 6)))));
      await run(async () => subject.own(client, (own) => subject.insert(own, 7)));
    }
    const ended = gate();
    const [late] = await run(() => [outcomeOf(ended.then(() => plain(8)).catch(unwrap))]);
    ended.open();
    t.equal(await late, 'BW_TRANSACTION_ENDED');
    t.strictSame([await kept(), warnings], [ownJoins ? [2, 3, 5, 7] : [2, 3, 5], []]);
  });
}

/** Each is valid on its database, where it would commit. */
const HIDDEN_COMMITS = {
  postgres: ['/* a /* b */ */ commit', '-- a\rcommit', 'select 1 as a$b$; commit; select 1 as c$b$'],
  mysql: ['--\ncommit', '# a\r\ncommit', 'create temporary sequence s', 'set `autocommit` = 1'],
  sqlite: ["select 1 as [it's]; commit; select 'x'", 'end transaction foo', 'select $a$; commit; select $a$'],
};

/** The statements that no reader foresees, after those that prepare for them. */
const UNFORESEEN_COMMITS = {
  postgres: ['set local standard_conforming_strings = off', "select '\\''; commit; --'"],
  mysql: ['reset query cache'],
};

export function hiddenCommits(test, subject) {
  const dialect = subject.server?.dialect ?? 'sqlite';
  test('a COMMIT that is hidden in comments or quotes is refused', async (t, { db, run, write, kept }) => {
    for (const sql of HIDDEN_COMMITS[dialect]) {
      t.equal(await outcomeOf(run(() => write(1).then(() => subject.exec(db, sql)))), 'BW_TRANSACTION_STATE', sql);
    }
    t.strictSame(await kept(), []);
  });

  if (!UNFORESEEN_COMMITS[dialect] || subject.hasNoReports) return;
  test('a commit that the reader misses is noticed, whatever the method makes of it', async (t, {
    db,
    run,
    write,
    kept,
  }) => {
    const hooks = [];
    const work = async () => {
      for (const when of ['afterCommit', 'afterRollback']) currentTransaction()[when](() => hooks.push(when));
      await write(1);
      for (const sql of UNFORESEEN_COMMITS[dialect]) await outcomeOf(subject.exec(db, sql));
      await write(2).catch(fail);
    };
    t.equal(await outcomeOf(run(work)), 'BW_TRANSACTION_STATE');
    t.strictSame([await kept(), hooks], [[1], []]);
  });
}

export function ownSettings(test, subject) {
  const { ownWith, ownSavepoint, insert, server } = subject;
  if (ownSavepoint) {
    test("a savepoint in the client's own transaction works", async (t, { db, run, kept }) => {
      await run(async () =>
        subject.own(db, async (own) => {
          await insert(own, 1);
          await outcomeOf(ownSavepoint(own, async (inner) => fail(await insert(inner, 2))));
          await ownSavepoint(own, async (inner) => insert(inner, 3));
        }),
      );
      t.strictSame(await kept(), [1, 3]);
    });
  }
  if (!ownWith || !server) return;
  test("the client's own transaction may ask for the isolation that there is", async (t, { db, run, write, kept }) => {
    const asking = (isolation, n) => () =>
      write(n).then(() => ownWith(db, isolation, async (own) => insert(own, n + 1)));
    const usual = server.dialect === 'postgres' ? 'read committed' : 'repeatable read';
    t.equal(await outcomeOf(run(asking('serializable', 1), { isolation: 'SERIALIZABLE' })), 'ok');
    t.equal(await outcomeOf(run(asking(usual, 3))), 'ok', "that of the server's default");
    t.equal(await outcomeOf(run(asking('serializable', 5))), 'BW_TRANSACTION_UNSUPPORTED');
    t.equal(await outcomeOf(run(asking(usual, 7), { isolation: 'SERIALIZABLE' })), 'BW_TRANSACTION_UNSUPPORTED');
    t.strictSame(await kept(), [1, 2, 3, 4]);
  });
}

/** `borrow(db)` gives `{ release, destroy }` for a connection that the client has lent. */
export function lentConnections(test, subject) {
  const { borrow, server, rows } = subject;
  if (!borrow || !server) return;
  test(
    'a lent connection that is destroyed or never released is not pooled again',
    async (t, { client, db, write, kept }) => {
      const { run, warnings } = await contextOn(t, client, subject);
      const session = async () => String((await rows(db, server.sessionSql))[0].id);
      const isPooledAfter = async (n, end) => {
        const used = await run(async () => (await end(await borrow(db)), await write(n), session()));
        return used === (await run(session));
      };
      t.equal(await isPooledAfter(1, (lent) => lent.release()), true);
      if (!subject.cannotDestroy) t.equal(await isPooledAfter(2, (lent) => lent.destroy()), false);
      t.strictSame(warnings, []);
      t.equal(await isPooledAfter(3, ignore), false);
      await until(() => warnings.length > 0);
      t.strictSame(
        warnings.map(({ code }) => code),
        ['BW_CUT_SHORT'],
      );
      t.strictSame(await kept(), subject.cannotDestroy ? [1, 3] : [1, 2, 3], 'each transaction has committed');
    },
    1,
  );
}

export function lazyBeans(test, subject) {
  const holders = subject.server && !subject.isOneConnection ? 2 : 1;
  test(
    'a lazy bean that reads as it starts works, or is refused, while transactions hold every connection',
    async (t, { client, write, see }) => {
      class Rates {
        async load() {
          this.rows = await see();
        }
        async count() {
          return this.rows.length;
        }
      }
      const targetSource = { class: 'LazyInitTargetSource', properties: { targetBeanName: 'realRates' } };
      const beans = {
        realRates: { class: Rates, lazyInit: true, initMethod: 'load' },
        rates: { class: 'ProxyFactoryBean', properties: { targetSource } },
      };
      const { ctx, run } = await contextOn(t, client, subject, { maxConnections: holders }, beans);
      const holding = Array.from({ length: holders }, gate);
      const party = (mine, n) =>
        run(async () => {
          await write(n).then(mine.open);
          await Promise.all(holding);
          // The last comes when the bean is already waiting for a connection.
          if (n > 0) await new Promise(setImmediate);
          return ctx.getBean('rates').count();
        });
      const errors = (await Promise.allSettled(holding.map(party))).flatMap(({ reason }) => reason ?? []);
      t.strictSame(
        errors.map((error) => (error.cause ?? error).code),
        ['BW_CONNECTION_DEADLOCK'],
      );
      t.type(await ctx.getBean('rates').count(), 'number');
    },
    2,
  );
}
