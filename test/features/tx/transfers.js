import { DataSourceTransactionManager } from 'beanweave/tx';
import pg from 'pg';
import { fail, ignore, outcomeOf, seeded, until } from './support.js';

const ACCOUNTS = 20;

export function transfers(parent, server) {
  parent.test('1,000 overlapping transfers with failures and killed connections keep the total', async (t) => {
    await server.rows(`create table account as select generate_series(0, ${ACCOUNTS - 1}) as id, 1000 as balance`);
    await server.rows('create table journal (id int primary key, source int, target int, amount int)');
    const pool = new pg.Pool({ connectionString: server.url, max: 10 });
    const manager = new DataSourceTransactionManager(pool);
    const db = manager.dataSource;
    const random = seeded(14);
    const add = (id, amount) => db.query('update account set balance = balance + $2 where id = $1', [id, amount]);
    const mishaps = [
      fail,
      () => db.query('select 1/0'),
      () => db.query('select 1/0').catch(ignore),
      () => manager.run(fail).catch(ignore),
      () => db.query('select pg_terminate_backend(pg_backend_pid())').catch(ignore),
      async () => server.rows(`select pg_terminate_backend(${(await db.query(server.sessionSql)).rows[0].id})`),
      () =>
        manager
          .run(() => db.query('insert into journal values (-1 - txid_current())').then(fail), { propagation: 'NESTED' })
          .catch(ignore),
    ];
    const transfer = (id) => {
      const [source, step, amount, luck] = [random(ACCOUNTS), 1 + random(ACCOUNTS - 1), random(50), random(30)];
      const target = (source + step) % ACCOUNTS;
      const [first, second] = [
        [source, -amount],
        [target, amount],
      ].sort(([a], [b]) => a - b);
      return manager.run(async () => {
        await add(...first);
        await mishaps[luck]?.();
        await Promise.all([
          manager.run(() => add(...second)),
          db.query('insert into journal values ($1, $2, $3, $4)', [id, source, target, amount]),
        ]);
      });
    };
    const outcomes = await Promise.all(Array.from({ length: 1000 }, (_, id) => outcomeOf(transfer(id))));

    const journalled = (await server.rows('select id from journal order by id')).map(({ id }) => id);
    t.strictSame(
      journalled,
      outcomes.flatMap((outcome, id) => (outcome === 'ok' ? id : [])),
      'just those that said so are kept',
    );
    t.ok(journalled.length > 700 && journalled.length < 900, `${journalled.length} succeeded`);
    t.strictSame(await server.rows('select sum(balance)::int as total from account'), [{ total: ACCOUNTS * 1000 }]);
    const moved = (side) => `(select coalesce(sum(amount), 0) from journal where ${side} = account.id)`;
    t.strictSame(
      await server.rows(`select id from account where balance <> 1000 + ${moved('target')} - ${moved('source')}`),
      [],
    );
    t.strictSame([pool.idleCount, pool.waitingCount], [pool.totalCount, 0], 'no connection leaks');
    await until(async () => (await server.busy()) === 0);
    await pool.end();
  });
}
