import { currentDeadline, neverRetry, type Failure } from '../../../aop/index.js';
import { moment } from '../../../aop/support/moment.js';
import { ignore, isThenable } from '../../../aop/support/promises.js';
import type { Outcome } from '../../../seam/index.js';
import type { Connections } from './connections.js';
import type { BeginSettings, Driver, Statement } from './driver.js';
import { endedByStatement, unexpectedRollback } from './messages.js';
import { drive, succeeds, type Steps } from './steps.js';

/** Milliseconds for a cancelled statement to stop, before its connection is given up. */
const CANCEL_GRACE = 2000;

/** The call that a statement runs for. */
export interface Issuer {
  /** Why it may run no more statements. */
  stopReason(): Failure | undefined;
}

interface Running {
  readonly statement: Statement;
  readonly issuer: Issuer;
  cancelling?: unknown;
}

/** A call may be stopped during a step that comes before its statement, which must then not start. */
function requireNotStopped(issuer: Issuer): void {
  const stop = issuer.stopReason();
  if (stop) throw stop.error;
}

/** One transaction of the database, on one connection. Its callers see to it that they come one at a time. */
export class Transaction {
  /** 'unknown' once COMMIT has got no answer, or a procedure has ended the transaction. */
  outcome: Outcome = 'rolled back';
  readonly begunAt = moment();
  connection: unknown;
  /** Why the connection cannot be used. */
  lost: Failure | undefined;
  /** The latest statement that failed. */
  failure: Failure | undefined;
  readonly driver: Driver;
  #holdsConnection = false;
  #running: Running | undefined;
  #abandonWait: ((error: unknown) => void) | undefined;
  #savepointCount = 0;

  constructor(
    readonly connections: Connections,
    readonly settings: BeginSettings,
    private readonly suspended: readonly Transaction[],
  ) {
    this.driver = connections.driver;
  }

  *begin(): Steps {
    const { connections } = this;
    const lose = (error: unknown): void => this.lose(error);
    let endWait: (() => void) | undefined;
    let pending: unknown;
    try {
      if (this.suspended.length > 0) endWait = connections.watch.expect(this.suspended, lose);
      pending = connections.begin(this.settings, lose);
      const connection = yield this.#waitFor(pending);
      endWait?.();
      connections.watch.acquired(this);
      this.connection = connection;
    } catch (error) {
      endWait?.();
      lose(error);
      if (pending !== undefined) Promise.resolve(pending).then((unused) => drive(this.#discard(unused)), ignore);
      throw error;
    }
    this.#holdsConnection = true;
  }

  *perform(statement: Statement, issuer: Issuer): Steps<unknown> {
    const running: Running = (this.#running = { statement, issuer });
    try {
      if (this.driver.prepareCancel && currentDeadline()) {
        yield this.#waitFor(this.driver.prepareCancel(this.connection));
        requireNotStopped(issuer);
      }
      const { sql } = statement;
      if (typeof sql === 'string' && this.driver.mayEndUnseen?.(sql)) return yield* this.#performWatched(running);
      return yield this.#waitFor(statement.perform(this.connection));
    } catch (error) {
      this.failure = { error };
      if (yield* this.#hasEnded()) this.lose(error);
      throw (issuer.stopReason() ?? this.failure).error;
    } finally {
      // A cancellation that is still on its way would hit the next statement.
      if (running.cancelling && !this.lost) yield* succeeds(() => this.#waitFor(running.cancelling));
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
    if (!running || !reason || running.cancelling) return;
    running.cancelling = drive(succeeds(() => this.driver.cancel?.(this.connection)));
    setTimeout(() => this.#running === running && this.lose(reason.error), CANCEL_GRACE).unref();
  }

  /** The whole transaction has been stopped, so nobody waits long for a connection or a server that does not answer. */
  giveUp(error: unknown): void {
    if (this.#holdsConnection) setTimeout(() => this.lose(error), CANCEL_GRACE).unref();
    else this.lose(error);
  }

  lose(error: unknown): void {
    this.lost ??= { error };
    this.#abandonWait?.(this.lost.error);
  }

  *setSavepoint(): Steps<string> {
    const name = `beanweave_${++this.#savepointCount}`;
    yield this.#waitFor(this.driver.savepoints!.set(this.connection, name));
    return name;
  }

  *releaseSavepoint(name: string): Steps {
    yield this.#waitFor(this.driver.savepoints!.release(this.connection, name));
  }

  *rollBackTo(name: string): Steps {
    if (this.lost) return;
    try {
      yield this.#waitFor(this.driver.savepoints!.rollBackTo(this.connection, name));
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
      isCommitted = yield this.#waitFor(this.driver.commit(this.connection, this.settings));
    } catch (error) {
      // A server that still answers has refused the commit. One that does not may have carried it out.
      if (!(yield* this.rollback())) this.outcome = 'unknown';
      throw error;
    }
    yield* this.#release(this.lost !== undefined);
    if (!isCommitted) throw this.abortedError();
    this.outcome = 'committed';
  }

  /** Tells whether the server confirmed it. If not, the connection is destroyed, which rolls back as well. */
  *rollback(): Steps<boolean> {
    if (!this.#holdsConnection) return true;
    const rollBack = (): unknown => this.#waitFor(this.driver.rollback(this.connection, this.settings));
    // A shared connection cannot be replaced, so it gets its ROLLBACK whatever has happened.
    const isConfirmed = (!this.lost || this.driver.isShared === true) && (yield* succeeds(rollBack));
    yield* this.#release(!isConfirmed);
    return isConfirmed;
  }

  abortedError(): Error {
    return unexpectedRollback('the database had aborted it when a statement failed', this.failure?.error);
  }

  /** A savepoint does not outlive its transaction, so one that is set first shows whether the statement has ended that. */
  *#performWatched({ statement, issuer }: Running): Steps<unknown> {
    const witness = yield* this.setSavepoint();
    requireNotStopped(issuer);
    const result = yield this.#waitFor(statement.perform(this.connection));
    if (yield* succeeds(() => drive(this.releaseSavepoint(witness)))) return result;
    if (this.lost) throw this.lost.error;
    const error = neverRetry(endedByStatement());
    this.outcome = 'unknown';
    this.lose(error);
    throw error;
  }

  /** PostgreSQL answers the COMMIT of an aborted transaction without an error, but refuses a savepoint in it. */
  *#isIntact(): Steps<boolean> {
    if (this.driver.hasEnded || !this.driver.savepoints) return true;
    return yield* succeeds(() => drive(this.setSavepoint()));
  }

  *#hasEnded(): Steps<boolean> {
    if (this.lost || !this.driver.hasEnded) return false;
    try {
      return (yield this.#waitFor(this.driver.hasEnded(this.connection))) as boolean;
    } catch {
      return true;
    }
  }

  *#release(isBroken: boolean): Steps {
    this.#holdsConnection = false;
    this.connections.watch.released(this);
    yield* this.connections.release(this.connection, isBroken);
  }

  *#discard(connection: unknown): Steps {
    const isClean = yield* succeeds(() => this.driver.rollback(connection, this.settings));
    yield* this.connections.release(connection, !isClean);
  }

  /** A wait that `lose` can break off. */
  #waitFor(pending: unknown): unknown {
    if (!isThenable(pending)) return pending;
    return new Promise((resolve, reject) => {
      this.#abandonWait = reject;
      pending.then(resolve, reject);
    });
  }
}
