import type { Call } from './call.js';
import type { Control, Statement, TransactionSettings } from './driver.js';
import { frameOf } from './frames.js';
import { Level } from './level.js';
import { unsupported, wrongState } from './messages.js';
import { drive, type Steps } from './steps.js';

/**
 * Between its BEGIN and COMMIT, code may call on something that uses the pool, and that looks like parallel work which
 * waits for its turn. So a savepoint that has kept others waiting for this many milliseconds, idle, lets them in.
 */
const STALL = 250;

/** The transaction's connection, lent to code that asked the pool for one. Its BEGIN and COMMIT become a savepoint. */
export class Lease<Connection> {
  readonly #level: Level;
  #savepoint: Level | undefined;
  #hasBegun = false;
  #stallTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly source: object,
    private readonly borrower: Call,
  ) {
    this.#level = borrower.level;
    if (borrower.role === 'library') borrower.firstLease ??= this;
  }

  async connection(): Promise<Connection> {
    const { borrower } = this;
    borrower.requireOpen(this.#level, 'A connection was asked for');
    // Once there is one, asking for it must not wait for a turn: the holder of that may be the one who asks.
    return (this.#level.transaction.connection ?? (await borrower.runAt(this.#level, undefined))) as Connection;
  }

  /** BEGIN, COMMIT and ROLLBACK never reach the database, and give what `answer` makes. */
  async run<Result>(statement: Statement<Connection, Result>, answer: (command: string) => Result): Promise<Result> {
    const { sql } = statement;
    const control = typeof sql === 'string' ? this.#level.transaction.driver.controlOf(sql) : undefined;
    if (control) {
      await this.#obey(control);
      return answer(control.kind.toUpperCase());
    }
    const caller = this.#caller();
    return (await caller.runAt(this.#levelFor(caller), statement)) as Result;
  }

  /** A transaction that was left open would be rolled back with its connection. */
  release(): void {
    const savepoint = this.#closeSavepoint();
    if (savepoint?.state === 'open') void drive(savepoint.abandon());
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
    if (control.kind === 'begin') return this.#begin(control);
    const savepoint = this.#closeSavepoint();
    // A client follows a failed BEGIN or COMMIT with a ROLLBACK, for which nothing is left to do.
    if (control.kind === 'rollback' && this.#hasBegun) return savepoint?.state === 'open' && drive(savepoint.abandon());
    if (!savepoint) throw this.borrower.refuseControl(control.kind);
    return drive(this.#commit(savepoint));
  }

  #begin({ isolation, readOnly }: TransactionSettings): void {
    const parent = this.#caller().level.current;
    const { settings } = parent.transaction;
    this.#hasBegun = true;
    this.borrower.requireOpen(parent, 'A BEGIN came');
    if (this.#savepoint) throw wrongState('BEGIN was sent twice on one connection, without COMMIT or ROLLBACK.');
    requireSameSettings({ isolation, readOnly }, settings);
    const savepoint = (this.#savepoint = new Level(parent.transaction, parent));
    if (this.borrower.firstLease === this) this.borrower.level = savepoint;
    this.#watchForStall(savepoint);
  }

  *#commit(savepoint: Level): Steps {
    this.borrower.requireOpen(savepoint, 'A COMMIT came');
    yield* savepoint.drain();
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

/** A savepoint has the settings of its transaction. */
export function requireSameSettings(asked: TransactionSettings, given: TransactionSettings): void {
  const differs = asked.isolation !== 'DEFAULT' && asked.isolation !== given.isolation;
  if (!differs && (given.readOnly || !asked.readOnly)) return;
  throw unsupported(
    `A client asked for a ${differs ? asked.isolation : 'read-only'} transaction of its own inside a managed one, which is not.\n` +
      'Give the setting to the transactional method instead.',
  );
}
