// The SQL of transactions, for any client that can send it.
import { ISOLATIONS, type Isolation } from '../attributes/words.js';
import type { BeginSettings, Driver, TransactionSettings } from '../core/driver.js';
import { unsupported } from '../core/messages.js';
import { drive, succeeds, type Eventual, type Steps } from '../core/steps.js';
import { controlOf, mayEndUnseen, MYSQL_GRAMMAR, STANDARD_GRAMMAR, type Grammar } from './sql-text.js';

type Send = (sql: string) => unknown;

export interface Dialect {
  readonly database: 'PostgreSQL' | 'MySQL' | 'SQLite';
  readonly grammar: Grammar;
  readonly isolations: readonly Isolation[];
  readonly begin: (settings: TransactionSettings) => readonly string[];
  /** Puts back what `begin` has changed for longer than the transaction. */
  readonly beforeEnd?: (settings: TransactionSettings) => string | undefined;
  readonly hasEnded?: (send: Send) => Steps<boolean>;
}

const ALL_ISOLATIONS = ISOLATIONS.filter((isolation) => isolation !== 'DEFAULT');

function levelOf(isolation: Isolation): string {
  return isolation === 'DEFAULT' ? '' : ` ISOLATION LEVEL ${isolation.replace('_', ' ')}`;
}

export const POSTGRES: Dialect = {
  database: 'PostgreSQL',
  grammar: STANDARD_GRAMMAR,
  isolations: ALL_ISOLATIONS,
  begin: ({ isolation, readOnly }) => [`BEGIN${levelOf(isolation)}${readOnly ? ' READ ONLY' : ''}`],
};

export const MYSQL: Dialect = {
  database: 'MySQL',
  grammar: MYSQL_GRAMMAR,
  isolations: ALL_ISOLATIONS,
  begin: ({ isolation, readOnly }) => [
    ...(isolation === 'DEFAULT' ? [] : [`SET TRANSACTION${levelOf(isolation)}`]),
    `START TRANSACTION${readOnly ? ' READ ONLY' : ''}`,
  ],
  // A deadlock ends the whole transaction. Outside one, a savepoint is gone as soon as it is set.
  *hasEnded(send) {
    yield send('SAVEPOINT beanweave_probe');
    return !(yield* succeeds(() => send('RELEASE SAVEPOINT beanweave_probe')));
  },
};

export const SQLITE: Dialect = {
  database: 'SQLite',
  grammar: STANDARD_GRAMMAR,
  isolations: ['SERIALIZABLE'],
  begin: ({ readOnly }) => (readOnly ? ['BEGIN', 'PRAGMA query_only = ON'] : ['BEGIN']),
  beforeEnd: ({ readOnly }) => (readOnly ? 'PRAGMA query_only = OFF' : undefined),
  // ON CONFLICT ROLLBACK and a full disk end the whole transaction. Only outside one does BEGIN succeed.
  hasEnded: (send) => succeeds(() => send('BEGIN')),
};

/** The dialect that a library's name for its database stands for. */
export function dialectNamed(name: unknown, library: string): Dialect {
  const text = String(name);
  if (/^postgres(ql)?$/.test(text)) return POSTGRES;
  if (/^(mysql|mariadb)$/.test(text)) return MYSQL;
  if (/^((better-)?sqlite3?|sqljs)$/.test(text)) return SQLITE;
  throw unsupported(
    `${library} has transactions here on PostgreSQL, MySQL, MariaDB and SQLite, and not on '${text}'.\n` +
      "Give the transaction manager an 'adapter'.",
  );
}

/** How one client takes a connection and sends SQL on it. */
export interface Link<Connection> extends Pick<
  Driver<Connection>,
  'isShared' | 'isSynchronous' | 'cancel' | 'maxConnections' | 'release'
> {
  connect(settings: BeginSettings, onLost: (error: unknown) => void): Eventual<Connection>;
  send(connection: Connection, sql: string): unknown;
}

function* begin<C>(
  dialect: Dialect,
  link: Link<C>,
  settings: BeginSettings,
  onLost: (error: unknown) => void,
): Steps<C> {
  const connection = (yield link.connect(settings, onLost)) as C;
  try {
    for (const sql of dialect.begin(settings)) yield link.send(connection, sql);
    return connection;
  } catch (error) {
    yield* succeeds(() => link.release(connection, true));
    throw error;
  }
}

function* end(send: Send, before: string | undefined, sql: string): Steps<boolean> {
  if (before) yield send(before);
  const result = (yield send(sql)) as { command?: unknown } | undefined;
  return result?.command !== 'ROLLBACK';
}

export function sqlDriver<C>(dialect: Dialect, link: Link<C>): Driver<C> {
  const on = (connection: C): Send => link.send.bind(link, connection);
  const { hasEnded, beforeEnd } = dialect;
  return {
    database: dialect.database,
    isolations: dialect.isolations,
    hasReadOnly: true,
    isSerial: dialect === SQLITE || link.isShared === true,
    isShared: link.isShared,
    isSynchronous: link.isSynchronous,
    savepoints: {
      set: (connection, name) => link.send(connection, `SAVEPOINT ${name}`),
      rollBackTo: (connection, name) => link.send(connection, `ROLLBACK TO SAVEPOINT ${name}`),
      release: (connection, name) => link.send(connection, `RELEASE SAVEPOINT ${name}`),
    },
    cancel: link.cancel,
    hasEnded: hasEnded && ((connection) => drive(hasEnded(on(connection)))),
    maxConnections: () => link.maxConnections(),
    begin: (settings, onLost) => drive(begin(dialect, link, settings, onLost)),
    commit: (connection, settings) => drive(end(on(connection), beforeEnd?.(settings), 'COMMIT')),
    rollback: (connection, settings) => drive(end(on(connection), beforeEnd?.(settings), 'ROLLBACK')),
    release: (connection, isBroken) => link.release(connection, isBroken),
    controlOf: (sql) => controlOf(sql, dialect.grammar),
    mayEndUnseen: (sql) => mayEndUnseen(sql, dialect.grammar),
  };
}
