// The promise interface of mysql2 wraps the callback one, so joining that joins both.
import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { isObject, overrideMethod } from '../../../../aop/index.js';
import type { Statement } from '../../core/driver.js';
import type { Lease } from '../../core/lease.js';
import { wrongState } from '../../core/messages.js';
import { Source } from '../../core/source.js';
import { attempt, callBack, emitHere, promised, takeCallback, type Callback } from '../common/callbacks.js';
import { endingMember } from '../common/ending.js';
import { hasMethods, passFor, type Joined } from '../common/pass-for.js';
import { joinItselfIfNeeded, unwatched, watchPlain } from '../common/plain-client.js';
import type { MysqlConnection } from '../sockets/mysql-socket.js';
import { socketOf } from '../sockets/sockets.js';
import { MYSQL } from '../sql/dialects.js';
import { sqlDriver, type Link } from '../sql/sql-driver.js';
import { readAhead } from '../common/streams.js';

interface PooledConnection extends MysqlConnection {
  release(): void;
}

export interface MysqlPool {
  readonly config: { readonly connectionLimit: number };
  getConnection(callback: Callback): void;
  query(...args: unknown[]): EventEmitter;
  execute(...args: unknown[]): unknown;
}

interface Prepared {
  readonly query: string;
  execute(...args: unknown[]): unknown;
}

type Run = (statement: Statement<MysqlConnection>) => unknown;

const lentConnections = new WeakSet<object>();

const NOTHING_CHANGED = [{ affectedRows: 0, insertId: 0, warningStatus: 0 }, undefined];

function textOf(query: unknown): unknown {
  return isObject(query) ? Reflect.get(query, 'sql') : query;
}

/** Rows that come as events or as a stream. They are passed on from the real command, which is made when its turn comes. */
function runWithEvents(run: Run, sql: unknown, start: (connection: MysqlConnection) => EventEmitter): EventEmitter {
  const command = Object.assign(new EventEmitter(), { sql });
  let stream: Readable | undefined;
  let active: (MysqlConnection & { pause(): void; resume(): void }) | undefined;
  const toStream = (options?: object): Readable => {
    const { Readable } = process.getBuiltinModule('node:stream');
    const rows = new Readable({ ...options, objectMode: true, read: () => active?.resume() });
    command.on('result', (row) => rows.destroyed || rows.push(row) || active?.pause());
    command.on('fields', (fields) => rows.emit('fields', fields));
    command.on('error', (error: Error) => rows.destroy(error)).on('end', () => rows.destroyed || rows.push(null));
    return (stream = rows.on('close', () => active?.resume()));
  };
  const perform = (connection: MysqlConnection): Promise<unknown> =>
    new Promise((resolve, reject) => {
      active = connection as typeof active;
      const real = start(connection).on('error', reject).on('end', resolve);
      for (const event of ['fields', 'result']) real.on(event, (...args: unknown[]) => command.emit(event, ...args));
    }).finally(() => {
      active?.resume();
      active = undefined;
    });
  emitHere(command);
  const running = attempt(() => run({ sql, perform, hurry: () => stream && readAhead(stream) }));
  callBack(running, (error) => {
    if (error) command.emit('error', error);
    command.emit('end');
  });
  return Object.assign(command, { stream: toStream });
}

type Start = (connection: MysqlConnection, args: unknown[]) => EventEmitter;

/** A command that `createQuery` has made carries its callback, and tells of an error in no other way. */
function sendCommand(run: Run, command: EventEmitter & { onResult: Callback }, start: Start): EventEmitter {
  const startWith: Start = (connection, [onResult]) => start(connection, [Object.assign(command, { onResult })]);
  send(run, textOf(command), [command.onResult.bind(command)], startWith);
  return command;
}

function send(run: Run, sql: unknown, args: unknown[], start: Start): EventEmitter {
  if (hasMethods(args[0], 'onResult', 'start')) return sendCommand(run, args[0] as never, start);
  const callback = takeCallback(args);
  if (!callback) return runWithEvents(run, sql, (connection) => start(connection, args));
  const command = Object.assign(new EventEmitter(), { sql });
  const perform = (connection: MysqlConnection): unknown => promised((done) => start(connection, [...args, done]));
  const finish: Callback = (...outcome) => {
    callback(...outcome);
    command.emit('end');
  };
  const running = attempt<unknown[]>(() => run({ sql, perform }));
  callBack(running, finish, (results) => results);
  return command;
}

/** The methods that run statements, on a pool or a connection. */
function statementsThrough(run: Run): Pick<MysqlPool, 'query' | 'execute'> {
  return {
    query: (...args) => send(run, textOf(args[0]), args, (connection, all) => connection.query(...all)),
    execute: (...args) => send(run, textOf(args[0]), args, (connection, all) => connection.execute(...all)),
  };
}

function refuseReset(name: string): never {
  throw wrongState(`${name}() would end the transaction that the connection is in, and was refused.`);
}

function connectionMembers(run: Run): object {
  const joinPrepared = (prepared: Prepared): Prepared =>
    passFor(prepared, {
      execute: (...args: unknown[]) =>
        send(run, prepared.query, args, (_, all) => prepared.execute(...all) as EventEmitter),
    });
  return {
    ...statementsThrough(run),
    prepare(options: unknown, callback: Callback): void {
      const perform = (connection: object): unknown =>
        promised((done) => (connection as { prepare(...args: unknown[]): void }).prepare(options, done));
      const preparing = attempt<[Prepared]>(() => run({ perform }));
      callBack(preparing, callback, ([prepared]) => [joinPrepared(prepared)]);
    },
  };
}

/** Passes for the transaction's connection, in the hands of the one who has borrowed it. */
export function lendMysql(lease: Lease<unknown>, connection: MysqlConnection): MysqlConnection {
  const release = (): void => lease.release();
  const run: Run = (statement) =>
    lease.run({ ...statement, perform: () => statement.perform(connection) }, () => NOTHING_CHANGED);
  const destroy = (): void => lease.release(true);
  const end = (callback?: Callback): void => (release(), callback?.(null));
  const resets = { changeUser: () => refuseReset('changeUser'), reset: () => refuseReset('reset') };
  const lent = passFor(connection, { ...connectionMembers(run), ...resets, release, destroy, close: destroy, end });
  lentConnections.add(lent);
  return lent;
}

const sendSql: Link<MysqlConnection>['send'] = (connection, sql) => promised((done) => connection.query(sql, done));

function takerFor(pool: MysqlPool): () => Promise<PooledConnection> {
  const getConnection = pool.getConnection.bind(pool);
  return async () => (await promised<[PooledConnection]>(getConnection))[0];
}

/** A `getConnection` for the pool that gives the transaction's connection. */
export function joiningGetConnection<C>(
  source: Source<C>,
  pool: MysqlPool,
  lend: (lease: Lease<C>) => Promise<object>,
): (callback: Callback) => void {
  const take = takerFor(pool);
  return (callback) => {
    const lease = source.lease();
    callBack(
      attempt(() => (lease ? lend(lease) : source.outside(take))),
      callback,
    );
  };
}

function joinPool(pool: MysqlPool): Joined {
  const source = new Source(
    sqlDriver<MysqlConnection>(MYSQL, {
      maxConnections: () => pool.config.connectionLimit || Infinity,
      connect: takerFor(pool),
      socket: socketOf,
      send: sendSql,
      release: (connection) => (connection as PooledConnection).release(),
    }),
  );
  const routed = (method: 'query' | 'execute'): ((...args: unknown[]) => unknown) => {
    const own = Reflect.get(pool, method);
    return (...args) => {
      const { call } = source;
      if (call) return statementsThrough((statement) => call.run(statement))[method](...args);
      const callback = takeCallback(args);
      // The pool's own method, which gets its connection through the proxy.
      return own.apply(proxy, callback ? [...args, AsyncResource.bind(callback)] : args);
    };
  };
  const members = {
    query: routed('query'),
    execute: routed('execute'),
    getConnection: joiningGetConnection(source, pool, async (lease) => lendMysql(lease, await lease.connection())),
  };
  const proxy: MysqlPool = passFor(pool, { ...members, ...endingMember(source, pool, 'end') });
  // The pool's own would put a lent connection among its free ones.
  overrideMethod(pool, 'releaseConnection', (own, [connection]) =>
    lentConnections.has(connection as object) ? (connection as PooledConnection).release() : own(connection),
  );
  joinItselfIfNeeded(source, pool, 'escapeId');
  watchPlain(source, pool, members);
  return { source, proxy };
}

function joinConnection(connection: MysqlConnection): Joined {
  const plain = unwatched(connection, ['query', 'execute', 'prepare']);
  const source = new Source(
    sqlDriver<MysqlConnection>(MYSQL, {
      isShared: true,
      answerTo: () => NOTHING_CHANGED,
      maxConnections: () => 1,
      connect: () => plain,
      socket: () => socketOf(connection),
      send: sendSql,
    }),
  );
  const run: Run = (statement) =>
    source.call?.run(statement) ?? source.outsideStatement(statement.sql, () => statement.perform(plain));
  const reset =
    (name: 'changeUser' | 'reset') =>
    (...args: unknown[]): unknown =>
      source.call ? refuseReset(name) : send(run, undefined, args, (_, all) => connection[name](...all));
  const members = connectionMembers(run);
  joinItselfIfNeeded(source, connection, 'escapeId');
  watchPlain(source, connection, members);
  return {
    source,
    proxy: passFor(connection, { ...members, changeUser: reset('changeUser'), reset: reset('reset') }),
    lend: (lease) => lendMysql(lease, plain),
  };
}

export function joinMysql(client: object, join: (inner: object) => Joined | undefined): Joined | undefined {
  if (!hasMethods(client, 'query', 'execute', 'escapeId')) return undefined;
  const isPool = hasMethods(client, 'getConnection');
  if (hasMethods(client, 'promise'))
    return isPool ? joinPool(client as MysqlPool) : joinConnection(client as MysqlConnection);
  const key = isPool ? 'pool' : 'connection';
  const wrapped: unknown = Reflect.get(client, key);
  const inner = isObject(wrapped) ? join(wrapped) : undefined;
  if (!inner) return undefined;
  joinItselfIfNeeded(inner.source, client, 'escapeId');
  const { source, proxy, lend } = inner;
  const wrapping = (core: object): object => passFor(client, { [key]: core });
  return { source, proxy: wrapping(proxy), lend: lend && ((lease) => wrapping(lend(lease))) };
}
