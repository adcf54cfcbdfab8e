// The SQL of transactions, for any client that can send it.
import { ISOLATIONS, type Isolation } from '../../attributes/words.js';
import type { TransactionSettings } from '../../core/driver.js';
import { unsupported } from '../../core/messages.js';
import { succeeds, type Steps } from '../../../../aop/support/steps.js';
import { MYSQL_GRAMMAR, POSTGRES_GRAMMAR, SQLITE_GRAMMAR, type Grammar } from './grammars.js';
import { isOrWraps, isRefusalOfMysql, isRefusalOfPostgres, isRefusalOfSqlite } from './refusals.js';

export type Send = (sql: string) => unknown;

export interface Dialect {
  readonly database: 'PostgreSQL' | 'MySQL' | 'SQLite';
  readonly grammar: Grammar;
  readonly isolations: readonly Isolation[];
  readonly begin: (settings: TransactionSettings) => readonly string[];
  /** Puts back what `begin` has changed for longer than the transaction. */
  readonly beforeEnd?: (settings: TransactionSettings) => string | undefined;
  readonly isRefusal: (error: unknown) => boolean;
  readonly hasEnded?: (send: Send) => Steps<boolean>;
  /** Whether a transaction that was begun with the server's default has this isolation. */
  readonly hasIsolation?: (send: Send, isolation: Isolation) => Steps<boolean>;
  readonly lockForWriting?: string;
  /** For a transaction that has begun. MySQL cannot change that. */
  readonly refuseWrites?: string;
  readonly allowWrites?: string;
}

const ALL_ISOLATIONS = ISOLATIONS.filter((isolation) => isolation !== 'DEFAULT');

function levelOf(isolation: Isolation): string {
  return isolation === 'DEFAULT' ? '' : ` ISOLATION LEVEL ${isolation.replace('_', ' ')}`;
}

export const POSTGRES: Dialect = {
  database: 'PostgreSQL',
  grammar: POSTGRES_GRAMMAR,
  isolations: ALL_ISOLATIONS,
  begin: ({ isolation, readOnly }) => [`BEGIN${levelOf(isolation)}${readOnly ? ' READ ONLY' : ''}`],
  isRefusal: (error) => isOrWraps(error, isRefusalOfPostgres),
  refuseWrites: 'SET TRANSACTION READ ONLY',
  // Inside a savepoint, the isolation can only be set to what it is.
  *hasIsolation(send, isolation) {
    yield send('SAVEPOINT beanweave_probe');
    const isSame = yield* succeeds(() => send(`SET TRANSACTION${levelOf(isolation)}`));
    if (!isSame) yield send('ROLLBACK TO SAVEPOINT beanweave_probe');
    yield send('RELEASE SAVEPOINT beanweave_probe');
    return isSame;
  },
};

/** MySQL and MariaDB each run the comment that has their own name for the variable. */
const MYSQL_ISOLATION = "COALESCE(/*!50720 @@transaction_isolation, */ /*M! @@tx_isolation, */ '')";

export const MYSQL: Dialect = {
  database: 'MySQL',
  grammar: MYSQL_GRAMMAR,
  isolations: ALL_ISOLATIONS,
  begin: ({ isolation, readOnly }) => [
    ...(isolation === 'DEFAULT' ? [] : [`SET TRANSACTION${levelOf(isolation)}`]),
    `START TRANSACTION${readOnly ? ' READ ONLY' : ''}`,
  ],
  isRefusal: (error) => isOrWraps(error, isRefusalOfMysql),
  // A deadlock ends the whole transaction. Outside one, a savepoint is gone as soon as it is set.
  *hasEnded(send) {
    yield send('SAVEPOINT beanweave_probe');
    return !(yield* succeeds(() => send('RELEASE SAVEPOINT beanweave_probe')));
  },
  // Clients differ in how they give rows, so the answer is an error: a second row is one too many for the subquery.
  hasIsolation(send, isolation) {
    const differs = `${MYSQL_ISOLATION} <> '${isolation.replace('_', '-')}'`;
    return succeeds(() => send(`SELECT (SELECT 1 UNION SELECT 2 FROM DUAL WHERE ${differs})`));
  },
};

export const SQLITE: Dialect = {
  database: 'SQLite',
  grammar: SQLITE_GRAMMAR,
  isolations: ['SERIALIZABLE'],
  begin: ({ readOnly }) => (readOnly ? ['BEGIN', 'PRAGMA query_only = ON'] : ['BEGIN']),
  beforeEnd: ({ readOnly }) => (readOnly ? 'PRAGMA query_only = OFF' : undefined),
  refuseWrites: 'PRAGMA query_only = ON',
  allowWrites: 'PRAGMA query_only = OFF',
  isRefusal: (error) => isOrWraps(error, isRefusalOfSqlite),
  // ON CONFLICT ROLLBACK and a full disk end the whole transaction. Only outside one does BEGIN succeed.
  hasEnded: (send) => succeeds(() => send('BEGIN')),
  // This counts as a write, needs no table, and changes no data.
  lockForWriting: 'PRAGMA incremental_vacuum(1)',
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

/** The isolation that a library's settings name, as in 'READ COMMITTED'. */
export function isolationNamed(name: string | null | undefined): Isolation | undefined {
  return ALL_ISOLATIONS.find((isolation) => isolation.replace('_', ' ') === name?.toUpperCase());
}
