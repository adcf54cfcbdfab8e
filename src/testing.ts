// The entry point 'beanweave/testing'.
import { invalidArgument } from './config/loading/options.js';
import { ApplicationContext } from './context.js';
import { closedError } from './factorybean/container/flow/bean-store.js';
import { beginTest, type TestTransaction } from './features/tx/testing/begin.js';

export type { TestTransaction };

/**
 * Sends all use of each of the context's data sources, from any flow, to one connection, in a transaction that is never
 * committed. The code under test still commits, rolls back and fires its hooks, on savepoints.
 *
 * @example
 * let transaction: TestTransaction;
 * beforeEach(async () => { transaction = await beginTestTransaction(ctx); });
 * afterEach(() => transaction.rollback());
 */
export async function beginTestTransaction(context: ApplicationContext): Promise<TestTransaction> {
  const container = ApplicationContext.containerOf(context);
  if (!container) throw invalidArgument('beginTestTransaction takes the context that loadContext has resolved to.');
  if (container.isClosed) throw closedError();
  return beginTest(container);
}
