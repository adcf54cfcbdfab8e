import type { Driver, Taking, BeginSettings } from '../../core/driver.js';
import { drive, type Steps } from '../../../../aop/support/steps.js';
import type { Socket } from '../sockets/socket.js';
import { POSTGRES, SQLITE, type Dialect, type Send } from './dialects.js';
import { controlOf, reachOf } from './sql-text.js';

/** How one client takes a connection and sends SQL on it. */
export interface Link<Connection> extends Pick<
  Driver<Connection>,
  'answerTo' | 'isShared' | 'isSynchronous' | 'beginsAtOnce' | 'defaultIsolation' | 'maxConnections' | 'connect'
> {
  send(connection: Connection, sql: string): unknown;
  /** What lies beneath the connection, where that can be reached. */
  socket(connection: Connection): Socket | undefined;
  /** Gives the connection back to its pool. If it is broken, its socket has been destroyed. */
  release?(connection: Connection, isBroken: boolean): unknown;
}

function* connect<C>(link: Link<C>, settings: BeginSettings, taking: Taking): Steps<C> {
  const connection = (yield link.connect(settings, taking)) as C;
  link.socket(connection)?.watch?.(taking.onLost);
  return connection;
}

function* sendEach(send: Send, statements: readonly string[]): Steps {
  for (const sql of statements) yield send(sql);
}

function* end(send: Send, before: string | undefined, sql: string): Steps<boolean> {
  if (before) yield send(before);
  const result = (yield send(sql)) as { command?: unknown } | undefined;
  return result?.command !== 'ROLLBACK';
}

function* hasEnded(dialect: Dialect, send: Send, socket: Socket | undefined): Steps<boolean> {
  if (socket?.reportsAfterFailure) {
    yield socket.nextReport?.();
    const isOpen = socket.isOpen();
    if (isOpen !== undefined) return !isOpen;
  }
  return dialect.hasEnded ? yield* dialect.hasEnded(send) : false;
}

export function sqlDriver<C>(dialect: Dialect, link: Link<C>): Driver<C> {
  const on = (connection: C): Send => link.send.bind(link, connection);
  const { beforeEnd, hasIsolation, lockForWriting, refuseWrites, allowWrites, grammar } = dialect;
  return {
    database: dialect.database,
    isolations: dialect.isolations,
    defaultIsolation: dialect === SQLITE ? 'SERIALIZABLE' : link.defaultIsolation,
    hasReadOnly: true,
    mayAbort: dialect === POSTGRES,
    isSerial: dialect === SQLITE || link.isShared === true,
    isShared: link.isShared,
    isSynchronous: link.isSynchronous,
    beginsAtOnce: link.beginsAtOnce,
    savepoints: {
      set: (connection, name) => link.send(connection, `SAVEPOINT ${name}`),
      rollBackTo: (connection, name) => link.send(connection, `ROLLBACK TO SAVEPOINT ${name}`),
      release: (connection, name) => link.send(connection, `RELEASE SAVEPOINT ${name}`),
    },
    cancel: dialect === SQLITE ? undefined : (connection) => link.socket(connection)?.cancel?.(),
    isOpen: (connection) => link.socket(connection)?.isOpen(),
    hasEnded: (connection) => drive(hasEnded(dialect, on(connection), link.socket(connection))),
    hasIsolation: hasIsolation && ((connection, isolation) => drive(hasIsolation(on(connection), isolation))),
    lockForWriting: (connection) => lockForWriting && link.send(connection, lockForWriting),
    refuseWrites: (connection) => refuseWrites && link.send(connection, refuseWrites),
    allowWrites: (connection) => allowWrites && link.send(connection, allowWrites),
    answerTo: link.answerTo,
    isRefusal: link.isSynchronous ? () => true : dialect.isRefusal,
    maxConnections: () => link.maxConnections(),
    connect: (settings, taking) => drive(connect(link, settings, taking)),
    begin: (connection, settings) => drive(sendEach(on(connection), dialect.begin(settings))),
    commit: (connection, settings) => drive(end(on(connection), beforeEnd?.(settings), 'COMMIT')),
    rollback: (connection, settings) => drive(end(on(connection), beforeEnd?.(settings), 'ROLLBACK')),
    release(connection, isBroken) {
      const socket = link.socket(connection);
      socket?.unwatch?.();
      if (isBroken) socket?.destroy?.();
      return link.release?.(connection, isBroken);
    },
    controlOf: (sql) => controlOf(sql, grammar),
    reachOf: (sql) => reachOf(sql, grammar),
  };
}
