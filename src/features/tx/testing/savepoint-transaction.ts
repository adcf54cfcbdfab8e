import { drive, succeeds, type Steps } from '../../../aop/support/steps.js';
import type { BeginSettings, Statement } from '../core/driver.js';
import { requireNotStopped } from '../core/end-check.js';
import type { Suspended } from '../core/pool-watch.js';
import { Transaction, type Issuer, type Policy } from '../core/transaction.js';
import type { Waits } from '../core/waits.js';
import type { OneConnection, Tenant } from './one-connection.js';

/** To release a savepoint round one of these would release the statement's own, or fail. */
const ABOUT_SAVEPOINTS = /^(\s|--.*\n|\/\*[^]*?\*\/)*(savepoint|release|rollback)\b/i;

/** What the code under test takes for a transaction: a savepoint in the test's own. */
export class SavepointTransaction extends Transaction implements Tenant {
  override readonly waits: Waits;
  isReadOnly: boolean;
  /** Undefined unless it is open. */
  #savepoint: string | undefined;
  #running: Statement | undefined;
  /** A statement has failed, which on PostgreSQL leaves a transaction able only to roll back. */
  #isAborted = false;
  readonly #real: Transaction;

  constructor(
    override readonly connections: OneConnection,
    settings: BeginSettings,
    policy: Policy,
    readonly hosts: Suspended,
    readonly mayStall = false,
  ) {
    super(connections, settings, policy, undefined);
    this.#real = connections.real;
    this.waits = this.#real.waits;
    this.isReadOnly = settings.readOnly;
  }

  override *begin(): Steps {
    try {
      // A pool that would have no connection left for this is refused as it is in production.
      this.connections.watch.expect(this.hosts)();
      yield* this.connections.inTurn(this, this.#open());
    } catch (error) {
      this.lose(error);
      throw error;
    }
  }

  override *perform(statement: Statement, issuer: Issuer): Steps<unknown> {
    const { sql } = statement;
    const isAboutSavepoints = typeof sql === 'string' && ABOUT_SAVEPOINTS.test(sql);
    const steps = this.#guarded(this.#performNow(statement, issuer), isAboutSavepoints);
    this.#running = statement;
    try {
      return yield* this.#inTurn(steps, statement);
    } catch (error) {
      this.failure = { error };
      throw error;
    } finally {
      this.#running = undefined;
    }
  }

  override hurry(): void {
    this.#running?.hurry?.();
  }

  override cancelStopped(): void {
    this.#real.cancelStopped();
  }

  override giveUp(error: unknown): void {
    if (!this.#savepoint) this.lose(error);
  }

  override lose(error: unknown): void {
    this.lost ??= { error };
    this.connections.sendAway(this, error);
    // The statement will never give the connection back.
    if (this.#running) this.#real.lose(error);
  }

  override *setSavepoint(): Steps<string> {
    return yield* this.#inTurn(this.#guarded(this.#real.setSavepoint(), true));
  }

  override *releaseSavepoint(name: string): Steps {
    yield* this.#inTurn(this.#guarded(this.#real.releaseSavepoint(name), true));
  }

  override *rollBackTo(name: string): Steps {
    yield* succeeds(() => drive(this.#inTurn(this.#real.rollBackTo(name))));
    this.#isAborted = false;
  }

  override *commit(): Steps {
    if (this.#savepoint && !(yield* succeeds(() => drive(this.#inTurn(this.#keep(this.#savepoint!)))))) {
      yield* this.rollback();
      throw this.connections.refusal ?? this.abortedError();
    }
    yield* this.#close();
    this.outcome = 'committed';
  }

  override *rollback(): Steps {
    if (this.#savepoint) yield* succeeds(() => drive(this.#inTurn(this.#undo(this.#savepoint!))));
    // No hook may run once the test has ended, since its writes would be real.
    if (this.connections.refusal) this.outcome = 'unknown';
    yield* this.#close();
  }

  *#inTurn<T>(steps: Steps<T>, statement?: Statement): Steps<T> {
    try {
      return yield* this.connections.inTurn(this, steps, statement);
    } finally {
      this.lost ??= this.#real.lost;
    }
  }

  *#open(): Steps {
    this.#savepoint = yield* this.#real.setSavepoint(undefined, 'beanweave_transaction');
    this.connection = this.#real.connection;
    this.connections.noteOpened(this);
    if (!this.mayStall) this.connections.watch.acquired(this);
    if (this.isReadOnly && !this.driver.mayAbort) yield this.driver.refuseWrites?.(this.connection);
  }

  *#performNow(statement: Statement, issuer: Issuer): Steps<unknown> {
    requireNotStopped(issuer);
    return yield* this.#real.perform(statement, issuer);
  }

  /**
   * An aborted or read-only transaction of PostgreSQL would hold up a REQUIRES_NEW call too. So each statement has a
   * savepoint of its own, and either state is brought about only inside that.
   */
  *#guarded<T>(steps: Steps<T>, isAboutSavepoints: boolean): Steps<T> {
    const { driver, connection } = this;
    if (!driver.mayAbort) return yield* steps;
    const guard = yield* this.#real.setSavepoint();
    let result: T;
    try {
      if (this.#isAborted) yield* succeeds(() => drive(this.#real.releaseSavepoint('beanweave_aborted')));
      else if (this.isReadOnly && !isAboutSavepoints) yield* this.waits.step(driver.refuseWrites?.(connection));
      result = yield* steps;
    } catch (error) {
      this.#isAborted = true;
      yield* this.#real.rollBackTo(guard);
      throw error;
    }
    this.#isAborted = false;
    if (!isAboutSavepoints) yield* this.#real.releaseSavepoint(guard);
    return result;
  }

  *#keep(savepoint: string): Steps {
    yield* this.#allowWrites();
    const release = this.#real.releaseSavepoint(savepoint);
    yield* this.#isAborted ? this.#guarded(release, true) : release;
  }

  *#undo(savepoint: string): Steps {
    yield* this.#allowWrites();
    yield* this.#real.rollBackTo(savepoint);
  }

  *#allowWrites(): Steps {
    if (this.isReadOnly) yield this.driver.allowWrites?.(this.connection);
  }

  *#close(): Steps {
    this.#savepoint = undefined;
    this.connections.watch.released(this);
    this.connections.noteClosed(this);
    for (const borrower of this.borrowers ?? []) {
      this.isSpoilt = true;
      yield* succeeds(() => borrower.onNeverReleased());
    }
    this.#real.isSpoilt ||= this.isSpoilt;
  }
}
