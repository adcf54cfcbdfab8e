// Where features meet a transaction: `tx` provides this, and others ask for it without loading `tx`.
import { CallLocal } from '../aop/lifetime/call-local.js';

/** 'unknown' where the database never said, as when COMMIT got no answer. */
export type Outcome = 'committed' | 'rolled back' | 'unknown';

/** The part of a transaction that some code runs in: all of it, or a savepoint. */
export interface TransactionPart {
  /** The same object for all parts of one transaction. */
  readonly transaction: object;
  /** The `moment()` at which the transaction began. Nothing that it reads is older. */
  readonly begunAt: number;
  /** True as soon as this part, or one round it, has been rolled back. */
  readonly isUndone: boolean;
  /** What became of this part's work. Only ask once the whole transaction has ended. */
  readonly outcome: Outcome;
  /**
   * Runs inside the transaction once its work is done, unless this part has been rolled back by then. A promise that the
   * listener returns is awaited, and its failure rolls the transaction back. It throws if the part has ended.
   */
  beforeCommit(listener: () => unknown): void;
  /**
   * Tells what became of this part's work, once the whole transaction has ended. The listener runs outside the
   * transaction and before the users' hooks, and a promise that it returns is awaited. It throws if the part has ended.
   * One that goes `first` runs before the other listeners too, which may run a user's code.
   */
  whenEnded(listener: (outcome: Outcome) => unknown, turn?: 'first'): void;
}

/** Hears what becomes of transactions further in: in the rest of a call's chain, in its method, and in what that calls. */
export interface TransactionWatcher {
  /** False once it has lost interest, since work that a call leaves running may go on for good. */
  readonly isWatching: boolean;
  /** A transaction or a savepoint has begun. Without a part, work steps out of its caller's transaction. */
  hear(part: TransactionPart | undefined): void;
}

const watchers = new CallLocal<readonly TransactionWatcher[]>();
let findOpenParts: (() => readonly TransactionPart[]) | undefined;

export function provideTransactions(find: () => readonly TransactionPart[]): void {
  findOpenParts = find;
}

/** A part for each data source on which the running code is in a transaction. The innermost comes last. */
export function openTransactions(): readonly TransactionPart[] {
  return findOpenParts?.() ?? [];
}

function activeWatchers(): TransactionWatcher[] {
  return watchers.get()?.filter(({ isWatching }) => isWatching) ?? [];
}

export function watchTransactions<Result>(watcher: TransactionWatcher, work: () => Result): Result {
  return findOpenParts ? watchers.run([...activeWatchers(), watcher], work) : work();
}

/** For the provider. `partOf` is only called if anything watches. */
export function tellWatchers(partOf: () => TransactionPart | undefined): void {
  for (const watcher of activeWatchers()) watcher.hear(partOf());
}
