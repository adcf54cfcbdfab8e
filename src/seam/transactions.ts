// Where features meet a transaction: `tx` provides this, and others ask for it without loading `tx`.

/** 'unknown' where the database never said, as when COMMIT got no answer. */
export type Outcome = 'committed' | 'rolled back' | 'unknown';

/** The part of a transaction that some code runs in: all of it, or a savepoint. */
export interface TransactionPart {
  /** The same object for all parts of one transaction. */
  readonly transaction: object;
  /** True as soon as this part, or one round it, has been rolled back. */
  readonly isUndone: boolean;
  /**
   * Tells what became of this part's work, once the whole transaction has ended. The listener runs outside the
   * transaction and before the users' hooks, and a promise that it returns is awaited. It throws if the part has ended.
   */
  whenEnded(listener: (outcome: Outcome) => unknown): void;
}

let findOpenParts = (): readonly TransactionPart[] => [];

export function provideTransactions(find: () => readonly TransactionPart[]): void {
  findOpenParts = find;
}

/** A part for each data source on which the running code is in a transaction. The innermost comes last. */
export function openTransactions(): readonly TransactionPart[] {
  return findOpenParts();
}
