// The connections of pg and mysql2, which Knex and TypeORM hold as well.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { ignore } from '../../../aop/support/promises.js';
import { deferred } from '../core/steps.js';
import { hasMethods } from './pass-for.js';

export interface PgClient extends EventEmitter {
  readonly processID: number;
  connect(): Promise<unknown>;
  query(...args: unknown[]): unknown;
  end(): Promise<void>;
}

export interface MysqlConnection extends EventEmitter {
  readonly threadId: number;
  readonly config: object;
  query(...args: unknown[]): EventEmitter;
  execute(...args: unknown[]): EventEmitter;
  changeUser(...args: unknown[]): EventEmitter;
  reset(...args: unknown[]): EventEmitter;
  destroy(): void;
}

const listeners = new WeakMap<object, (error: unknown) => void>();

/** Tells of a connection's death, which with no listener would end the process. */
export function watchSocket(connection: unknown, onLost: (error: unknown) => void): void {
  if (!hasMethods(connection, 'on', 'off')) return;
  listeners.set(connection as object, onLost);
  (connection as EventEmitter).on('error', onLost);
}

/** A broken connection may have more errors to come. */
export function unwatchSocket(connection: unknown, isBroken: boolean): void {
  const listener = listeners.get(connection as object);
  if (!listener) return;
  listeners.delete(connection as object);
  (connection as EventEmitter).off('error', listener);
  if (isBroken) (connection as EventEmitter).on('error', ignore);
}

/**
 * When their connection dies, the streams of both drivers wait for ever for the server's answer, and so would their
 * transaction. Gives the way to say that the last row has come.
 */
export function failWithSocket(stream: Readable, socket: EventEmitter): () => void {
  const death = deferred<Error>();
  const stopListening = (): void => void socket.off('error', death.resolve);
  const destroy = stream._destroy.bind(stream);
  stream._destroy = (reason, done) => {
    const closed = new Promise<Error | null | undefined>((resolve) => destroy(reason, resolve));
    void Promise.race([closed, death.promise.then((error) => reason ?? error)]).then(done);
  };
  void death.promise.then((error) => stream.destroy(error));
  socket.once('error', death.resolve);
  stream.once('close', stopListening);
  return stopListening;
}

/** A pool of pg tells of the death of an idle connection, which it replaces by itself. */
export function surviveIdleErrors(pool: EventEmitter): void {
  if (!pool.listeners('error').includes(ignore)) pool.on('error', ignore);
}

/** It uses a connection from outside the pool, which may have none to spare. */
export async function cancelOnPg(client: PgClient, options: unknown): Promise<void> {
  const other = new (client.constructor as new (options: unknown) => PgClient)(options).on('error', ignore);
  try {
    await other.connect();
    await other.query('SELECT pg_cancel_backend($1)', [client.processID]);
  } finally {
    other.end().catch(ignore);
  }
}

export function cancelOnMysql(connection: MysqlConnection): Promise<void> {
  // A pool's connection has a class of its own, which extends the plain one.
  const type =
    '_pool' in connection ? (Object.getPrototypeOf(connection.constructor) as object) : connection.constructor;
  const config = Object.create(connection.config, { pool: { value: undefined } }) as object;
  const other = new (type as new (options: object) => MysqlConnection)({ config }).on('error', ignore);
  return new Promise((resolve) => {
    other.query(`KILL QUERY ${connection.threadId}`, () => {
      other.destroy();
      resolve();
    });
  });
}
