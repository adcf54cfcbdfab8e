// No reading of SQL sees every statement that ends a transaction, so the database is asked after each one.
import type { Reach, Statement } from './driver.js';
import { endedByStatement, outcomeUnknown } from './messages.js';
import type { Steps } from '../../../aop/support/steps.js';
import type { Issuer, Transaction } from './transaction.js';

/** 'unheard' where the connection did not say. */
type State = 'open' | 'ended' | 'unheard';

/** A call may be stopped during a step that comes before its statement, which must then not start. */
export function requireNotStopped(issuer: Issuer): void {
  const stop = issuer.stopReason();
  if (stop) throw stop.error;
}

function* askDriver({ driver, connection, lost, waits }: Transaction): Steps<State> {
  if (lost) return 'unheard';
  try {
    return (yield* waits.step(driver.hasEnded?.(connection))) ? 'ended' : 'open';
  } catch {
    return 'unheard';
  }
}

/** A savepoint does not outlive its transaction, not even where another has been begun in its place. */
function* askWitness(transaction: Transaction, witness: string): Steps<State> {
  if (transaction.lost) return 'unheard';
  try {
    yield* transaction.releaseSavepoint(witness);
    transaction.mayHaveCommitted = false;
    return 'open';
  } catch {
    return transaction.lost ? 'unheard' : 'ended';
  }
}

function leavesDoubt(reach: Reach, state: State): boolean {
  return reach === 'runs others' || (reach === 'unusual' && state === 'ended');
}

/** Runs a statement. If the transaction has not outlived it, that is lost, so that nothing more autocommits. */
export function* performChecked(transaction: Transaction, statement: Statement, issuer: Issuer): Steps<unknown> {
  const { driver, connection } = transaction;
  const reach = typeof statement.sql === 'string' ? driver.reachOf(statement.sql) : 'ordinary';
  const witness = reach === 'runs others' ? yield* transaction.setSavepoint() : undefined;
  if (witness) {
    requireNotStopped(issuer);
    transaction.mayHaveCommitted = true;
  }
  let result: unknown;
  try {
    result = yield transaction.waits.for(statement.perform(connection));
  } catch (error) {
    const state = yield* witness ? askWitness(transaction, witness) : askDriver(transaction);
    if (state === 'open') throw error;
    if (leavesDoubt(reach, state)) transaction.doubt(outcomeUnknown('A statement that can commit failed', error));
    else transaction.lose(error);
    throw error;
  }
  const isOpen = driver.isOpen?.(connection);
  let state: State = isOpen === false ? 'ended' : 'open';
  if (witness) state = yield* askWitness(transaction, witness);
  else if (isOpen === undefined && reach === 'unusual') state = yield* askDriver(transaction);
  if (state === 'open') return result;
  const unheard = 'The connection was lost after a statement that can commit';
  throw transaction.doubt(state === 'ended' ? endedByStatement() : outcomeUnknown(unheard, transaction.lost?.error));
}
