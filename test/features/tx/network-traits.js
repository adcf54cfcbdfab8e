// Poolers, drivers over HTTP, read timeouts, and clients that wrap another bean's pool.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadContext } from 'beanweave';
import { DataSourceTransactionManager } from 'beanweave/tx';
import pg from 'pg';
import { require } from '../../databases/index.js';
import { freePort } from '../../support/ports.js';
import { pgPool } from './drivers.js';
import * as libraries from './libraries.js';
import { ignore, outcomeOf, until } from './support.js';

async function startPgBouncer(t, server) {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'beanweave-pgbouncer-'))];
  const settings = [
    ...['[databases]', `postgres = host=127.0.0.1 port=${new URL(server.url).port} user=postgres`, '[pgbouncer]'],
    ...[
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = any',
      'pool_mode = transaction',
    ],
    // PgBouncer refuses to run as root.
    process.getuid?.() === 0 ? 'user = nobody' : '',
  ];
  writeFileSync(join(folder, 'pgbouncer.ini'), settings.join('\n'));
  const child = spawn('pgbouncer', ['pgbouncer.ini'], { cwd: folder, stdio: 'ignore' });
  t.teardown(() => (child.kill('SIGKILL'), rmSync(folder, { recursive: true })));
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const probe = new pg.Pool({ connectionString: url });
  await until(() => probe.query('select 1').catch(ignore));
  await probe.end();
  return { ...server, url };
}

async function cancels(t, subject, name) {
  const { server } = subject;
  const client = await subject.open(1);
  const manager = new DataSourceTransactionManager(client);
  await manager.run(() => subject.exec(manager.dataSource, 'select 1'));
  const sleeping = manager.run(() => subject.exec(manager.dataSource, server.sleepSql), { timeout: 0.5 });
  t.equal(await outcomeOf(sleeping), 'BW_TRANSACTION_TIMEOUT', name);
  await until(async () => (await server.busy()) === 0);
  await subject.close(client);
}

/** Kysely's PostgreSQL over a service that runs each statement on a connection of its own. */
function overHttp(server, sent) {
  const kysely = require('kysely');
  const executeQuery = async ({ sql, parameters }) => {
    sent.push(sql);
    const client = new pg.Client(server.url);
    await client.connect();
    return client.query(sql, parameters).finally(() => client.end());
  };
  const driver = Object.assign(new kysely.DummyDriver(), { acquireConnection: async () => ({ executeQuery }) });
  return new kysely.Kysely({ dialect: Object.assign(new kysely.PostgresDialect({}), { createDriver: () => driver }) });
}

export function networkTraits(parent, postgres, mysql) {
  const skip = spawnSync('pgbouncer', ['--version']).error && 'pgbouncer is not on the PATH';
  parent.test('a timeout cancels its statement behind PgBouncer', { skip }, async (t) => {
    const pooler = await startPgBouncer(t, postgres);
    await cancels(t, pgPool(pooler), 'pg');
    await cancels(t, libraries.postgresJs(pooler, 'postgres3'), 'postgres.js 3');
    for (const name of ['knex', 'kysely', 'typeorm', 'sequelize', 'postgresJs', 'prisma'])
      await cancels(t, libraries[name](pooler), name);
  });

  parent.test('a timeout cancels its statement with a pool of one on MySQL', { skip: !mysql }, async (t) => {
    const open = () => require('mysql2_314/promise').createPool({ uri: mysql.url, connectionLimit: 1 });
    await cancels(t, { ...libraries.mysqlPromises(mysql), open }, 'mysql2 3.14');
    await cancels(t, libraries.kysely(mysql), 'Kysely');
  });

  parent.test('a driver that cannot hold a transaction is refused before any write', async (t) => {
    const sent = [];
    const manager = new DataSourceTransactionManager(overHttp(postgres, sent));
    const write = () => manager.dataSource.insertInto('ledger').values({ n: 1 }).execute();
    t.equal(await outcomeOf(manager.run(write)), 'BW_TRANSACTION_UNSUPPORTED');
    t.notMatch(sent.join(), /insert/);
  });

  parent.test("a pool that sends query() over HTTP unless it is told not to, as Neon's does, joins", async (t) => {
    class Pool extends pg.Pool {
      hasFetchUnsupportedListeners = false;
      query(...args) {
        return this.hasFetchUnsupportedListeners ? super.query(...args) : Promise.resolve('over HTTP');
      }
    }
    const manager = new DataSourceTransactionManager(new Pool({ connectionString: postgres.url }));
    const read = () => manager.dataSource.query('select 1');
    t.match([await read(), await manager.run(read)], ['over HTTP', { rowCount: 1 }]);
    await manager.dataSource.end();
  });

  parent.test("Kysely 0.29's signal cancels a statement inside a transaction", async (t) => {
    const subject = libraries.kysely(postgres, 'kysely29');
    const manager = new DataSourceTransactionManager(subject.open(2));
    const controller = new AbortController();
    const options = { signal: controller.signal, inflightQueryAbortStrategy: 'cancel query' };
    const call = manager.run(() => require('kysely29').sql.raw(postgres.sleepSql).execute(manager.dataSource, options));
    await until(
      async () => (await postgres.rows("select 1 from pg_stat_activity where wait_event = 'PgSleep'")).length,
    );
    controller.abort(new Error('no longer wanted'));
    await t.rejects(call, /no longer wanted/);
    t.equal(await postgres.busy(), 0);
    await subject.close(manager.dataSource);
  });

  for (const dataSource of ['pool', 'queries']) {
    parent.test(
      `Kysely leaves a pool that is a bean to its own destroy step, with '${dataSource}' managed`,
      async (t) => {
        const { Kysely, PostgresDialect, sql } = require('kysely');
        class Queries extends Kysely {
          constructor(pool) {
            super({ dialect: new PostgresDialect({ pool }) });
          }
        }
        const pool = new pg.Pool({ connectionString: postgres.url });
        class Outbox {
          async flush() {
            t.equal(await outcomeOf(pool.query('select 1')), 'ok');
          }
        }
        const ctx = await loadContext({
          beans: {
            pool: { export: pool, destroyMethod: 'end' },
            outbox: { class: Outbox, dependsOn: ['pool'], destroyMethod: 'flush' },
            queries: { class: Queries, args: [{ ref: 'pool' }], dependsOn: ['outbox'] },
            manager: { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: dataSource } } },
          },
        });
        await sql`select 1`.execute(ctx.getBean('queries'));
        await ctx.close();
        t.ok(pool.ended);
      },
    );
  }
}
