import { currentDeadline, neverRetry, type Failure } from '../../../aop/index.js';
import { moment } from '../../../aop/support/moment.js';
import { ignore } from '../../../aop/support/promises.js';
import type { Outcome } from '../../../seam/index.js';
import type { Connections } from './connections.js';
import type { BeginSettings, Driver, Statement, Taking } from './driver.js';
import { performChecked, requireNotStopped } from './end-check.js';
import { noAnswer, outcomeUnknown, unexpectedRollback } from './messages.js';
import type { Suspended } from './pool-watch.js';
import { drive, succeeds, type Steps } from '../../../aop/support/steps.js';
import { Waits, type Limit } from './waits.js';

/** The call that a statement runs for. */
export interface Issuer {
  /** Why it may run no more statements. */
  stopReason(): Failure | undefined;
}

/** What a manager has been told of all its transactions. */
export interface Policy {
  /** In milliseconds, or -1 for none. */
  readonly commitTimeout: number;
  readonly joinClient: boolean;
}

export const DEFAULT_POLICY: Policy = { commitTimeout: 30_000, joinClient: false };

/** Code that has been handed the connection itself. */
export interface Borrower {
  /** The transaction has ended, and the borrower has not given the connection back. */
  onNeverReleased(): void;
}

interface Running {
  readonly statement: Statement;
  readonly issuer: Issuer;
  cancelling?: unknown;
  graceTimer?: NodeJS.Timeout;
}

/** One transaction of the database, on one connection. Its callers see to it that they come one at a time. */
export class Transaction {
  outcome: Outcome = 'rolled back';
  readonly begunAt = moment();
  connection: unknown;
  /** Why the connection cannot be used. */
  lost: Failure | undefined;
  /** Why the outcome is unknown. The caller gets this error, whatever the work made of it. */
  doubted: Failure | undefined;
  /** A statement that can commit has been sent, and the transaction has not yet been seen to outlive it. */
  mayHaveCommitted = false;
  /** The latest statement that failed. */
  failure: Failure | undefined;
  /** A borrower has asked for the connection to be destroyed, which has to wait for the end. */
  isSpoilt = false;
  borrowers: Set<Borrower> | undefined;
  readonly driver: Driver;
  readonly waits = new Waits((error) => this.lose(error));
  #holdsConnection = false;
  #running: Running | undefined;
  #savepointCount = 0;

  constructor(
    readonly connections: Connections,
    readonly settings: BeginSettings,
    readonly policy: Policy,
    private readonly suspended: Suspended | undefined,
  ) {
    this.driver = connections.driver;
  }

  *begin(): Steps {
    yield* this.#connect();
    try {
      yield* this.waits.step(this.connections.begin(this.connection, this.settings));
    } catch (error) {
      this.lose(error);
      // A shared connection cannot be replaced, so it stays if it has answered.
      yield* this.#release(!(this.driver.isShared && this.driver.isRefusal(error)) || this.waits.isSilent);
      throw error;
    }
  }

  *perform(statement: Statement, issuer: Issuer): Steps<unknown> {
    const running: Running = (this.#running = { statement, issuer });
    try {
      if (this.driver.prepareCancel && currentDeadline()) {
        yield this.waits.for(this.driver.prepareCancel(this.connection));
        requireNotStopped(issuer);
      }
      return yield* performChecked(this, statement, issuer);
    } catch (error) {
      this.failure = { error };
      throw (this.doubted ?? issuer.stopReason() ?? this.failure).error;
    } finally {
      // A cancellation that is still on its way would hit the next statement.
      if (running.cancelling && !this.lost) yield* succeeds(() => this.waits.for(running.cancelling));
      clearTimeout(running.graceTimer);
      this.#running = undefined;
    }
  }

  hurry(): void {
    this.#running?.statement.hurry?.();
  }

  /** Cancels the running statement, if its call has been stopped. */
  cancelStopped(): void {
    const running = this.#running;
    const reason = running?.issuer.stopReason();
    if (!running || !reason || running.graceTimer) return;
    running.graceTimer = this.waits.startGrace(reason);
    running.cancelling = drive(succeeds(() => this.connections.cancel(this.connection)));
  }

  /** The whole transaction has been stopped, so it waits no longer for a connection. */
  giveUp(error: unknown): void {
    if (!this.#holdsConnection) this.lose(error);
  }

  /** Nobody can wait for the rest of the commit timeout. */
  hurryCommit(error: unknown): void {
    if (this.#holdsConnection) this.waits.startGrace({ error }).unref();
  }

  lose(error: unknown): void {
    this.lost ??= { error };
    this.waits.breakOff(this.lost.error);
  }

  /** The work may have been committed. Returns the error, which no retry answers. */
  doubt(error: Error): Error {
    this.outcome = 'unknown';
    this.doubted ??= { error: neverRetry(error) };
    this.lose(error);
    return error;
  }

  *setSavepoint(limit?: Limit, prefix = 'beanweave'): Steps<string> {
    const name = `${prefix}_${++this.#savepointCount}`;
    yield* this.waits.step(this.driver.savepoints!.set(this.connection, name), limit);
    return name;
  }

  *releaseSavepoint(name: string): Steps {
    yield* this.waits.step(this.driver.savepoints!.release(this.connection, name));
  }

  *rollBackTo(name: string): Steps {
    if (this.lost) return;
    try {
      yield* this.waits.step(this.driver.savepoints!.rollBackTo(this.connection, name));
      yield* this.releaseSavepoint(name);
    } catch (error) {
      this.lose(error);
    }
  }

  /** If it throws, the connection has been given back all the same. */
  *commit(): Steps {
    if (!this.#holdsConnection) return void (this.outcome = 'committed');
    if (this.failure && !(yield* this.#isIntact())) {
      yield* this.rollback();
      throw this.abortedError();
    }
    let isCommitted: unknown;
    try {
      isCommitted = yield* this.waits.within(this.#limit(), this.driver.commit(this.connection, this.settings));
    } catch (error) {
      // Any error but the database's own refusal, such as a driver's read timeout, may hide a commit.
      if (!this.driver.isRefusal(error)) this.doubt(outcomeUnknown('COMMIT was not confirmed', error));
      yield* this.rollback();
      throw this.doubted?.error ?? error;
    }
    yield* this.#release(this.lost !== undefined);
    if (!isCommitted) throw this.abortedError();
    this.outcome = 'committed';
  }

  /** Unless the server confirms it, the connection is destroyed, which rolls back as well. */
  *rollback(): Steps {
    if (!this.#holdsConnection) return;
    const { driver, waits } = this;
    const send = (): unknown => driver.rollback(this.connection, this.settings);
    // A shared connection cannot be replaced, so it gets its ROLLBACK whatever has happened.
    const mustTry = !this.lost || driver.isShared === true;
    let isConfirmed = false;
    if (mustTry && waits.isSilent) void drive(succeeds(send));
    else if (mustTry) isConfirmed = yield* succeeds(() => drive(waits.step(send(), this.#limit())));
    yield* this.#release(!isConfirmed);
  }

  abortedError(): Error {
    if (this.lost) return unexpectedRollback('the transaction had been lost', this.lost.error);
    return unexpectedRollback('the database had aborted it when a statement failed', this.failure?.error);
  }

  *#connect(): Steps {
    const { connections } = this;
    const taking: Taking = { onLost: (error) => this.lose(error) };
    let endWait: (() => void) | undefined;
    let pending: unknown;
    try {
      if (this.suspended) endWait = connections.watch.expect(this.suspended, taking.onLost);
      pending = connections.take(this.settings, taking);
      const connection = yield this.waits.for(pending);
      endWait?.();
      connections.watch.acquired(this);
      this.connection = connection;
    } catch (error) {
      endWait?.();
      this.lose(error);
      taking.abort?.();
      if (pending !== undefined) Promise.resolve(pending).then((unused) => drive(this.#discard(unused)), ignore);
      throw error;
    }
    this.#holdsConnection = true;
  }

  #limit(): Limit | undefined {
    const { commitTimeout: milliseconds } = this.policy;
    return milliseconds < 0 ? undefined : { milliseconds, error: () => noAnswer(milliseconds) };
  }

  /** PostgreSQL answers the COMMIT of an aborted transaction without an error, but refuses a savepoint in it. */
  *#isIntact(): Steps<boolean> {
    if (!this.driver.mayAbort || !this.driver.savepoints) return true;
    return yield* succeeds(() => drive(this.setSavepoint(this.#limit())));
  }

  *#release(isBroken: boolean): Steps {
    const borrowers = [...(this.borrowers ?? [])];
    this.#holdsConnection = false;
    this.connections.watch.released(this);
    // What a borrower has left on the connection, such as a lock or a LISTEN, must not reach the pool's next user.
    yield* this.connections.release(this.connection, isBroken || this.isSpoilt || borrowers.length > 0);
    for (const borrower of borrowers) yield* succeeds(() => borrower.onNeverReleased());
  }

  *#discard(connection: unknown): Steps {
    const { driver } = this;
    const rollBack = (): unknown => drive(this.waits.within(this.#limit(), driver.rollback(connection, this.settings)));
    const isClean = driver.begin !== undefined || (yield* succeeds(rollBack));
    yield* this.connections.release(connection, !isClean);
  }
}
