import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresTaskLock } from 'beanweave/task';
import pg from 'pg';
import t from 'tap';
import { startPostgres } from '../../postgres/server.js';
import { lockContract, until } from './lock-contract.js';
import { gate, HOUR, loadJob } from './support.js';

const server = await startPostgres();
t.teardown(() => server.stop());

async function connect(t, connectionString, max = 3) {
  const dataSource = new pg.Pool({ connectionString, max }).on('error', () => {});
  t.teardown(() => void dataSource.end());
  await dataSource.query('select 1');
  return { dataSource };
}

lockContract(t, { Lock: PostgresTaskLock, url: server.url, connect });

t.test("a job whose transaction has the pool's only connection keeps its lease, in a row of version 1", async (t) => {
  const [begun, done] = [gate(), gate()];
  const [{ dataSource }, outside] = [await connect(t, server.url, 1), await connect(t, server.url)];
  const beans = {
    db: { export: dataSource },
    transactionManager: { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } },
    lock: { class: 'PostgresTaskLock', properties: { dataSource: { ref: 'db' }, lease: 1200 } },
  };
  const work = async () => {
    await ctx.getBean('db').query('select 1');
    begun.open();
    await done;
  };
  const run = () => ctx.getBean('transactionManager').run(work);
  const ctx = await loadJob(t, run, { fixedDelay: HOUR, lock: 'lock' }, beans);
  await begun;
  await sleep(1800);
  t.notOk(await new PostgresTaskLock(outside).acquire('job.run', undefined, t.fail));
  done.open();
  const select = "select * from beanweave_task_lock_v1 where job = 'job.run' and holder is null";
  await until(async () => (await outside.dataSource.query(select)).rowCount === 1);
  const { rows } = await outside.dataSource.query(select);
  t.strictSame(Object.keys(rows[0]), ['job', 'holder', 'held_until', 'instant']);
  t.strictSame(ctx.warnings, []);
});
