export const TX_CODES = {
  BW_TRANSACTION_STATE: 'A call or a statement does not suit the transaction that is open, or the lack of one.',
  BW_TRANSACTION_ENDED: 'Work used a transaction after that had ended.',
  BW_TRANSACTION_TIMEOUT: 'A transaction took longer than its timeout, and was rolled back.',
  BW_TRANSACTION_UNSUPPORTED: 'A database or its client cannot do what a transaction asks.',
  BW_UNEXPECTED_ROLLBACK: 'A transaction or a savepoint was rolled back when it was to commit.',
  BW_CONNECTION_DEADLOCK: 'Every connection is held by a transaction that waits for another one.',
  BW_OUTCOME_UNKNOWN: 'A transaction may or may not have been committed.',
  BW_OUTSIDE_TRANSACTION: 'Warning: a statement reached the plain client inside a transaction, and did not join it.',
} as const;
