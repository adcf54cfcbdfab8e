// The promise interface of mysql2 wraps the callback one, so joining that joins both.
import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { isObject } from '../../../aop/index.js';
import type { Statement } from '../core/driver.js';
import type { Lease } from '../core/lease.js';
import { wrongState } from '../core/messages.js';
import { Source } from '../core/source.js';
import { attempt, callBack, emitHere, readAhead, takeCallback, type Callback } from './callbacks.js';
import { MYSQL, sqlDriver, type Link } from './dialects.js';
import { hasMethods, passFor, type Joined } from './pass-for.js';
import { cancelOnMysql, unwatchSocket, watchSocket, type MysqlConnection } from './sockets.js';

interface PooledConnection extends MysqlConnection {
  release(): void;
}

interface Pool {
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

const NOTHING_CHANGED = [{ affectedRows: 0, insertId: 0, warningStatus: 0 }, undefined];

function textOf(query: unknown): unknown {
  return isObject(query) ? Reflect.get(query, 'sql') : query;
}

function promised<T extends unknown[]>(start: (callback: Callback) => unknown): Promise<T> {
  return new Promise((resolve, reject) => {
    start((error, ...results) => (error ? reject(error) : resolve(results as T)));
  });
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

function send(run: Run, sql: unknown, args: unknown[], start: Start): EventEmitter {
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
function statementsThrough(run: Run): Pick<Pool, 'query' | 'execute'> {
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
    changeUser: () => refuseReset('changeUser'),
    reset: () => refuseReset('reset'),
  };
}

/** Passes for the transaction's connection, in the hands of the one who has borrowed it. */
export function lendMysql(lease: Lease<unknown>, connection: MysqlConnection): MysqlConnection {
  const release = (): void => lease.release();
  const run: Run = (statement) =>
    lease.run({ ...statement, perform: () => statement.perform(connection) }, () => NOTHING_CHANGED);
  const end = (callback?: Callback): void => (release(), callback?.(null));
  return passFor(connection, { ...connectionMembers(run), release, destroy: release, close: release, end });
}

const lend = async (lease: Lease<MysqlConnection>): Promise<MysqlConnection> =>
  lendMysql(lease, await lease.connection());

const LINK: Pick<Link<MysqlConnection>, 'send' | 'cancel'> = {
  send: (connection, sql) => promised((done) => connection.query(sql, done)),
  cancel: cancelOnMysql,
};

function joinPool(pool: Pool): Joined {
  const take = async (): Promise<PooledConnection> =>
    (await promised<[PooledConnection]>((done) => pool.getConnection(done)))[0];
  const source = new Source(
    sqlDriver<MysqlConnection>(MYSQL, {
      ...LINK,
      maxConnections: () => pool.config.connectionLimit || Infinity,
      async connect(_, onLost) {
        const connection = await take();
        watchSocket(connection, onLost);
        return connection;
      },
      release(connection, isBroken) {
        unwatchSocket(connection, isBroken);
        if (isBroken) connection.destroy();
        else (connection as PooledConnection).release();
      },
    }),
  );
  const routed =
    (method: 'query' | 'execute') =>
    (...args: unknown[]): unknown => {
      const { call } = source;
      if (call) return statementsThrough((statement) => call.run(statement))[method](...args);
      const callback = takeCallback(args);
      // The pool's own method, which gets its connection through the proxy.
      return pool[method].apply(proxy, callback ? [...args, AsyncResource.bind(callback)] : args);
    };
  const proxy: Pool = passFor(pool, {
    query: routed('query'),
    execute: routed('execute'),
    getConnection(callback: Callback): void {
      const lease = source.lease();
      const connection = attempt(() => (lease ? lend(lease) : source.outside(take)));
      callBack(connection, callback);
    },
    releaseConnection: (connection: PooledConnection) => connection.release(),
  });
  return { source, proxy };
}

function joinConnection(connection: MysqlConnection): Joined {
  const source = new Source(
    sqlDriver<MysqlConnection>(MYSQL, {
      ...LINK,
      isShared: true,
      maxConnections: () => 1,
      connect: (_, onLost) => (watchSocket(connection, onLost), connection),
      release: unwatchSocket,
    }),
  );
  const run: Run = (statement) =>
    source.call?.run(statement) ?? source.outsideStatement(statement.sql, () => statement.perform(connection));
  const reset =
    (name: 'changeUser' | 'reset') =>
    (...args: unknown[]): unknown =>
      source.call ? refuseReset(name) : send(run, undefined, args, (_, all) => connection[name](...all));
  const members = { ...connectionMembers(run), changeUser: reset('changeUser'), reset: reset('reset') };
  return { source, proxy: passFor(connection, members) };
}

export function joinMysql(client: object): Joined | undefined {
  if (!hasMethods(client, 'query', 'execute', 'escapeId')) return undefined;
  const isPool = hasMethods(client, 'getConnection');
  if (hasMethods(client, 'promise'))
    return isPool ? joinPool(client as Pool) : joinConnection(client as MysqlConnection);
  const key = isPool ? 'pool' : 'connection';
  const wrapped: unknown = Reflect.get(client, key);
  const inner = isObject(wrapped) ? joinMysql(wrapped) : undefined;
  return inner && { source: inner.source, proxy: passFor(client, { [key]: inner.proxy }) };
}
