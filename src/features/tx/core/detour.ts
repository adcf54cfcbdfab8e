import type { Call } from './call.js';
import type { BeginSettings, OwnSettings } from './driver.js';
import type { Lease } from './lease.js';
import type { Policy, Transaction } from './transaction.js';

/** Takes all of a data source's work that would otherwise take a connection of its own. A test transaction is one. */
export interface Detour {
  /** Stands in for the call of code that is in no transaction. */
  readonly outsideCall: Call;
  /** Stands in for a connection that such code asks the pool for. */
  lease(): Lease<unknown>;
  /** Runs a client's own `transaction(callback)`, which will send BEGIN on a lease. */
  asLibrary<T>(code: () => T): T;
  /** Stands in for a client's own `transaction(callback)` that sends no BEGIN. */
  runOwnTransaction(work: () => unknown, asked: OwnSettings | undefined): unknown;
  /** Stands in for a managed transaction. */
  transaction(settings: BeginSettings, policy: Policy): Transaction;
}
