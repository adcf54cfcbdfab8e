// How a statement is sent through each client. A pool gives one connection for all, so that a script's SET or BEGIN holds.
import { promisify } from 'node:util';
import { isObject } from '../../aop/index.js';
import type { SqlDialect } from '../../aop/support/sql-literals.js';

export interface Session {
  readonly dialect: SqlDialect;
  send(sql: string): unknown;
  /** After a failure the connection may be busy, or inside a transaction. */
  close?(hasFailed: boolean): unknown;
}

type Client<Name extends string> = Record<Name, (...args: unknown[]) => unknown>;

function has<Name extends string>(value: unknown, ...methods: Name[]): value is Client<Name> {
  return isObject(value) && methods.every((name) => typeof Reflect.get(value, name) === 'function');
}

function memberOf(value: unknown, key: string): unknown {
  return isObject(value) ? Reflect.get(value, key) : undefined;
}

function dialectNamed(name: unknown): SqlDialect {
  if (/mysql|maria/i.test(String(name))) return 'mysql';
  if (/sqlite/i.test(String(name))) return 'sqlite';
  return /postgres/i.test(String(name)) ? 'postgres' : 'standard';
}

/** Goes beneath a library, which would take a `?` or a `$` in the SQL for a parameter. */
async function borrowed(connection: unknown, giveBack: (connection: unknown) => unknown): Promise<Session> {
  try {
    return { ...(await openSession(connection)), close: () => giveBack(connection) };
  } catch (error) {
    await giveBack(connection);
    throw error;
  }
}

async function ofLibrary(client: unknown): Promise<Session | undefined> {
  if (has(client, '$executeRawUnsafe'))
    return { dialect: dialectNamed(memberOf(client, '_activeProvider')), send: (sql) => client.$executeRawUnsafe(sql) };
  const beneathDrizzle = memberOf(client, '$client');
  if (beneathDrizzle) return openSession(beneathDrizzle);
  const ofKnex = memberOf(client, 'client');
  if (has(ofKnex, 'acquireConnection', 'releaseConnection'))
    return borrowed(await ofKnex.acquireConnection(), (connection) => ofKnex.releaseConnection(connection));
  const ofSequelize = memberOf(client, 'connectionManager');
  if (has(ofSequelize, 'getConnection', 'releaseConnection'))
    return borrowed(await ofSequelize.getConnection({ type: 'write' }), (each) => ofSequelize.releaseConnection(each));
  if (has(client, 'createQueryRunner')) {
    const runner = client.createQueryRunner() as Client<'connect' | 'query' | 'release'>;
    await runner.connect();
    const dialect = dialectNamed(memberOf(memberOf(client, 'options'), 'type'));
    return { dialect, send: (sql) => runner.query(sql), close: () => runner.release() };
  }
  if (!has(client, 'getExecutor', 'executeQuery')) return undefined;
  const compiled = (sql: string): object => ({
    sql,
    parameters: [],
    query: { kind: 'RawNode', sqlFragments: [sql], parameters: [] },
  });
  const adapter = memberOf(client.getExecutor(), 'adapter');
  return {
    dialect: dialectNamed(memberOf(memberOf(adapter, 'constructor'), 'name')),
    send: (sql) => client.executeQuery(compiled(sql)),
  };
}

async function ofDriver(client: unknown): Promise<Session | undefined> {
  if (has(client, 'unsafe', 'reserve')) {
    const reserved = (await client.reserve()) as Client<'unsafe' | 'release'>;
    return { dialect: 'postgres', send: (sql) => reserved.unsafe(sql), close: () => reserved.release() };
  }
  if (has(client, 'promise', 'query')) return ofDriver(client.promise());
  if (has(client, 'getConnection', 'query')) {
    const connection = (await client.getConnection()) as Client<'query' | 'release' | 'destroy'>;
    const close = (hasFailed: boolean): unknown => (hasFailed ? connection.destroy() : connection.release());
    return { dialect: 'mysql', send: (sql) => connection.query(sql), close };
  }
  if (has(client, 'beginTransaction', 'query')) return { dialect: 'mysql', send: (sql) => client.query(sql) };
  if (has(client, 'connect', 'query') && memberOf(client, 'totalCount') !== undefined) {
    const connection = (await client.connect()) as Client<'query' | 'release'>;
    return {
      dialect: 'postgres',
      send: (sql) => connection.query(sql),
      close: (hasFailed) => connection.release(hasFailed),
    };
  }
  if (has(client, 'escapeIdentifier', 'query')) return { dialect: 'postgres', send: (sql) => client.query(sql) };
  if (has(client, 'exec', 'serialize', 'parallelize'))
    return { dialect: 'sqlite', send: promisify(client.exec.bind(client)) };
  return has(client, 'exec', 'prepare') ? { dialect: 'sqlite', send: (sql) => client.exec(sql) } : undefined;
}

export async function openSession(client: unknown): Promise<Session> {
  const session = (await ofLibrary(client)) ?? (await ofDriver(client));
  if (session) return session;
  throw new Error(
    'the data source is not a client of pg, postgres.js, mysql2, SQLite, Knex, Kysely, Drizzle, TypeORM, Sequelize or Prisma.',
  );
}
