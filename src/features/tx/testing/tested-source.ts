import { neverRetry, watchSharedWork } from '../../../aop/index.js';
import { drive, succeeds } from '../../../aop/support/steps.js';
import { BeanweaveError } from '../../../errors.js';
import type { Detour } from '../core/detour.js';
import type { BeginSettings, OwnSettings } from '../core/driver.js';
import type { Lease } from '../core/lease.js';
import { Level } from '../core/level.js';
import { unsupported, wrongState } from '../core/messages.js';
import type { Source } from '../core/source.js';
import { Transaction, type Policy } from '../core/transaction.js';
import { OneConnection } from './one-connection.js';
import { OutsideWork } from './outside-work.js';
import { SavepointTransaction } from './savepoint-transaction.js';
import { OutsideCall, OutsideLease } from './stand-ins.js';

const SETTINGS: BeginSettings = { isolation: 'DEFAULT', readOnly: false, timeout: undefined, mayBeCancelled: false };

/** Milliseconds that statements which are under way at the end of a test get to finish. */
const LAST_WAIT = 1000;

const underTest = new Map<Source, OneConnection>();

// The transaction that has the connection may begin to wait for a lazy bean whose statement is in the queue.
watchSharedWork(() => {
  for (const connection of underTest.values()) queueMicrotask(() => connection.admitNext());
});

function testEnded(): Error {
  const message = 'A statement came after its test had ended, and was refused.\nAwait all work before rollback().';
  return neverRetry(new BeanweaveError('BW_TRANSACTION_ENDED', message));
}

function noConnection(milliseconds: number): Error {
  const message =
    `The test transaction got no connection within the manager's commitTimeout of ${milliseconds} ms.\n` +
    'Check that the database answers, and that no earlier work still holds its connections.';
  return new BeanweaveError('BW_TIMEOUT', message);
}

/** One data source's part in a test transaction. */
export class TestedSource implements Detour {
  readonly outsideCall: OutsideCall;
  readonly #real: Transaction;
  readonly #connection: OneConnection;
  readonly #work: OutsideWork;

  constructor(
    private readonly source: Source,
    policy: Policy,
  ) {
    const { database, savepoints } = source.driver;
    if (!savepoints) throw unsupported(`${database} has no savepoints, which a test transaction needs.`);
    this.#real = new Transaction(source.connections, SETTINGS, policy, undefined);
    this.#connection = new OneConnection(this.#real);
    this.#work = new OutsideWork(source, this.#connection);
    this.outsideCall = new OutsideCall(new Level(this.#real), this.#work);
  }

  /** Takes a connection, and begins the test's transaction on it. */
  async open(): Promise<void> {
    if (underTest.has(this.source)) {
      throw wrongState(
        'A test transaction is already open on this data source.\n' +
          'Await its rollback() first, as in afterEach. Tests that run at once each need a client of their own.',
      );
    }
    underTest.set(this.source, this.#connection);
    const { commitTimeout } = this.#real.policy;
    const giveUp = (): void => this.#real.lose(noConnection(commitTimeout));
    const timer = commitTimeout < 0 ? undefined : setTimeout(giveUp, commitTimeout);
    try {
      await drive(this.outsideCall.level.run(undefined, this.#work));
    } finally {
      clearTimeout(timer);
    }
  }

  /** From now on all work goes to the test's connection. */
  takeOver(): void {
    this.source.detour = this;
  }

  async rollBack(): Promise<void> {
    if (underTest.get(this.source) !== this.#connection) return;
    await this.#endWork();
    await drive(this.outsideCall.level.abandon());
    this.source.detour = undefined;
    underTest.delete(this.source);
    // A statement has ended the test's transaction, and may have committed it.
    if (this.#real.doubted) throw this.#real.doubted.error;
  }

  lease(): Lease<unknown> {
    return new OutsideLease(this.source, this.outsideCall);
  }

  asLibrary<T>(code: () => T): T {
    return this.#work.inCallback(code);
  }

  runOwnTransaction(work: () => unknown, asked: OwnSettings | undefined): unknown {
    return drive(this.#work.runTransaction(work, asked));
  }

  transaction(settings: BeginSettings, policy: Policy): Transaction {
    return new SavepointTransaction(this.#connection, settings, policy, this.#work.hosts());
  }

  async #endWork(): Promise<void> {
    const [connection, real, error] = [this.#connection, this.#real, testEnded()];
    const cutShort = (): void => {
      connection.refuseAll(error);
      // The server would go on with a statement whose connection has only been closed, and keep its locks.
      void drive(succeeds(() => real.connections.cancel(real.connection)));
      real.lose(error);
    };
    const timer = setTimeout(cutShort, LAST_WAIT);
    while (connection.isBusy) await connection.idle;
    clearTimeout(timer);
    connection.refuseAll(error);
    // A read-only call may still be open, and on SQLite its setting would outlast the rollback.
    if (connection.hasTenants && !real.lost) await real.driver.allowWrites?.(real.connection);
  }
}
