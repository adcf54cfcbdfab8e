// TypeORM asks its driver for a query runner whenever it runs something, so that is where it joins.
import { overrideMethod, type AnyFunction } from '../../../../aop/index.js';
import type { Driver } from '../../core/driver.js';
import type { Lease } from '../../core/lease.js';
import { Source } from '../../core/source.js';
import { lendSocket } from '../drivers/lent-socket.js';
import { joiningGetConnection, type MysqlPool } from '../drivers/mysql.js';
import { hasMethods, passFor, type Joined } from '../common/pass-for.js';
import { joiningConnect, type PgPool } from '../drivers/pg.js';
import { joinItselfIfNeeded, watchPlain } from '../common/plain-client.js';
import { requireMembers } from '../common/private-members.js';
import { socketOf } from '../sockets/sockets.js';
import { dialectNamed, isolationNamed, SQLITE } from '../sql/dialects.js';
import { sqlDriver } from '../sql/sql-driver.js';
import { lendRunner, outsideRunner, type Held, type Runner, type Runners } from './typeorm-runners.js';

interface Manager {
  transaction: AnyFunction;
}

interface OrmDriver {
  readonly master?: PgPool;
  readonly pool?: MysqlPool;
  readonly createQueryRunner: (this: OrmDriver, mode: string) => Runner;
}

interface DataSource {
  readonly options: { readonly type: string; readonly isolationLevel?: string };
  readonly driver: OrmDriver;
  readonly manager: Manager;
  readonly subscribers: readonly object[];
  readonly entityMetadatas: readonly { readonly target: { useDataSource?(dataSource: DataSource): void } }[];
  readonly relationLoader: object;
  readonly relationIdLoader: object;
  createEntityManager(runner?: Runner): Manager;
}

const MEMBERS = ['driver.createQueryRunner', 'buildMetadatas', 'entityMetadatas', 'relationLoader', 'subscribers'];
/** The names that TypeORM 1 and 0.3 have for a part's data source. */
const DATA_SOURCE_KEYS = ['dataSource', 'connection'];

function dataSourceMembers(part: object | undefined, dataSource: DataSource): object {
  const keys = DATA_SOURCE_KEYS.filter((key) => part && Object.hasOwn(part, key));
  return Object.fromEntries(keys.map((key) => [key, dataSource]));
}

function driverOf({ driver, options }: DataSource, freshRunner: () => Runner): Driver<Held> {
  const dialect = dialectNamed(options.type, 'TypeORM');
  return sqlDriver<Held>(dialect, {
    isShared: dialect === SQLITE,
    defaultIsolation: isolationNamed(options.isolationLevel),
    maxConnections: () =>
      driver.master?.options.max ?? (driver.pool && (driver.pool.config.connectionLimit || Infinity)),
    async connect() {
      const runner = freshRunner();
      return { runner, socket: await runner.connect() };
    },
    socket: ({ socket }) => socketOf(socket, driver.master?.options),
    send: ({ runner }, sql) => runner.query(sql),
    release: ({ runner }, isBroken) =>
      (isBroken && runner.releasePostgresConnection?.(new Error('broken'))) || runner.release(),
  });
}

function joiningTransaction(source: Source<Held>, manager: Manager): AnyFunction {
  const own = manager.transaction.bind(manager);
  return (...args) => {
    const run = (): unknown => source.asLibrary(() => own(...args));
    // On one connection, what the callback calls would wait for the very transaction that it is in.
    return source.driver.isShared && !source.isInTransaction ? source.nest(run, true) : run();
  };
}

/** Joins what `initialize()` makes. Active records and lazy relations have no reference that could be given the proxy. */
function adoptParts(source: Source<Held>, dataSource: DataSource, proxy: DataSource): void {
  const { entityMetadatas, relationLoader, relationIdLoader, driver } = dataSource;
  for (const { target } of entityMetadatas) target.useDataSource?.(proxy);
  for (const part of [relationLoader, relationIdLoader, ...entityMetadatas])
    Object.assign(part ?? {}, dataSourceMembers(part, proxy));
  const lend = async (lease: Lease<Held>): Promise<object> =>
    lendSocket(source.driver.database, lease, (await lease.connection()).socket);
  if (driver.master) watchPlain(source, driver.master, { connect: joiningConnect(source, driver.master, lend) });
  if (driver.pool) watchPlain(source, driver.pool, { getConnection: joiningGetConnection(source, driver.pool, lend) });
}

export function joinTypeorm(candidate: object): Joined | undefined {
  if (!hasMethods(candidate, 'createQueryRunner', 'createEntityManager', 'getRepository')) return undefined;
  requireMembers('TypeORM', '1', candidate, MEMBERS);
  const dataSource = candidate as DataSource;
  const ownRunner = dataSource.driver.createQueryRunner;
  /** On SQLite the driver gives everyone the same one. */
  const freshRunner = (): Runner => {
    const type = ownRunner.call(dataSource.driver, 'master').constructor as new (...args: unknown[]) => Runner;
    const runner = new type(members.driver, 'master');
    proxy.createEntityManager(runner);
    return runner;
  };
  const source = new Source(driverOf(dataSource, freshRunner));
  const createQueryRunner = (mode = 'master'): Runner => {
    const lease = source.lease();
    return lease
      ? lendRunner(runners, lease, freshRunner())
      : outsideRunner(runners, ownRunner.call(members.driver, mode));
  };
  const runners: Runners = {
    source,
    create: createQueryRunner,
    hasSubscribers: () => dataSource.subscribers.length > 0,
  };
  const members = { driver: dataSource.driver, manager: dataSource.manager };
  const proxy = passFor(dataSource, members);
  members.driver = passFor(dataSource.driver, { createQueryRunner, ...dataSourceMembers(dataSource.driver, proxy) });
  members.manager = proxy.createEntityManager();
  members.manager.transaction = joiningTransaction(source, members.manager);
  joinItselfIfNeeded(source, dataSource, 'buildMetadatas');
  watchPlain(source, dataSource.driver, { createQueryRunner });
  watchPlain(source, dataSource.manager, { transaction: joiningTransaction(source, dataSource.manager) });
  adoptParts(source, dataSource, proxy);
  overrideMethod(dataSource, 'buildMetadatas', async (build, args) => {
    await build(...args);
    adoptParts(source, dataSource, proxy);
  });
  return { source, proxy };
}
