// Every builder of Knex asks its client for a connection when it runs, so that is where it joins.
import type { Readable } from 'node:stream';
import { overrideMethod, type AnyFunction } from '../../../aop/index.js';
import { ignore } from '../../../aop/support/promises.js';
import type { Driver } from '../core/driver.js';
import type { Lease } from '../core/lease.js';
import { Source } from '../core/source.js';
import { attempt } from './common/callbacks.js';
import { lendSocket } from './drivers/lent-socket.js';
import { hasMethods, passFor, type Joined } from './common/pass-for.js';
import { putMethod, watchPlain } from './common/plain-client.js';
import { requireMembers } from './common/private-members.js';
import { socketOf } from './sockets/sockets.js';
import { dialectNamed, MYSQL, SQLITE } from './sql/dialects.js';
import { sqlDriver } from './sql/sql-driver.js';
import { readAhead } from './common/streams.js';

interface Query {
  readonly sql: string;
  readonly response?: unknown;
}

interface Pool {
  readonly max: number;
  acquire(): { readonly promise: Promise<object> };
}

interface Client {
  readonly dialect: string;
  readonly pool?: Pool;
  readonly connectionSettings?: object;
  acquireConnection(): Promise<object>;
  releaseConnection(connection: object): unknown;
  cancelQuery(connection: object): unknown;
  query(connection: object, sql: string): Promise<Query>;
  _query(connection: object, query: Query): Promise<Query>;
  _stream(connection: object, query: Query, stream: Readable, options: unknown): Promise<unknown>;
}

interface Knex {
  (...args: unknown[]): unknown;
  readonly client: Client;
  readonly context: { transaction: AnyFunction; withUserParams(params: unknown): Knex };
  queryBuilder(): { table: AnyFunction };
}

interface OwnTransaction {
  readonly executionPromise: Promise<unknown>;
  commit: (value: unknown) => Promise<unknown>;
}

const CLIENT_METHODS = ['acquireConnection', 'releaseConnection', 'initializePool', 'query', '_query', '_stream'];
const MEMBERS = [...CLIENT_METHODS.map((name) => `client.${name}`), 'context.transaction', 'context.withUserParams'];

/** By what stands for the connection in the hands of Knex. */
const leases = new WeakMap<object, Lease<object>>();

type Statements = Pick<Client, '_query' | '_stream'>;

function statementMethods(base: Statements): Statements {
  return {
    _query(this: Client, lent, query) {
      const perform = (connection: object): Promise<Query> => base._query.call(this, connection, query);
      return leases.get(lent)?.run({ sql: query.sql, perform }, () => query) ?? perform(lent);
    },
    _stream(this: Client, lent, query, stream, options) {
      const lease = leases.get(lent);
      if (!lease) return base._stream.call(this, lent, query, stream, options);
      // Knex waits for the reader, but the connection is free once the last row has been written to the stream.
      const perform = (connection: object): Promise<unknown> =>
        new Promise((resolve, reject) => {
          if (stream.destroyed) return resolve(undefined);
          stream.once('finish', resolve).once('close', resolve);
          base._stream.call(this, connection, query, stream, options).catch(reject);
        });
      const running = lease.run({ sql: query.sql, perform, hurry: () => readAhead(stream) }, () => undefined);
      return running.catch((error: Error) => void stream.destroy(error));
    },
  };
}

/** Has the client, its copies and its own transactions run the statements of a lent connection through the lease. */
function routeStatements(client: Client): void {
  const methods = statementMethods({ _query: Reflect.get(client, '_query'), _stream: Reflect.get(client, '_stream') });
  // The client of a copy, or of a transaction of Knex's own, is made from `constructor.prototype`.
  const constructor = class extends (client.constructor as new () => object) {};
  Object.assign(constructor.prototype, methods);
  Object.defineProperty(constructor, 'name', { value: client.constructor.name });
  for (const [name, value] of Object.entries({ ...methods, constructor })) putMethod(client, name, value);
}

function acquire(source: Source<object>, take: () => Promise<object>): Promise<object> {
  const lend = async (lease: Lease<object>): Promise<object> => {
    const lent = lendSocket(source.driver.database, lease, await lease.connection());
    leases.set(lent, lease);
    return lent;
  };
  const lease = source.lease();
  return attempt(() => (lease ? lend(lease) : source.outside(take)));
}

/** All copies of a Knex share its pool. */
function watchPool(source: Source<object>, { pool }: Client): void {
  if (!pool) return;
  const own = pool.acquire.bind(pool);
  watchPlain(source, pool, { acquire: () => ({ promise: acquire(source, () => own().promise) }) });
  overrideMethod(pool, 'release', (release, [connection]) => {
    const lease = leases.get(connection as object);
    lease?.release();
    return lease !== undefined || release(connection);
  });
}

/** Knex's own commit() resolves even if COMMIT is refused, and without a callback nothing else would tell. */
function withLoudCommit(own: OwnTransaction): OwnTransaction {
  const { commit } = own;
  own.commit = async (value) => (await Promise.all([commit(value), own.executionPromise]))[0];
  return own;
}

function joiningTransaction(source: Source<object>, own: AnyFunction): AnyFunction {
  return function (this: unknown, ...args: unknown[]): unknown {
    const begun = source.asLibrary(() => own.apply(this, args));
    if (!source.call || typeof args[0] === 'function') return begun;
    return (begun as Promise<OwnTransaction>).then(withLoudCommit);
  };
}

function proxyOf(knex: Knex, source: Source<object>, transaction: AnyFunction): Knex {
  const { client } = knex;
  const context: Knex['context'] = passFor(knex.context, {
    client: passFor(client, { acquireConnection: () => acquire(source, () => client.acquireConnection()) }),
    transaction,
    withUserParams: (params: unknown) => proxyOf(knex.context.withUserParams(params), source, transaction),
  });
  const apply = (_: Knex, __: unknown, args: unknown[]): unknown =>
    args[0] ? proxy.queryBuilder().table(...args) : proxy.queryBuilder();
  const proxy: Knex = passFor(knex, { context }, { apply });
  return proxy;
}

function driverOf(client: Client): Driver<object> {
  const dialect = dialectNamed(client.dialect, 'Knex');
  const driver = sqlDriver<object>(dialect, {
    maxConnections: () => client.pool?.max,
    connect: () => client.acquireConnection(),
    socket: (connection) => socketOf(connection, client.connectionSettings),
    send: async (connection, sql) => (await client.query(connection, sql)).response,
    async release(connection, isBroken) {
      // To replace a connection of SQLite could be to lose a database in memory.
      if (isBroken && dialect === SQLITE) await client.query(connection, 'ROLLBACK').catch(ignore);
      else if (isBroken) Reflect.set(connection, '__knex__disposed', true);
      client.releaseConnection(connection);
    },
  });
  // On MySQL, Knex also runs over drivers other than mysql2.
  return dialect === MYSQL ? { ...driver, cancel: (connection) => client.cancelQuery(connection) } : driver;
}

export function joinKnex(candidate: object): Joined | undefined {
  if (typeof candidate !== 'function' || !hasMethods(candidate, 'queryBuilder', 'withUserParams')) return undefined;
  requireMembers('Knex', '3', candidate, MEMBERS);
  const knex = candidate as Knex;
  const { client, context } = knex;
  const source = new Source(driverOf(client));
  const transaction = joiningTransaction(source, context.transaction);
  routeStatements(client);
  watchPool(source, client);
  overrideMethod(client, 'initializePool', (initialize, args) => {
    const before = client.pool;
    initialize(...args);
    if (client.pool !== before) watchPool(source, client);
  });
  watchPlain(source, context, { transaction });
  return { source, proxy: proxyOf(knex, source, transaction) };
}
