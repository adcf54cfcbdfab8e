// Inside a managed transaction, no query runner of TypeORM's commits. Its subscribers hear of the real end instead.
import { overrideMethod } from '../../../../aop/index.js';
import type { Call } from '../../core/call.js';

export interface Broadcasting {
  readonly broadcaster: { broadcast(event: string): Promise<void> };
  readonly transactionDepth: number;
}

/** The transaction events of one lent runner. Subscribers keep their state by runner, so each that wrote has its own. */
export class TransactionEvents {
  /** The subscribers are being told of the end, and may run statements, which are then outside the transaction. */
  isAfterEnd = false;
  readonly #broadcast: (event: string) => Promise<void>;
  /** What the subscribers have yet to hear the end of. */
  #work: { readonly isRunnersOwn: boolean } | undefined;

  constructor(
    runner: Broadcasting,
    private readonly borrower: Call,
  ) {
    this.#broadcast = runner.broadcaster.broadcast.bind(runner.broadcaster);
    overrideMethod(runner.broadcaster, 'broadcast', async (broadcast, args) => {
      const [event] = args;
      if (event === 'BeforeTransactionCommit' || event === 'AfterTransactionCommit') return;
      if (event === 'BeforeTransactionStart') this.#enlist(true);
      const isUndone = event === 'AfterTransactionRollback' && runner.transactionDepth === 0;
      if (isUndone && this.#work?.isRunnersOwn) this.#work = undefined;
      await broadcast(...args);
    });
  }

  async beforeStatement(sql: string): Promise<void> {
    if (this.#work || /^[\s(]*select\b/i.test(sql)) return;
    this.#enlist(false);
    await this.#broadcast('BeforeTransactionStart');
    await this.#broadcast('AfterTransactionStart');
  }

  #enlist(isRunnersOwn: boolean): void {
    if (this.#work) return;
    const work = (this.#work = { isRunnersOwn });
    const isAwaited = (): boolean => this.#work === work;
    const { part } = this.borrower;
    part.beforeCommit(() => isAwaited() && this.#broadcast('BeforeTransactionCommit'));
    part.whenEnded(async (outcome) => {
      if (!isAwaited() || outcome === 'unknown') return;
      this.isAfterEnd = true;
      if (outcome === 'rolled back') await this.#broadcast('BeforeTransactionRollback');
      await this.#broadcast(outcome === 'committed' ? 'AfterTransactionCommit' : 'AfterTransactionRollback');
    });
  }
}
