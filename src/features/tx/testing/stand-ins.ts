// A client's proxy knows only calls and leases, so work outside transactions reaches the test's connection as those.
import { drive } from '../../../aop/support/steps.js';
import { emitWarning } from '../../../seam/index.js';
import { Call } from '../core/call.js';
import type { Statement } from '../core/driver.js';
import { Lease } from '../core/lease.js';
import type { Level } from '../core/level.js';
import type { OutsideWork, Session } from './outside-work.js';

export class OutsideCall extends Call {
  /** The level is that of the test's own transaction. */
  constructor(
    level: Level,
    readonly work: OutsideWork,
  ) {
    super(level, 'owner', { describe: () => 'the test', warn: emitWarning });
  }

  override run(statement: Statement): unknown {
    return drive(this.work.runOnClient(statement));
  }
}

export class OutsideLease extends Lease<unknown> {
  override readonly isInTransaction = false;
  readonly #session: Session;

  constructor(
    source: object,
    override readonly borrower: OutsideCall,
  ) {
    super(source, borrower);
    this.#session = borrower.work.session();
  }

  override async run<Result>(
    statement: Statement<unknown, Result>,
    answer: (command: string) => Result,
  ): Promise<Result> {
    return (await drive(this.borrower.work.run(this.#session, statement, answer))) as Result;
  }

  override release(isBroken = false): void {
    super.release(isBroken);
    // A client that is one connection has one session, which outlasts each borrower.
    if (!this.borrower.level.transaction.driver.isShared) void drive(this.borrower.work.rollBack(this.#session));
  }

  /** Outside a transaction a connection may be kept, so there is nothing to warn of. */
  override onNeverReleased(): void {}
}
