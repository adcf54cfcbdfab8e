// Kysely runs everything through its executor's connection provider, so the proxy is a Kysely with another of those.
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { ignore } from '../../../aop/support/promises.js';
import { classesFrom, prototypeOf, type AnyFunction } from '../../../aop/index.js';
import type { Driver } from '../core/driver.js';
import type { Lease } from '../core/lease.js';
import { Source } from '../core/source.js';
import { deferred, drive, succeeds } from '../core/steps.js';
import { dialectNamed, MYSQL, POSTGRES, SQLITE, sqlDriver, type Dialect } from './dialects.js';
import { hasMethods, passForClient, type Joined } from './pass-for.js';
import { cancelSqlOf } from './remote-cancel.js';

interface Result {
  readonly rows: Record<string, unknown>[];
}

interface Connection {
  executeQuery(query: { readonly sql: unknown }): Promise<Result>;
  streamQuery(query: { readonly sql: unknown }, chunkSize: unknown): AsyncIterable<Result>;
}

type Consumer = (connection: Connection) => Promise<unknown>;

interface Executor {
  readonly adapter: Record<string, unknown>;
  provideConnection(consumer: Consumer): Promise<unknown>;
  withConnectionProvider(provider: Pick<Executor, 'provideConnection'>): Executor;
  withoutPlugins(): Executor;
}

interface Kysely {
  getExecutor(): Executor;
  withoutPlugins(): Kysely;
}

interface Held {
  readonly connection: Connection;
  readonly giveBack: () => void;
  cancelSql?: string | undefined;
}

/** The protocol connection beneath a client of pg, and who wants to know of its death. */
interface Wire {
  socket?: Socket;
  onLost?: ((error: unknown) => void) | undefined;
}

const wires = new WeakMap<Connection, Wire>();

function send(connection: Connection, sql: unknown): Promise<Result> {
  const node = { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
  const query = { sql, parameters: [], query: node, queryId: { queryId: 'beanweave' } };
  return connection.executeQuery(query);
}

/**
 * Kysely keeps the client of pg private and does not listen for its errors, so its death would end the process. A
 * query object is handed the protocol connection, whose events lead to that error, and there it can be caught.
 */
async function wireOf(connection: Connection): Promise<Wire> {
  if (wires.has(connection)) return wires.get(connection)!;
  const wire: Wire = {};
  wires.set(connection, wire);
  const submit = (protocol: EventEmitter & { stream: Socket }): Error => {
    const emit = protocol.emit.bind(protocol);
    wire.socket = protocol.stream;
    protocol.emit = (event: string, ...args: unknown[]): boolean => {
      try {
        return emit(event, ...args);
      } catch (error) {
        if (!['error', 'errorMessage', 'end'].includes(event)) throw error;
        wire.onLost?.(error);
        return true;
      }
    };
    // An error tells pg that nothing was sent.
    return new Error('not a query');
  };
  const isPg = connection.constructor.name === 'PostgresConnection';
  if (isPg) await send(connection, { submit, handleError: ignore, toString: () => '' }).catch(ignore);
  return wire;
}

function dialectOf({ adapter }: Executor): Dialect {
  if (adapter.supportsOutput) return dialectNamed('mssql', 'Kysely');
  if (!adapter.supportsReturning) return MYSQL;
  return adapter.supportsTransactionalDdl ? POSTGRES : SQLITE;
}

function hold(executor: Executor): Promise<Held> {
  const [taken, done] = [deferred<Held>(), deferred()];
  const consumer: Consumer = (connection) => (taken.resolve({ connection, giveBack: done.resolve }), done.promise);
  executor.provideConnection(consumer).catch(taken.reject);
  return taken.promise;
}

async function release(dialect: Dialect, held: Held, isBroken: boolean): Promise<void> {
  const { connection } = held;
  const wire = wires.get(connection);
  held.cancelSql = undefined;
  if (wire) wire.onLost = undefined;
  if (!isBroken) return held.giveBack();
  // Kysely cannot be told to drop a connection. Its pool drops one that has died, and any other has to be clean.
  wire?.socket?.destroy();
  const cleaning = send(connection, dialect === MYSQL ? 'KILL CONNECTION_ID()' : 'ROLLBACK').catch(ignore);
  const cleaned = cleaning.then((): unknown => dialect === MYSQL && send(connection, 'ROLLBACK').catch(ignore));
  void cleaned.then(held.giveBack);
  if (wire?.socket) await cleaned;
}

function driverOf(executor: Executor): Driver<Held> {
  const dialect = dialectOf(executor);
  const cancel = (held: Held): unknown =>
    held.cancelSql &&
    executor.provideConnection(async (other) => held.cancelSql && (await send(other, held.cancelSql)));
  const driver = sqlDriver<Held>(dialect, {
    maxConnections: () => (dialect === SQLITE ? 1 : undefined),
    async connect(_, onLost) {
      const held = await hold(executor);
      (await wireOf(held.connection)).onLost = onLost;
      return held;
    },
    send: async ({ connection }, sql) => (await send(connection, sql)).rows[0],
    cancel: dialect === SQLITE ? undefined : cancel,
    release: (held, isBroken) => release(dialect, held, isBroken),
  });
  const prepareCancel = async (held: Held, timeout?: number): Promise<void> => {
    held.cancelSql ??= await cancelSqlOf(dialect, timeout, async (sql) => (await send(held.connection, sql)).rows);
  };
  return {
    ...driver,
    prepareCancel,
    async begin(settings, onLost) {
      const held = await driver.begin(settings, onLost);
      try {
        if (settings.mayBeCancelled) await prepareCancel(held, settings.timeout);
        return held;
      } catch (error) {
        await release(dialect, held, true);
        throw error;
      }
    },
  };
}

/** Reads a chunk ahead of its reader, and all of them once something else needs the connection. */
async function* streamThrough(lease: Lease<Held>, query: { sql: unknown }, size: unknown): AsyncIterable<Result> {
  const chunks: Result[] = [];
  const state = { isHurried: false, isClosed: false, isDone: false };
  let change = deferred();
  const announce = (news: Partial<typeof state>): void => {
    Object.assign(state, news);
    change.resolve();
    change = deferred();
  };
  const perform = async ({ connection }: Held): Promise<void> => {
    for await (const chunk of connection.streamQuery(query, size)) {
      chunks.push(chunk);
      announce({});
      while (chunks.length > 0 && !state.isHurried && !state.isClosed) await change.promise;
      if (state.isClosed) return;
    }
  };
  const running = lease.run({ sql: query.sql, perform, hurry: () => announce({ isHurried: true }) }, ignore);
  void Promise.resolve(drive(succeeds(() => running))).then(() => announce({ isDone: true }));
  try {
    while (chunks.length > 0 || !state.isDone) {
      if (chunks.length === 0) await change.promise;
      else yield chunks.shift()!;
      announce({});
    }
    await running;
  } finally {
    announce({ isClosed: true });
  }
}

async function lend(lease: Lease<Held>, consumer: Consumer): Promise<unknown> {
  try {
    return await consumer({
      executeQuery: (query) =>
        lease.run({ sql: query.sql, perform: ({ connection }) => connection.executeQuery(query) }, () => ({
          rows: [],
        })),
      streamQuery: (query, size) => streamThrough(lease, query, size),
    });
  } finally {
    lease.release();
  }
}

async function provideOutside(source: Source<Held>, executor: Executor, consumer: Consumer): Promise<unknown> {
  const taken = deferred<Held>();
  const holding = source.outside(() => hold(executor), taken.reject);
  holding.then(taken.resolve, taken.reject);
  try {
    return await consumer((await taken.promise).connection);
  } finally {
    holding.then((held) => held.giveBack(), ignore);
  }
}

/** The members of Kysely's own classes, for an object of a class that extends them. */
function membersOf(joined: Kysely): object {
  const members = {};
  for (const { prototype } of classesFrom(prototypeOf(joined)).slice(0, -1) as { prototype: object }[]) {
    for (const key of Object.getOwnPropertyNames(prototype)) {
      if (key === 'constructor' || key === 'destroy') continue;
      const get = (): unknown => {
        const value: unknown = Reflect.get(joined, key);
        return typeof value === 'function' && key !== 'fn' ? (value as AnyFunction).bind(joined) : value;
      };
      Object.defineProperty(members, key, { get, enumerable: true, configurable: true });
    }
  }
  return members;
}

export function joinKysely(candidate: object): Joined | undefined {
  if (!hasMethods(candidate, 'getExecutor', 'withoutPlugins', 'selectFrom')) return undefined;
  const db = candidate as Kysely;
  const executor = db.getExecutor();
  const source = new Source(driverOf(executor));
  const provideConnection = (consumer: Consumer): Promise<unknown> =>
    source.call ? source.asLibrary(() => lend(source.lease()!, consumer)) : provideOutside(source, executor, consumer);
  // A Kysely takes another executor only from a method of the one that it has, so a copy's is made to give ours.
  const copy = db.withoutPlugins();
  copy.getExecutor().withoutPlugins = () => executor.withConnectionProvider({ provideConnection });
  const joined = copy.withoutPlugins();
  return { source, proxy: prototypeOf(joined) === prototypeOf(db) ? joined : passForClient(db, membersOf(joined)) };
}
