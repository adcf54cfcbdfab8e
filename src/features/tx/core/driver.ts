import type { Isolation } from '../attributes/words.js';
import type { Eventual } from '../../../aop/support/steps.js';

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

/** What a client asks of a transaction of its own. */
export interface OwnSettings extends TransactionSettings {
  /** SQLite's IMMEDIATE or EXCLUSIVE. */
  readonly locksAtOnce?: boolean;
}

/** A statement that would begin or end a transaction, or SET TRANSACTION. */
export type Control =
  | ({ readonly kind: 'begin' } & OwnSettings)
  | ({ readonly kind: 'set'; readonly isForNext: boolean } & TransactionSettings)
  | { readonly kind: 'commit' | 'rollback' };

/**
 * How far a statement can go. An 'ordinary' one cannot commit. One that 'runs others', as a procedure of MySQL does, can
 * even begin a new transaction in the place of the one that it has ended.
 */
export type Reach = 'ordinary' | 'unusual' | 'runs others';

/** One attempt to take a connection. */
export interface Taking {
  /** For the death of the connection, until it is released. */
  readonly onLost: (error: unknown) => void;
  /** The driver may set this. It is called if the transaction gives up before it has the connection. */
  abort?: (() => void) | undefined;
}

export interface Savepoints<Connection> {
  set(connection: Connection, name: string): unknown;
  rollBackTo(connection: Connection, name: string): unknown;
  release(connection: Connection, name: string): unknown;
}

/** A function whose parameters are compared as loosely as a method's. */
type Method<Args extends unknown[], Result> = { method(...args: Args): Result }['method'];

/** What transactions need of one client. Each method may return a promise, unless `isSynchronous`. */
export interface Driver<Connection = unknown> {
  /** For messages. */
  readonly database: string;
  readonly isolations: readonly Isolation[];
  /** What DEFAULT stands for, where that is known without asking the server. */
  readonly defaultIsolation?: Isolation | undefined;
  readonly hasReadOnly: boolean;
  /** A statement that fails may leave the transaction open but aborted. */
  readonly mayAbort: boolean;
  /** Two transactions cannot be open at once. */
  readonly isSerial: boolean;
  /** The client is one connection, on which work from outside would land in the open transaction. */
  readonly isShared?: boolean | undefined;
  readonly isSynchronous?: boolean | undefined;
  /** Statements that cannot be watched may run on the connection, so BEGIN does not wait for the first statement. */
  readonly beginsAtOnce?: boolean | undefined;
  readonly savepoints: Savepoints<Connection> | undefined;
  /** Stops the statement that is running. */
  readonly cancel?: Method<[Connection], unknown> | undefined;
  /** Comes before each statement that has a deadline, where `cancel` needs to know something of the connection. */
  prepareCancel?(connection: Connection): unknown;
  /** Whether a transaction is open, as the server last reported. Undefined where the client hides that. */
  isOpen?(connection: Connection): boolean | undefined;
  /** The same question, put where there is no report, as after a statement has failed. */
  hasEnded?(connection: Connection): Eventual<boolean>;
  /** Whether the transaction, which was begun with the server's default, has this isolation. */
  readonly hasIsolation?: Method<[Connection, Isolation], Eventual<boolean>> | undefined;
  /** Takes the lock that SQLite's BEGIN IMMEDIATE takes. */
  lockForWriting?(connection: Connection): unknown;
  /** Makes an open transaction read-only: until `allowWrites`, or without that until the latest savepoint ends. */
  readonly refuseWrites?: Method<[Connection], unknown> | undefined;
  readonly allowWrites?: Method<[Connection], unknown> | undefined;
  /** For a client that is one connection: what it gives for a BEGIN, COMMIT or ROLLBACK that is not sent. */
  readonly answerTo?: ((command: string) => unknown) | undefined;
  /** Whether an error is the database's own refusal, and so shows that the statement had no effect. */
  isRefusal(error: unknown): boolean;
  maxConnections(): number | undefined;
  /** Takes a connection. If that fails, it holds none. */
  connect(settings: BeginSettings, taking: Taking): Eventual<Connection>;
  /** Left out where `connect` has begun the transaction too. */
  readonly begin?: Method<[Connection, BeginSettings], unknown> | undefined;
  /** Gives false if the database rolled back instead. */
  commit(connection: Connection, settings: TransactionSettings): Eventual<boolean>;
  rollback(connection: Connection, settings: TransactionSettings): unknown;
  release(connection: Connection, isBroken: boolean): unknown;
  /** It throws for a statement that cannot run in a transaction. */
  controlOf(sql: string): Control | undefined;
  reachOf(sql: string): Reach;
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
