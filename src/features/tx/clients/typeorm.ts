// TypeORM asks its data source for a query runner whenever it runs something, so that is where it joins.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { ignore } from '../../../aop/support/promises.js';
import type { AnyFunction } from '../../../aop/index.js';
import type { Isolation } from '../attributes/words.js';
import type { Driver } from '../core/driver.js';
import type { Lease } from '../core/lease.js';
import { Source } from '../core/source.js';
import { deferred } from '../core/steps.js';
import { readAhead } from './callbacks.js';
import { dialectNamed, MYSQL, POSTGRES, SQLITE, sqlDriver, type Dialect } from './dialects.js';
import { lendSocket } from './lent-socket.js';
import { hasMethods, passFor, passForClient, type Joined } from './pass-for.js';
import * as sockets from './sockets.js';

interface Runner {
  connect(): Promise<unknown>;
  query(sql: string, ...rest: unknown[]): Promise<unknown>;
  stream(sql: string, ...rest: unknown[]): Promise<Readable>;
  release(): Promise<void>;
  releasePostgresConnection?(error: Error): Promise<void>;
}

interface Manager {
  transaction: AnyFunction;
}

interface DataSource {
  readonly options: { readonly type: string; readonly isolationLevel?: string };
  readonly driver: {
    readonly master?: EventEmitter & { readonly options: { readonly max: number } };
    readonly pool?: { readonly config: { readonly connectionLimit: number } };
    createQueryRunner(mode: string): Runner;
  };
  readonly entityMetadatas: readonly { readonly target: { useDataSource?(dataSource: DataSource): void } }[];
  readonly relationLoader: object;
  createQueryRunner(mode?: string): Runner;
  createEntityManager(runner?: Runner): Manager;
}

interface Held {
  readonly runner: Runner;
  readonly socket: unknown;
}

/** On SQLite the driver gives everyone the same one. */
function freshRunner(dataSource: DataSource): Runner {
  const { driver } = dataSource;
  const runner = new (driver.createQueryRunner('master').constructor as new (...args: unknown[]) => Runner)(
    driver,
    'master',
  );
  dataSource.createEntityManager(runner);
  return runner;
}

function driverOf(dataSource: DataSource, dialect: Dialect): Driver<Held> {
  const { driver } = dataSource;
  const cancel = ({ socket }: Held): unknown =>
    dialect === POSTGRES
      ? sockets.cancelOnPg(socket as sockets.PgClient, driver.master!.options)
      : sockets.cancelOnMysql(socket as sockets.MysqlConnection);
  const plain = sqlDriver<Held>(dialect, {
    isShared: dialect === SQLITE,
    maxConnections: () =>
      driver.master?.options.max ?? (driver.pool && (driver.pool.config.connectionLimit || Infinity)),
    async connect(_, onLost) {
      const runner = freshRunner(dataSource);
      const socket = await runner.connect();
      sockets.watchSocket(socket, onLost);
      return { runner, socket };
    },
    send: ({ runner }, sql) => runner.query(sql),
    cancel: dialect === SQLITE ? undefined : cancel,
    release({ runner, socket }, isBroken) {
      sockets.unwatchSocket(socket, isBroken);
      if (isBroken && dialect === MYSQL) (socket as sockets.MysqlConnection).destroy();
      return (isBroken && runner.releasePostgresConnection?.(new Error('broken'))) || runner.release();
    },
  });
  const configured = (dataSource.options.isolationLevel?.replace(' ', '_') ?? 'DEFAULT') as Isolation;
  return {
    ...plain,
    begin: (settings, onLost) =>
      plain.begin(settings.isolation === 'DEFAULT' ? { ...settings, isolation: configured } : settings, onLost),
  };
}

function streamThrough(lease: Lease<Held>, sql: string, rest: unknown[]): Promise<Readable> {
  const opened = deferred<Readable>();
  const perform = async ({ runner, socket }: Held): Promise<void> => {
    const stream = await runner.stream(sql, ...rest);
    const onLastRow = sockets.failWithSocket(stream, socket as EventEmitter);
    const push = stream.push.bind(stream);
    await new Promise<void>((resolve, reject) => {
      // The connection is free once the last row has come, read or not.
      stream.push = (row: unknown) => (row === null && resolve(onLastRow()), push(row));
      opened.resolve(stream.once('close', resolve).once('error', reject));
    });
  };
  const hurry = (): void => void opened.promise.then(readAhead, ignore);
  lease.run({ sql, perform, hurry }, ignore).catch(opened.reject);
  return opened.promise;
}

function lend(database: string, lease: Lease<Held>, runner: Runner): Runner {
  // So save() begins no transaction of its own, and locks are allowed.
  Object.defineProperty(runner, 'isTransactionActive', { get: () => true, set: ignore });
  return Object.assign(runner, {
    connect: async () => lendSocket(database, lease, (await lease.connection()).socket),
    query: (sql: string, ...rest: unknown[]) =>
      lease.run({ sql, perform: (held) => held.runner.query(sql, ...rest) }, () => []),
    stream: (sql: string, ...rest: unknown[]) => streamThrough(lease, sql, rest),
    release: () => Promise.resolve(lease.release()),
  });
}

function outside(source: Source<Held>, runner: Runner): Runner {
  const [connect, query] = [runner.connect.bind(runner), runner.query.bind(runner)];
  if (!source.driver.isShared) return Object.assign(runner, { connect: async () => source.outside(connect) });
  return passFor(runner, {
    query: async (sql: string, ...rest: unknown[]) => source.outsideStatement(sql, () => query(sql, ...rest)),
  });
}

export function joinTypeorm(candidate: object): Joined | undefined {
  if (!hasMethods(candidate, 'createQueryRunner', 'createEntityManager', 'getRepository')) return undefined;
  const dataSource = candidate as DataSource;
  const source = new Source(driverOf(dataSource, dialectNamed(dataSource.options.type, 'TypeORM')));
  const plainRunner = dataSource.createQueryRunner.bind(dataSource);
  const members = {
    manager: undefined as Manager | undefined,
    createQueryRunner(mode?: string): Runner {
      const lease = source.lease();
      const runner = lease
        ? lend(source.driver.database, lease, freshRunner(dataSource))
        : outside(source, plainRunner(mode));
      return Object.assign(runner, { manager: proxy.createEntityManager(runner) });
    },
  };
  const manager = (members.manager = passFor(dataSource, members).createEntityManager());
  const ownTransaction = manager.transaction.bind(manager);
  manager.transaction = (...args) => {
    const run = (): unknown => source.asLibrary(() => ownTransaction(...args));
    // On one connection, what the callback calls would wait for the very transaction that it is in.
    return source.driver.isShared && !source.call ? source.nest(run, true) : run();
  };
  const proxy = passForClient(dataSource, members);
  // Active records and lazy relations have no reference that could be given the proxy.
  for (const { target } of dataSource.entityMetadatas) target.useDataSource?.(proxy);
  for (const key of ['dataSource', 'connection']) {
    if (Object.hasOwn(dataSource.relationLoader, key)) Reflect.set(dataSource.relationLoader, key, proxy);
  }
  return { source, proxy };
}
