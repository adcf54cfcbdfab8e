// Sequelize asks its connection manager for a connection for each statement and each transaction, so that is where it joins.
import { overrideMethod, type AnyFunction } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import type { Lease } from '../core/lease.js';
import { unsupported } from '../core/messages.js';
import { Source } from '../core/source.js';
import { promised } from './common/callbacks.js';
import { lendSocket } from './drivers/lent-socket.js';
import { hasMethods, passFor, type Joined } from './common/pass-for.js';
import { joinItselfIfNeeded, putMethod, unwatched, watchPlain } from './common/plain-client.js';
import { requireMembers } from './common/private-members.js';
import { socketOf } from './sockets/sockets.js';
import { dialectNamed, isolationNamed } from './sql/dialects.js';
import { sqlDriver } from './sql/sql-driver.js';

interface Connection {
  query(sql: string, callback: AnyFunction): unknown;
}

interface ConnectionManager {
  readonly config: { readonly pool: { readonly max: number } };
  getConnection(options?: object): Promise<Connection>;
  releaseConnection(connection: object): unknown;
  destroyConnection(connection: object): Promise<void>;
}

interface Part {
  sequelize: object;
}

interface Sequelize {
  readonly options: { readonly dialect: string; readonly isolationLevel?: string | null };
  readonly connectionManager: ConnectionManager;
  readonly modelManager: { readonly models: readonly Part[] };
  readonly query: AnyFunction;
  readonly transaction: AnyFunction;
  getQueryInterface(): Part;
}

interface OwnTransaction {
  readonly connection: object;
  readonly finished?: string;
  afterCommit(hook: (transaction: OwnTransaction) => unknown): void;
}

const CONNECTION_METHODS = ['getConnection', 'releaseConnection', 'destroyConnection'];
const MEMBERS = [
  ...CONNECTION_METHODS.map((name) => `connectionManager.${name}`),
  'connectionManager.config.pool',
  'modelManager.models',
  'modelManager.addModel',
];

/** By what stands for the connection in the hands of Sequelize. */
const leases = new WeakMap<object, Lease<Connection>>();

/** Sequelize wraps whatever its connection throws, which would hide the code of a refusal. */
function unwrap(error: unknown): never {
  const { original } = Object(error) as { original?: unknown };
  throw original instanceof BeanweaveError ? original : error;
}

/** A transaction of Sequelize's own is a savepoint, so its hooks wait for the real commit. */
function withRealHooks(own: OwnTransaction): OwnTransaction {
  const lease = leases.get(own.connection);
  if (lease?.isInTransaction)
    own.afterCommit = (hook) =>
      lease.borrower.status.afterCommit(() => own.finished !== 'rollback' && hook.call(own, own));
  return own;
}

function sourceFor({ options }: Sequelize, manager: ConnectionManager): Source<Connection> {
  if (options.dialect !== 'postgres' && options.dialect !== 'mysql') {
    throw unsupported(
      `Sequelize has transactions here with the dialects 'postgres' and 'mysql', and not '${options.dialect}'.\n` +
        "For MariaDB use 'mysql'. Otherwise give the transaction manager an 'adapter'.",
    );
  }
  return new Source(
    sqlDriver<Connection>(dialectNamed(options.dialect, 'Sequelize'), {
      defaultIsolation: isolationNamed(options.isolationLevel),
      maxConnections: () => manager.config.pool.max,
      connect: () => manager.getConnection(),
      socket: socketOf,
      send: async (connection, sql) => (await promised((done) => connection.query(sql, done)))[0],
      release: (connection, isBroken) =>
        isBroken ? manager.destroyConnection(connection) : manager.releaseConnection(connection),
    }),
  );
}

/** Models and the query interface are reached from the proxy, so they run their statements through it. */
function adoptParts(sequelize: Sequelize, proxy: object): void {
  for (const part of [sequelize.getQueryInterface(), ...sequelize.modelManager.models]) part.sequelize = proxy;
  overrideMethod(sequelize.modelManager, 'addModel', (add, [model]) =>
    add(Object.assign(model as Part, { sequelize: proxy })),
  );
}

export function joinSequelize(candidate: object): Joined | undefined {
  if (!hasMethods(candidate, 'query', 'transaction', 'define', 'getQueryInterface')) return undefined;
  requireMembers('Sequelize', '6', candidate, MEMBERS);
  const sequelize = candidate as Sequelize;
  const { connectionManager, query: ownQuery, transaction: ownTransaction } = sequelize;
  const manager = unwatched(connectionManager, CONNECTION_METHODS);
  const source = sourceFor(sequelize, manager);
  async function getConnection(options?: object): Promise<object> {
    const lease = source.lease();
    if (!lease) return source.outside(() => manager.getConnection(options));
    // Sequelize notes in `uuid` whether a transaction has released the connection, so each borrower has its own.
    const lent = passFor(lendSocket(source.driver.database, lease, await lease.connection()), { uuid: undefined });
    leases.set(lent, lease);
    return lent;
  }
  const members = {
    query: (...args: unknown[]) => (ownQuery.apply(proxy, args) as Promise<unknown>).catch(unwrap),
    transaction(...args: unknown[]): unknown {
      const work = args.find((each) => typeof each === 'function') as AnyFunction | undefined;
      const joining = args.map((each) =>
        work && each === work ? (own: OwnTransaction) => work(withRealHooks(own)) : each,
      );
      const begun = source.asLibrary(() => ownTransaction.apply(proxy, joining)) as Promise<OwnTransaction>;
      return work ? begun : begun.then(withRealHooks);
    },
  };
  const proxy = passFor(sequelize, { ...members, connectionManager: passFor(connectionManager, { getConnection }) });
  for (const [name, isBroken] of [
    ['releaseConnection', false],
    ['destroyConnection', true],
  ] as const) {
    putMethod(connectionManager, name, (connection: object) =>
      leases.has(connection) ? leases.get(connection)!.release(isBroken) : manager[name](connection),
    );
  }
  joinItselfIfNeeded(source, sequelize, 'getQueryInterface');
  watchPlain(source, connectionManager, { getConnection });
  // A transaction of the plain client that was begun outside brings its own connection, so these two do not warn.
  watchPlain(source, sequelize, members, () => !source.joinsClient);
  adoptParts(sequelize, proxy);
  return { source, proxy };
}
