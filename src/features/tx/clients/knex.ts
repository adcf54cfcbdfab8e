// Every builder of Knex asks its client for a connection when it runs, so that is where it joins.
import type { Readable } from 'node:stream';
import { isObject, type AnyFunction } from '../../../aop/index.js';
import type { Lease } from '../core/lease.js';
import { Source } from '../core/source.js';
import { readAhead } from './callbacks.js';
import { dialectNamed, SQLITE, sqlDriver } from './dialects.js';
import { lendSocket } from './lent-socket.js';
import { hasMethods, passFor, type Joined } from './pass-for.js';
import { unwatchSocket, watchSocket } from './sockets.js';

interface Query {
  readonly sql: string;
  readonly response?: unknown;
}

interface Client {
  readonly dialect: string;
  readonly pool?: { readonly max: number };
  acquireConnection(): Promise<object>;
  releaseConnection(connection: object): unknown;
  destroyRawConnection(connection: object): unknown;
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

/** By what stands for the connection in the hands of Knex. */
const leases = new WeakMap<object, Lease<object>>();

function statementMethods(base: Client): Pick<Client, '_query' | '_stream'> {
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

function joinClient(client: Client, source: Source<object>): Client {
  const base = Object.getPrototypeOf(client) as Client;
  const methods = statementMethods(base);
  // The client of a transaction of Knex's own is made from `constructor.prototype`.
  const constructor = class extends (client.constructor as new () => object) {};
  Object.assign(constructor.prototype, methods);
  Object.defineProperty(constructor, 'name', { value: client.constructor.name });
  return passFor(client, {
    ...methods,
    constructor,
    async acquireConnection(): Promise<object> {
      const lease = source.lease();
      if (!lease) return source.outside(() => client.acquireConnection());
      const lent = lendSocket(source.driver.database, lease, await lease.connection());
      leases.set(lent, lease);
      return lent;
    },
    releaseConnection(lent: object): unknown {
      return leases.has(lent) ? Promise.resolve(leases.get(lent)!.release()) : client.releaseConnection(lent);
    },
  });
}

/** Knex's own commit() resolves even if COMMIT is refused, and without a callback nothing else would tell. */
function withLoudCommit(own: OwnTransaction): OwnTransaction {
  const { commit } = own;
  own.commit = async (value) => (await Promise.all([commit(value), own.executionPromise]))[0];
  return own;
}

function proxyOf(knex: Knex, source: Source<object>): Knex {
  const context: Knex['context'] = passFor(knex.context, {
    client: joinClient(knex.client, source),
    transaction(...args: unknown[]): unknown {
      const begun = source.asLibrary(() => knex.context.transaction.apply(context, args));
      if (!source.call || typeof args[0] === 'function') return begun;
      return (begun as Promise<OwnTransaction>).then(withLoudCommit);
    },
    withUserParams: (params: unknown) => proxyOf(knex.context.withUserParams(params), source),
  });
  const apply = (_: Knex, __: unknown, args: unknown[]): unknown =>
    args[0] ? proxy.queryBuilder().table(...args) : proxy.queryBuilder();
  const proxy: Knex = passFor(knex, { context }, { apply });
  return proxy;
}

export function joinKnex(candidate: object): Joined | undefined {
  if (typeof candidate !== 'function' || !hasMethods(candidate, 'queryBuilder', 'withUserParams')) return undefined;
  const knex = candidate as Knex;
  const { client } = knex;
  const dialect = dialectNamed(client.dialect, 'Knex');
  const source = new Source(
    sqlDriver<object>(dialect, {
      maxConnections: () => client.pool?.max,
      async connect(_, onLost) {
        const connection = await client.acquireConnection();
        watchSocket(connection, onLost);
        return connection;
      },
      send: async (connection, sql) => (await client.query(connection, sql)).response,
      cancel: dialect === SQLITE ? undefined : (connection) => client.cancelQuery(connection),
      async release(connection, isBroken) {
        unwatchSocket(connection, isBroken);
        // To replace a connection of SQLite could be to lose a database in memory.
        if (isBroken && dialect === SQLITE) await client.query(connection, 'ROLLBACK').catch(() => undefined);
        else if (isBroken) closeConnection(connection);
        client.releaseConnection(connection);
      },
    }),
  );
  return { source, proxy: proxyOf(knex, source) };
}

/** The pool of Knex drops such a connection only when it is next asked for one, and its locks must go now. */
function closeConnection(connection: object): void {
  Reflect.set(connection, '__knex__disposed', true);
  const method = hasMethods(connection, 'destroy') ? 'destroy' : 'end';
  const closing: unknown = (Reflect.get(connection, method) as AnyFunction).call(connection);
  if (isObject(closing)) Promise.resolve(closing).catch(() => undefined);
}
