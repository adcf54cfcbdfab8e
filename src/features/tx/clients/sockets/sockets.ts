// The connections of pg, mysql2 and SQLite, which the libraries that are built on those hold as well.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { isObject } from '../../../../aop/index.js';
import { deferred } from '../../../../aop/support/steps.js';
import { hasMethods } from '../common/pass-for.js';
import { MariadbSocket, MysqlSocket, type MysqlConnection } from './mysql-socket.js';
import { PgSocket, type PgClient } from './pg-socket.js';
import type { Socket } from './socket.js';

const sockets = new WeakMap<object, Socket | undefined>();

export function isInSqliteTransaction(db: { inTransaction?: boolean; isTransaction?: boolean }): boolean | undefined {
  return db.inTransaction ?? db.isTransaction;
}

function recognise(connection: object, poolOptions: object | undefined): Socket | undefined {
  if (hasMethods(connection, 'prepare', 'exec'))
    return { isOpen: () => isInSqliteTransaction(connection), reportsAfterFailure: true };
  if (!hasMethods(connection, 'query', 'on', 'off')) return undefined;
  if ('connectionParameters' in connection)
    return Object.assign(new PgSocket(connection as PgClient), { options: poolOptions });
  if (!('threadId' in connection)) return undefined;
  return 'info' in connection ? new MariadbSocket(connection as never) : new MysqlSocket(connection as MysqlConnection);
}

/** Undefined for the connection of a driver that is not known. */
export function socketOf(connection: unknown, poolOptions?: object): Socket | undefined {
  if (!isObject(connection)) return undefined;
  if (!sockets.has(connection)) sockets.set(connection, recognise(connection, poolOptions));
  return sockets.get(connection);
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
