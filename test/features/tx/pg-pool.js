// The forms of pg's interface, its subclasses and its failures.
import { currentTransaction, DataSourceTransactionManager } from 'beanweave/tx';
import pg from 'pg';
import { byHand, pgClient } from './drivers.js';
import { fail, ignore, outcomeOf, until } from './support.js';

const NESTED = { propagation: 'NESTED' };

/** Gives the way to declare a test that has a pool of its own, and fails if a connection leaks. */
export function onPool(parent, server) {
  return (title, body, Pool = pg.Pool, max = 3) =>
    parent.test(title, async (t) => {
      await server.rows('delete from ledger');
      const pool = new Pool({ connectionString: server.url, max });
      const manager = new DataSourceTransactionManager(pool);
      const db = manager.dataSource;
      const write = (n) => db.query('insert into ledger values ($1)', [n]);
      const keeps = async (numbers) => t.strictSame(await server.kept(), numbers);
      await body(t, { pool, manager, db, write, keeps, run: (work, options) => manager.run(work, options) });
      await until(() => pool.idleCount === pool.totalCount);
      await pool.end();
    });
}

export function pgForms(parent, server) {
  const test = onPool(parent, server);

  test('connect() joins, also inside a savepoint, and is refused afterwards', async (t, { db, run, keeps }) => {
    const client = await run(async () => {
      const lent = await db.connect();
      t.ok(lent instanceof pg.Client);
      await lent.query('insert into ledger values (1)');
      await run(() => lent.query('insert into ledger values (2)').then(fail), NESTED).catch(ignore);
      lent.release(true);
      return lent;
    });
    t.equal(await outcomeOf(client.query('insert into ledger values (3)')), 'BW_TRANSACTION_ENDED');
    await keeps([1]);
  });

  test("a NESTED call undoes what it wrote on its caller's connection", async (t, { db, run, write, keeps }) => {
    const on = (connection, n) => connection.query('insert into ledger values ($1)', [n]);
    await run(async () =>
      byHand(await db.connect(), async (own) => {
        const poolFirst = () => write(1).then(() => on(own, 2));
        t.equal(await outcomeOf(run(poolFirst, NESTED)), 'BW_TRANSACTION_STATE');
        await on(own, 3);
        await run(
          () =>
            on(own, 4)
              .then(() => write(5))
              .then(fail),
          NESTED,
        ).catch(ignore);
        await run(() => on(own, 6), NESTED);
      }),
    );
    await run(async () => {
      const fromSavepoint = await run(() => db.connect(), NESTED);
      await run(() => on(fromSavepoint, 7).then(fail), NESTED).catch(ignore);
      await run(() => write(8).then(() => on(fromSavepoint, 9)), NESTED);
    });
    await keeps([3, 6, 8, 9]);
  });

  parent.test('a query that pg throws at does not keep a lone client busy', async (t) => {
    const client = await pgClient(server).open();
    const manager = new DataSourceTransactionManager(client);
    await t.rejects(manager.dataSource.query(undefined), TypeError);
    t.equal(await outcomeOf(manager.run(() => manager.dataSource.query('select 1'))), 'ok');
    await client.end();
  });

  test('a query may have getters, as those of tagged templates do', async (t, { db, run, keeps }) => {
    class Insert {
      constructor(n) {
        this.values = [n];
      }
      get text() {
        return 'insert into ledger values ($1)';
      }
    }
    await run(async () => {
      await db.query(new Insert(1));
      await db.query(Object.freeze(new Insert(2)));
      const lent = await db.connect();
      await new Promise((callback) => lent.query(Object.assign(new Insert(3), { callback })));
    });
    await keeps([1, 2, 3]);
  });

  test('a transaction by hand may use the pool, and then cannot be undone alone', async (t, {
    db,
    run,
    write,
    keeps,
  }) => {
    const mixed = (n, end) => async () =>
      byHand(await db.connect(), (own) =>
        own
          .query('select 1')
          .then(() => write(n))
          .then(end),
      );
    await run(mixed(1, ignore));
    t.equal(await outcomeOf(run(() => mixed(2, fail)().catch(ignore))), 'BW_UNEXPECTED_ROLLBACK');
    const stricter = async () => (await db.connect()).query('begin isolation level serializable');
    t.equal(await outcomeOf(run(stricter)), 'BW_TRANSACTION_UNSUPPORTED');
    await keeps([1]);
  });

  test('callbacks and events are in the transaction of their caller', async (t, { db, run, write, keeps }) => {
    const undone = (start) => outcomeOf(run(() => new Promise(start).then(fail)));
    await db.query('select 1');
    await undone((done) => db.query('select 1', () => done(write(1))));
    await undone((done) =>
      db.connect((_, client, release) => client.query('select 1', [], () => (release(), done(write(2))))),
    );
    await undone(async (done) => (await db.connect()).query(new pg.Query('select 1')).on('row', () => done(write(3))));
    t.equal(await new Promise((done) => db.query('select 1', () => done(currentTransaction()))), undefined);
    await keeps([]);
  });

  test(
    'a deadlock is refused also where it comes about as a connection arrives',
    async (t, { run, pool, write, keeps }) => {
      const held = await pool.connect();
      const both = () => Promise.all([write(1), run(() => write(2), { propagation: 'NOT_SUPPORTED' })].map(outcomeOf));
      let outcomes;
      const call = outcomeOf(run(async () => (outcomes = await both())));
      held.release();
      t.strictSame([await call, outcomes], ['BW_UNEXPECTED_ROLLBACK', ['BW_CONNECTION_DEADLOCK', 'ok']]);
      await keeps([2]);
    },
    pg.Pool,
    1,
  );

  test('BEGIN goes before the first statement, whatever its form or its fate', async (t, { db, run, write, keeps }) => {
    const text = 'insert into ledger values ($1)';
    const unsendable = { toPostgres: fail };
    const firsts = [
      () => db.query({ text, values: [1] }),
      () => db.query({ name: 'named', text }, [1]),
      () => db.query('insert into ledger values (1)'),
      () => db.query(text, 'no list').catch(ignore),
      () => db.query(text, [unsendable]).catch(ignore),
      () => db.connect(),
    ];
    for (const first of firsts)
      t.equal(
        await outcomeOf(
          run(() =>
            first()
              .then(() => write(2))
              .then(fail),
          ),
        ),
        'Failure',
      );
    const { rows } = await run(() => db.query('select current_setting($1) as level', ['transaction_isolation']), {
      isolation: 'SERIALIZABLE',
    });
    t.strictSame(rows, [{ level: 'serializable' }]);
    async function misspelt() {
      await db.query('selec $1', [1]);
    }
    t.match((await run(misspelt).catch((error) => error)).stack, /misspelt/, 'an error has its caller in its stack');
    await keeps([]);
  });

  test('the pool gives a promise for a query object', async (t, { db, run }) => {
    t.strictSame((await run(() => db.query(new pg.Query('select 1 as n')))).rows, [{ n: 1 }]);
    t.equal(await outcomeOf(run(() => db.query(new pg.Query('select nothing')))), 'database error');
  });

  test('text that only looks like COMMIT is let through', async (t, { db, run }) => {
    const body = 'create function pg_temp.f() returns int language plpgsql as $x$ begin; return 1; end; $x$';
    const texts = ["select '; commit', E'\\'; commit' -- ; commit", 'savepoint a; rollback to savepoint a'];
    for (const sql of texts) t.equal(await outcomeOf(run(() => db.query(sql))), 'ok', sql);
    t.equal(await outcomeOf(run(() => db.query(body.replace('begin;', 'begin')))), 'ok');
    for (const sql of ['commit and chain', 'END', "prepare transaction 'a'", 'begin']) {
      t.equal(await outcomeOf(run(() => db.query({ text: sql }))), 'BW_TRANSACTION_STATE', sql);
    }
  });

  const subclasses = {
    'a plain method': class extends pg.Pool {
      add(n) {
        return super.query(`insert into ledger values (${n})`);
      }
    },
    'a private field': class extends pg.Pool {
      #table = 'ledger';
      add(n) {
        return this.query(`insert into ${this.#table} values (${n})`);
      }
    },
    'an arrow function': class extends pg.Pool {
      add = (n) => this.query(`insert into ledger values (${n})`);
    },
    'a part in a field': class extends pg.Pool {
      part = { pool: this };
      add(n) {
        return this.part.pool.query(`insert into ledger values (${n})`);
      }
    },
    'its own query()': class extends pg.Pool {
      #count = 0;
      query(sql) {
        return super.query(sql.replace('?', ++this.#count));
      }
      add() {
        return this.query('insert into ledger values (?)');
      }
    },
  };
  for (const [what, Pool] of Object.entries(subclasses)) {
    test(
      `a subclass of the pool with ${what} joins`,
      async (t, { db, run, keeps }) => {
        let acquired = 0;
        t.equal(
          db.on('acquire', () => acquired++),
          db,
        );
        await outcomeOf(run(() => db.add(1).then(fail)));
        await db.add(2);
        t.ok(db instanceof Pool && acquired === 2 && db.totalCount === 1);
        await keeps([2]);
      },
      Pool,
    );
  }

  for (const sql of ['BEGIN', 'COMMIT', 'ROLLBACK']) {
    class Faulty extends pg.Pool {
      constructor(options) {
        super(options);
        this.once('connect', (client) => {
          const query = client.query.bind(client);
          const fails = (text) => text === sql || text === 'ROLLBACK';
          client.query = (text, ...rest) =>
            fails(text) ? Promise.reject(new Error(`no ${text}`)) : query(text, ...rest);
        });
      }
    }
    test(
      `when ${sql} fails, the first error is thrown and the connection is destroyed`,
      async (t, { run, pool, write, keeps }) => {
        const hooks = [];
        const work = async () => {
          currentTransaction().afterRollback(() => hooks.push('rolled back'));
          await write(1).then(sql === 'ROLLBACK' ? fail : ignore);
        };
        const unknown = { code: 'BW_OUTCOME_UNKNOWN', cause: { message: 'no COMMIT' } };
        await t.rejects(
          run(work),
          { BEGIN: { message: 'no BEGIN' }, COMMIT: unknown, ROLLBACK: { message: 'failed' } }[sql],
        );
        t.strictSame(hooks, sql === 'COMMIT' ? [] : ['rolled back'], 'no hook runs if the outcome is unknown');
        t.equal(pool.totalCount, 0);
        await run(() => write(2));
        await keeps([2]);
      },
      Faulty,
    );
  }
}
