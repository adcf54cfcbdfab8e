import type { Outcome } from '../../../seam/index.js';
import type { Statement } from './driver.js';
import { transactionEnded, unexpectedRollback, wrongState } from './messages.js';
import { deferred, drive, succeeds, type Deferred, type Steps } from '../../../aop/support/steps.js';
import type { Issuer, Transaction } from './transaction.js';
import { Turns } from './turns.js';

/**
 * A transaction, or a savepoint in one. It is opened by its first statement. Its statements take turns, and an open
 * savepoint keeps its parent's turn until it ends, so that rolling it back undoes nobody else's work.
 */
export class Level {
  state: 'open' | 'ending' | 'kept' | 'undone' = 'open';
  /** What to throw instead of committing. */
  doom: Error | undefined;
  statementCount = 0;
  readonly #turns = new Turns();
  #children: Set<Level> | undefined;
  #isOpened = false;
  /** Its end has the turn, for good. */
  #isDrained = false;
  #savepoint = '';
  /** The open savepoint in which this level's statements run, since it was found waiting for them. */
  #host: Level | undefined;
  #hasGuests = false;
  #isToBeUndone = false;
  #settling: Deferred<void> | undefined;

  constructor(
    readonly transaction: Transaction,
    private parent?: Level,
  ) {
    if (parent) (parent.#children ??= new Set()).add(this);
  }

  /** What outlives a savepoint that was kept goes on in its parent. */
  get current(): Level {
    return this.state === 'kept' && this.parent ? this.parent.current : this;
  }

  get isOpen(): boolean {
    return this.current.state === 'open';
  }

  /** Whether its work has been rolled back, or is about to be. */
  get hasFailed(): boolean {
    return this.state === 'undone' || this.#isToBeUndone || (this.parent?.hasFailed ?? false);
  }

  /** For a level that is ending: resolves once it has been kept or undone. */
  get settled(): Promise<void> {
    return (this.#settling ??= deferred()).promise;
  }

  isWithin(other: Level): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }

  /** Without a statement, it only opens the level, and gives the connection. */
  *run(statement: Statement | undefined, issuer: Issuer): Steps<unknown> {
    const { transaction } = this;
    this.statementCount++;
    const level = !this.#host && this.#turns.takeIfFree() ? this : yield* this.#waitForTurn();
    try {
      this.#check(issuer);
      if (!level.#isOpened) {
        yield* level.#open();
        this.#check(issuer);
      }
      if (!statement) return transaction.connection;
      if (statement.hurry && level.#turns.hasWaiters) queueMicrotask(() => level.#hurryOrGiveUp());
      return yield* transaction.perform(statement, issuer);
    } finally {
      level.#turns.leave();
    }
  }

  /** Whether a statement would run without waiting. */
  get isFree(): boolean {
    return this.#turns.isFree && (this.#isOpened || (this.parent ?? this.transaction.connections).isFree);
  }

  /** For a synchronous driver: throws if a statement would have to wait. */
  requireFree(): void {
    if (!this.#turns.isFree) {
      throw wrongState(
        `A savepoint is open in parallel with this statement, which cannot wait for it on ${this.transaction.driver.database}.\n` +
          'Await the NESTED call first, or make both of them async NESTED calls, which take turns.',
      );
    }
    if (this.#isOpened) return;
    if (this.parent) this.parent.requireFree();
    else this.transaction.connections.requireFree();
  }

  /** Whether this savepoint keeps its parent's statements waiting while it does nothing itself. */
  get isIdleInTheWay(): boolean {
    const isIdle = this.state === 'open' && this.#isOpened && this.#turns.isFree;
    return isIdle && this.parent!.state === 'open' && this.parent!.#turns.hasWaiters;
  }

  /** Lets the parent's statements run inside this savepoint, which then cannot be rolled back alone. */
  admitGuests(): void {
    this.#hasGuests = true;
    this.parent!.#host = this;
    this.parent!.#turns.sendAway();
  }

  /** Makes a level that was begun beside this one a savepoint in it. That throws once the other's savepoint is set. */
  takeIn(other: Level): void {
    const parent = other.parent!;
    if (!this.isWithin(parent)) return this.takeIn(parent);
    if (other.#isOpened || !other.#turns.isFree) {
      throw wrongState(
        'A NESTED call has used the pool, and then a connection on which its caller had sent BEGIN.\n' +
          'Make the caller NESTED instead of sending BEGIN, or use that connection for the first statement.',
      );
    }
    parent.#children!.delete(other);
    (this.#children ??= new Set()).add(other);
    other.parent = this;
  }

  /** Takes no more statements, and waits for those that it has taken. Savepoints that are still open are undone. */
  *drain(isToBeUndone: boolean): Steps {
    this.state = 'ending';
    this.#isToBeUndone = isToBeUndone;
    if (this.parent && this.parent.#host === this) this.parent.#host = undefined;
    for (const child of this.#children ?? []) if (child.state === 'open') void drive(child.abandon());
    if (!this.#turns.isFree) this.#hurryOrGiveUp();
    yield this.#turns.take();
    this.#isDrained = true;
    this.#turns.sendAway();
  }

  *abandon(): Steps {
    yield* this.drain(true);
    yield* this.undo();
  }

  /** Commits, or releases the savepoint. If that cannot be, it undoes the level and throws. */
  *keep(): Steps {
    const { transaction } = this;
    const refusal = this.doom ?? (transaction.lost && transaction.abortedError());
    if (refusal) {
      yield* this.undo();
      throw refusal;
    }
    if (!this.parent) return yield* this.#commit();
    if (this.#isOpened && !(yield* succeeds(() => drive(transaction.releaseSavepoint(this.#savepoint))))) {
      yield* this.undo();
      throw transaction.abortedError();
    }
    this.#leaveParent(this.parent, 'kept');
  }

  *undo(): Steps {
    this.#settle('undone');
    if (!this.parent) return yield* this.transaction.rollback();
    if (this.#hasGuests) {
      this.parent.doom ??= unexpectedRollback("a client's own ROLLBACK also undid statements that were not its own");
    }
    if (this.#isOpened) yield* this.transaction.rollBackTo(this.#savepoint);
    this.#leaveParent(this.parent, 'undone');
  }

  get isSavepoint(): boolean {
    return this.parent !== undefined;
  }

  get isUndone(): boolean {
    return this.state === 'undone' || (this.parent?.isUndone ?? false);
  }

  /** What became of its work, once the transaction has ended. */
  get outcome(): Outcome {
    const { outcome } = this.transaction;
    return outcome === 'committed' && !this.#isKept ? 'rolled back' : outcome;
  }

  get #isKept(): boolean {
    return this.state === 'kept' && (!this.parent || this.parent.#isKept);
  }

  *#commit(): Steps {
    try {
      yield* this.transaction.commit();
    } finally {
      this.#settle(this.transaction.outcome === 'committed' ? 'kept' : 'undone');
    }
  }

  #settle(state: 'kept' | 'undone'): void {
    this.state = state;
    this.#settling?.resolve();
  }

  #check(issuer: Issuer): void {
    const refusal = issuer.stopReason() ?? this.transaction.lost;
    if (refusal) throw refusal.error;
  }

  /** Gives the level whose turn was taken: this one, or its host. */
  *#waitForTurn(): Steps<Level> {
    for (;;) {
      if (this.#isDrained) throw transactionEnded('A statement came');
      if (this.#host) return yield* this.#host.#waitForTurn();
      if (!this.#turns.isFree) this.transaction.hurry();
      if (yield this.#turns.take()) return this;
    }
  }

  #hurryOrGiveUp(): void {
    try {
      this.transaction.hurry();
    } catch (error) {
      this.transaction.lose(error);
    }
  }

  *#open(): Steps {
    if (this.parent) yield* this.#setSavepoint(this.parent);
    else yield* this.transaction.begin();
    this.#isOpened = true;
  }

  *#setSavepoint(parent: Level): Steps {
    const holder = yield* parent.#waitForTurn();
    try {
      if (this.transaction.lost) throw this.transaction.lost.error;
      if (!holder.#isOpened) yield* holder.#open();
      this.#savepoint = yield* this.transaction.setSavepoint();
      this.parent = holder;
    } catch (error) {
      holder.#turns.leave();
      throw error;
    }
  }

  #leaveParent(parent: Level, state: 'kept' | 'undone'): void {
    this.#settle(state);
    parent.#children?.delete(this);
    if (this.#isOpened) parent.#turns.leave();
  }
}
