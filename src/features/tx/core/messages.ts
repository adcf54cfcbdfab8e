import { BeanweaveError, messageOf } from '../../../errors.js';

export function transactionEnded(what: string): BeanweaveError {
  return new BeanweaveError(
    'BW_TRANSACTION_ENDED',
    `${what} after its transaction had ended, and was refused.\n` +
      'Await all work inside the transactional method, or start it from afterCommit().',
  );
}

export function unexpectedRollback(reason: string, cause?: unknown): BeanweaveError {
  const text = `The work was rolled back instead of committed, because ${reason}`;
  if (cause === undefined) return new BeanweaveError('BW_UNEXPECTED_ROLLBACK', `${text}.`);
  return new BeanweaveError('BW_UNEXPECTED_ROLLBACK', `${text}: ${messageOf(cause)}`, { cause });
}

export function wrongState(message: string): BeanweaveError {
  return new BeanweaveError('BW_TRANSACTION_STATE', message);
}

export function outcomeUnknown(what: string, cause: unknown): BeanweaveError {
  return new BeanweaveError(
    'BW_OUTCOME_UNKNOWN',
    `${what}, so the work may or may not have been committed${cause === undefined ? '.' : `: ${messageOf(cause)}`}\n` +
      'Look in the database before you repeat it.',
    { cause },
  );
}

export function noAnswer(commitTimeout: number): BeanweaveError {
  const message = `The database did not answer within the manager's commitTimeout of ${commitTimeout} ms.`;
  return new BeanweaveError('BW_TIMEOUT', message);
}

export function endedByStatement(): BeanweaveError {
  return wrongState(
    'A procedure, or other SQL that the server ran, has ended the transaction. The work so far may have been committed.\n' +
      'Take COMMIT, ROLLBACK and whatever commits implicitly out of it, or call it from a NOT_SUPPORTED method.',
  );
}

export function unsupported(message: string, cause?: unknown): BeanweaveError {
  return new BeanweaveError('BW_TRANSACTION_UNSUPPORTED', message, cause === undefined ? {} : { cause });
}
