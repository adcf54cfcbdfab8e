import type { Call } from './call.js';
import type { Control, OwnSettings, Statement } from './driver.js';
import { frameOf } from './frames.js';
import { Level } from './level.js';
import { wrongState } from './messages.js';
import { meetOwnSettings } from './own-settings.js';
import { drive, type Steps } from '../../../aop/support/steps.js';
import type { Borrower } from './transaction.js';

/**
 * Between its BEGIN and COMMIT, code may call on something that uses the pool, and that looks like parallel work which
 * waits for its turn. So a savepoint that has kept others waiting for this many milliseconds, idle, lets them in.
 */
const STALL = 250;

/** The transaction's connection, lent to code that asked the pool for one. Its BEGIN and COMMIT become a savepoint. */
export class Lease<Connection> implements Borrower {
  /** False for the stand-in of a detour, whose borrower is in no managed transaction. */
  readonly isInTransaction: boolean = true;
  readonly #level: Level;
  #savepoint: Level | undefined;
  #hasBegun = false;
  #stallTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly source: object,
    readonly borrower: Call,
  ) {
    this.#level = borrower.level;
    if (borrower.role === 'library') borrower.firstLease ??= this;
  }

  /** For a borrower who is handed the connection itself, and has to release it. */
  async connection(): Promise<Connection> {
    const { borrower } = this;
    const { transaction } = this.#level;
    borrower.requireOpen(this.#level, 'A connection was asked for');
    // Once there is one, asking for it must not wait for a turn: the holder of that may be the one who asks.
    const connection = transaction.connection ?? (await borrower.runAt(this.#level, undefined));
    if (!transaction.driver.isSerial) (transaction.borrowers ??= new Set()).add(this);
    return connection as Connection;
  }

  /** BEGIN, COMMIT and ROLLBACK never reach the database, and give what `answer` makes. */
  async run<Result>(statement: Statement<Connection, Result>, answer: (command: string) => Result): Promise<Result> {
    const { sql } = statement;
    const control = typeof sql === 'string' ? this.#level.transaction.driver.controlOf(sql) : undefined;
    if (control && this.#answers(control)) {
      await this.#obey(control);
      return answer(control.kind.toUpperCase());
    }
    // The reader of a stream releases the connection at the last row, which may be read after the transaction.
    if (statement.hurry) this.#level.transaction.borrowers?.delete(this);
    const caller = this.#caller();
    return (await caller.runAt(this.#levelFor(caller), statement)) as Result;
  }

  /** A transaction that was left open would be rolled back with its connection. */
  release(isBroken = false): void {
    const { transaction } = this.#level;
    transaction.borrowers?.delete(this);
    if (isBroken && !transaction.driver.isSerial) transaction.isSpoilt = true;
    const savepoint = this.#closeSavepoint();
    if (savepoint?.state === 'open') void drive(savepoint.abandon());
  }

  onNeverReleased(): void {
    const { method } = this.borrower;
    const message =
      `A connection that ${method.describe()} took was not released when its transaction ended, and was closed.\n` +
      'Release it inside the method. To keep one, as for LISTEN, take it in a NOT_SUPPORTED method.';
    this.#level.transaction.connections.warnOnce(method, 'BW_CUT_SHORT', message);
  }

  /** Where SET TRANSACTION changes the open transaction, it is the database's to answer unless a BEGIN came first. */
  #answers(control: Control): boolean {
    if (control.kind !== 'set' || control.isForNext) return true;
    return this.#savepoint !== undefined && !control.readOnly;
  }

  /** The connection may have been handed down into a NESTED call. */
  #caller(): Call {
    const frame = frameOf(this.source);
    const isInTransaction = (call: Call | undefined): boolean => call?.level.transaction === this.#level.transaction;
    return [frame?.call, ...(frame?.suspended ?? [])].find(isInTransaction) ?? this.borrower;
  }

  /** The inner one of the connection's level and the caller's, so that a rollback of either undoes the statement. */
  #levelFor(caller: Call): Level {
    const [own, callers] = [(this.#savepoint ?? this.#level).current, caller.level.current];
    if (callers.isWithin(own)) return callers;
    if (own.isWithin(callers) || this.#savepoint?.state !== 'open') return own;
    // A NESTED call between BEGIN and COMMIT looks like parallel work, until it uses the connection.
    if (callers.isOpen) own.takeIn(callers);
    return callers;
  }

  #obey(control: Control): unknown {
    if (control.kind === 'begin') return drive(this.#begin(control));
    if (control.kind === 'set') return drive(this.#set(control));
    const savepoint = this.#closeSavepoint();
    // A client follows a failed BEGIN or COMMIT with a ROLLBACK, for which nothing is left to do.
    if (control.kind === 'rollback' && this.#hasBegun) return savepoint?.state === 'open' && drive(savepoint.abandon());
    if (!savepoint) throw this.borrower.refuseControl(control.kind);
    return drive(this.#commit(savepoint));
  }

  *#set(asked: OwnSettings): Steps {
    const caller = this.#caller();
    this.#hasBegun = true;
    yield* meetOwnSettings(asked, caller, this.#levelFor(caller));
  }

  *#begin(asked: OwnSettings): Steps {
    const caller = this.#caller();
    const parent = caller.level.current;
    this.#hasBegun = true;
    this.borrower.requireOpen(parent, 'A BEGIN came');
    if (this.#savepoint) throw wrongState('BEGIN was sent twice on one connection, without COMMIT or ROLLBACK.');
    yield* meetOwnSettings(asked, caller, parent);
    const savepoint = (this.#savepoint = new Level(parent.transaction, parent));
    if (this.borrower.firstLease === this) this.borrower.level = savepoint;
    this.#watchForStall(savepoint);
  }

  *#commit(savepoint: Level): Steps {
    this.borrower.requireOpen(savepoint, 'A COMMIT came');
    yield* savepoint.drain(false);
    yield* savepoint.keep();
  }

  #watchForStall(savepoint: Level): void {
    let stalledAt: number | undefined;
    this.#stallTimer = setInterval(() => {
      if (savepoint.state !== 'open') return clearInterval(this.#stallTimer);
      const count = savepoint.isIdleInTheWay ? savepoint.statementCount : undefined;
      if (count !== undefined && count === stalledAt) savepoint.admitGuests();
      stalledAt = count;
    }, STALL);
  }

  #closeSavepoint(): Level | undefined {
    const savepoint = this.#savepoint;
    this.#savepoint = undefined;
    if (this.borrower.firstLease === this) this.borrower.level = this.#level;
    clearInterval(this.#stallTimer);
    return savepoint;
  }
}
