import { setTimeout as sleep } from 'node:timers/promises';
import { loadContext } from 'beanweave';
import pg from 'pg';
import { startPostgres } from '../../postgres/server.js';

export { sleep };

export class Failure extends Error {}
export const fail = () => {
  throw new Failure('failed');
};
export const ignore = () => {};

/** The code or the class of what a call ends with, or 'ok'. */
export async function outcomeOf(work) {
  try {
    await (typeof work === 'function' ? work() : work);
    return 'ok';
  } catch (error) {
    return error.name === 'BeanweaveError' ? error.code : error instanceof Failure ? 'Failure' : 'database error';
  }
}

/** A promise that the test settles. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

/** Gives whole numbers below its argument. */
export function seeded(state) {
  return (below) => Math.floor(((state = (Math.imul(state, 1103515245) + 12345) >>> 0) / 2 ** 32) * below);
}

export async function until(holds) {
  for (const end = Date.now() + 20_000; !(await holds()); await sleep(10)) {
    if (Date.now() > end) throw new Error(`Never held: ${holds}`);
  }
}

/** A context with a manager for the subject's client, and the warnings that it gives. */
export async function contextOn(t, client, { adapter }, settings, beans) {
  const warnings = [];
  const properties = { dataSource: { ref: 'db' }, ...(adapter && { adapter: { ref: 'adapter' } }), ...settings };
  const all = {
    db: { export: client, destroyMethod: '' },
    ...(adapter && { adapter: { export: adapter } }),
    manager: { class: 'DataSourceTransactionManager', properties },
    ...beans,
  };
  const ctx = await loadContext({ beans: all }, { onWarning: (warning) => warnings.push(warning) });
  t.teardown(() => ctx.close());
  return { ctx, warnings, run: (work, options) => ctx.getBean('manager').run(work, options) };
}

/** The embedded server, with a connection that no transaction manages. */
export async function postgresServer() {
  const server = await startPostgres();
  const admin = new pg.Client(server.url);
  await admin.connect();
  const rows = async (sql) => (await admin.query(sql)).rows;
  const others = "pg_stat_activity where pid <> pg_backend_pid() and backend_type = 'client backend'";
  await rows('create table ledger (n int primary key); create table checked_late (n int unique initially deferred)');
  return {
    dialect: 'postgres',
    url: server.url,
    rows,
    kept: async () => (await rows('select n from ledger order by n')).map(({ n }) => n),
    busy: async () => (await rows(`select pid from ${others} and state <> 'idle'`)).length,
    sessionSql: 'select pg_backend_pid() as id',
    sleepSql: 'select 1 as n from pg_sleep(60)',
    kill: (id) => rows(`select pg_terminate_backend(${Number(id)}, 10000)`),
    stop: () => admin.end().then(server.stop),
  };
}
