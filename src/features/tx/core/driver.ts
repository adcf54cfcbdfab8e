import type { Isolation } from '../attributes/words.js';
import type { Eventual } from './steps.js';

export interface TransactionSettings {
  readonly isolation: Isolation;
  readonly readOnly: boolean;
}

export interface BeginSettings extends TransactionSettings {
  /** In seconds. */
  readonly timeout: number | undefined;
  /** Whether a statement may have to be cancelled, for drivers that must prepare for that. */
  readonly mayBeCancelled: boolean;
}

/** A statement that would begin or end a transaction. */
export type Control = ({ readonly kind: 'begin' } & TransactionSettings) | { readonly kind: 'commit' | 'rollback' };

export interface Savepoints<Connection> {
  set(connection: Connection, name: string): unknown;
  rollBackTo(connection: Connection, name: string): unknown;
  release(connection: Connection, name: string): unknown;
}

/** What transactions need of one client. Each method may return a promise, unless `isSynchronous`. */
export interface Driver<Connection = unknown> {
  /** For messages. */
  readonly database: string;
  readonly isolations: readonly Isolation[];
  readonly hasReadOnly: boolean;
  /** Two transactions cannot be open at once. */
  readonly isSerial: boolean;
  /** The client is one connection, on which work from outside would land in the open transaction. */
  readonly isShared?: boolean | undefined;
  readonly isSynchronous?: boolean | undefined;
  readonly savepoints: Savepoints<Connection> | undefined;
  /** Stops the statement that is running. */
  cancel?(this: void, connection: Connection): unknown;
  /** Comes before each statement that has a deadline, where `cancel` needs to know something of the connection. */
  prepareCancel?(connection: Connection): unknown;
  /** Asked after a statement has failed, where that can end the transaction and leave the connection to autocommit. */
  hasEnded?(connection: Connection): Eventual<boolean>;
  maxConnections(): number | undefined;
  /** Takes a connection and begins on it. If that fails, it holds no connection. */
  begin(settings: BeginSettings, onLost: (error: unknown) => void): Eventual<Connection>;
  /** Gives false if the database rolled back instead. */
  commit(connection: Connection, settings: TransactionSettings): Eventual<boolean>;
  rollback(connection: Connection, settings: TransactionSettings): unknown;
  release(connection: Connection, isBroken: boolean): unknown;
  /** It throws for a statement that cannot run in a transaction. */
  controlOf(sql: string): Control | undefined;
  /** Whether the statement runs others that could end the transaction, as a procedure of MySQL can. */
  mayEndUnseen?(sql: string): boolean;
}

export interface Statement<Connection = unknown, Result = unknown> {
  /** Its text, if the client's interface shows it. */
  readonly sql?: unknown;
  /** The connection is the statement's alone until this settles. */
  perform(connection: Connection): Eventual<Result>;
  /** For a stream, whose reader may be the very one who waits: something else needs the connection. */
  hurry?(): void;
  /** Sees its error where that has the caller in its async stack. */
  onFailure?(error: unknown): void;
}
