// What the code under test does outside managed transactions: single statements, and transactions of a client's own.
import { CallLocal } from '../../../aop/index.js';
import { drive, succeeds, type Steps } from '../../../aop/support/steps.js';
import type { Control, OwnSettings, Statement } from '../core/driver.js';
import { heldUp } from '../core/frames.js';
import { wrongState } from '../core/messages.js';
import type { Suspended } from '../core/pool-watch.js';
import type { Source } from '../core/source.js';
import type { Issuer } from '../core/transaction.js';
import type { OneConnection } from './one-connection.js';
import { SavepointTransaction } from './savepoint-transaction.js';

/** What the code takes for a connection. It has a transaction from BEGIN to COMMIT or ROLLBACK. */
export interface Session {
  transaction?: SavepointTransaction | undefined;
}

/** The callback of a client's own `transaction(callback)`. */
interface Callback {
  readonly work: OutsideWork;
  session: Session | undefined;
  /** Whether all its statements are the transaction's, since the client has no other object to send those on. */
  readonly takesAll: boolean;
}

const callbacks = new CallLocal<readonly Callback[]>();

export class OutsideWork implements Issuer {
  /** For a client that is one connection. */
  readonly #onlySession: Session | undefined;

  constructor(
    private readonly source: Source,
    private readonly connection: OneConnection,
  ) {
    this.#onlySession = source.driver.isShared ? {} : undefined;
  }

  stopReason(): { readonly error: Error } | undefined {
    const { refusal } = this.connection;
    return refusal && { error: refusal };
  }

  /** The transactions that cannot end before the running code does. */
  hosts(): Suspended {
    const [managed, enclosing] = [heldUp(this.source), this.#callbacks()];
    return () => [...(managed?.() ?? []), ...enclosing.flatMap(({ session }) => session?.transaction ?? [])];
  }

  /** The session of a connection that is asked for now. */
  session(): Session {
    const session = this.#onlySession ?? {};
    const callback = this.#callbacks().at(-1);
    if (callback) callback.session ??= session;
    return session;
  }

  inCallback<T>(code: () => T, session?: Session): T {
    const callback = { work: this, session, takesAll: session !== undefined };
    return callbacks.run([...(callbacks.get() ?? []), callback], code);
  }

  /** Runs a statement of the client itself. */
  *runOnClient(statement: Statement): Steps<unknown> {
    const { driver } = this.source;
    const enclosing = this.#callbacks().findLast(({ takesAll, session }) => takesAll && session!.transaction);
    const session = enclosing?.session ?? this.#onlySession;
    const control = this.#controlOf(statement);
    if (control && !session) {
      throw wrongState(
        `${control.kind.toUpperCase()} was sent on a pool, where the next statement may get another connection.\n` +
          'Take one connection from the pool, and send the whole transaction on that.',
      );
    }
    return yield* this.run(session ?? {}, statement, (command) => driver.answerTo?.(command));
  }

  /** BEGIN, COMMIT and ROLLBACK never reach the database, and give what `answer` makes. */
  *run(session: Session, statement: Statement, answer: (command: string) => unknown): Steps<unknown> {
    const control = this.#controlOf(statement);
    if (control) return answer(yield* this.#obey(session, control));
    if (session.transaction) return yield* session.transaction.perform(statement, this);
    const { connection } = this;
    const tenant = { hosts: this.hosts(), mayStall: false };
    // These two throw where production would: for want of a connection, and where SQLite cannot wait.
    connection.watch.expect(tenant.hosts)();
    if (!connection.driver.isSynchronous) return yield* connection.inTurn(tenant, this.#alone(statement), statement);
    connection.requireNoTransaction();
    return yield* connection.real.perform(statement, this);
  }

  *runTransaction(work: () => unknown, asked: OwnSettings | undefined): Steps<unknown> {
    const session: Session = {};
    const transaction = yield* this.#begin(session, asked?.readOnly ?? false);
    let result: unknown;
    try {
      result = yield this.inCallback(work, session);
    } catch (error) {
      yield* this.rollBack(session);
      throw error;
    }
    session.transaction = undefined;
    yield* transaction.commit();
    return result;
  }

  *rollBack(session: Session): Steps {
    const { transaction } = session;
    session.transaction = undefined;
    if (transaction) yield* transaction.rollback();
  }

  #callbacks(): Callback[] {
    return callbacks.get()?.filter(({ work }) => work === this) ?? [];
  }

  #controlOf({ sql }: Statement): Control | undefined {
    return typeof sql === 'string' ? this.source.driver.controlOf(sql) : undefined;
  }

  /** The savepoint keeps a failure from spoiling the test's transaction, and makes a request of several statements whole. */
  *#alone(statement: Statement): Steps<unknown> {
    const { real } = this.connection;
    const savepoint = yield* real.setSavepoint();
    try {
      const result = yield* real.perform(statement, this);
      yield* real.releaseSavepoint(savepoint);
      return result;
    } catch (error) {
      yield* real.rollBackTo(savepoint);
      throw error;
    }
  }

  /** Gives the command that the database would answer with. */
  *#obey(session: Session, control: Control): Steps<string> {
    const { transaction } = session;
    if (control.kind === 'begin' && !transaction) yield* this.#begin(session, control.readOnly);
    if (control.kind === 'set' && transaction) transaction.isReadOnly ||= control.readOnly;
    if (control.kind === 'rollback') yield* this.rollBack(session);
    if (control.kind !== 'commit' || !transaction) return control.kind.toUpperCase();
    session.transaction = undefined;
    if (yield* succeeds(() => drive(transaction.commit()))) return 'COMMIT';
    const failure = this.stopReason() ?? transaction.lost;
    if (failure) throw failure.error;
    return 'ROLLBACK';
  }

  *#begin(session: Session, readOnly: boolean): Steps<SavepointTransaction> {
    const { connection } = this;
    const { settings, policy, driver } = connection.real;
    if (driver.isSynchronous) connection.requireNoTransaction();
    const asked = { ...settings, readOnly };
    const transaction = new SavepointTransaction(connection, asked, policy, this.hosts(), !driver.isSerial);
    yield* transaction.begin();
    return (session.transaction = transaction);
  }
}
