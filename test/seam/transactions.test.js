// The modules are the unbundled ones, since the seam is internal.
import Libsql from 'libsql';
import t from 'tap';
import { openTransactions } from '../../dist/seam/index.js';
import { currentTransaction, DataSourceTransactionManager } from '../../dist/tx.js';

const fail = () => Promise.reject(new Error('failed'));
const newManager = () => new DataSourceTransactionManager(new Libsql(':memory:'));

t.test('a listener hears of the commit before the hooks, outside the transaction', async (t) => {
  const heard = [];
  t.strictSame(openTransactions(), []);
  await newManager().run(() => {
    currentTransaction().afterCommit(() => heard.push('hook'));
    openTransactions()[0].whenEnded(async (outcome) => heard.push(await outcome, openTransactions().length));
  });
  t.strictSame(heard, ['committed', 0, 'hook']);
});

t.test('a savepoint is undone at once, and its listener hears of that at the end', async (t) => {
  const manager = newManager();
  const heard = [];
  await manager.run(async () => {
    const [whole] = openTransactions();
    let savepoint;
    const nested = () => {
      [savepoint] = openTransactions();
      savepoint.whenEnded((outcome) => heard.push(outcome));
      return fail();
    };
    await t.rejects(manager.run(nested, { propagation: 'NESTED' }));
    t.equal(savepoint.transaction, whole.transaction);
    t.strictSame([savepoint.isUndone, whole.isUndone, heard], [true, false, []]);
    t.throws(() => savepoint.whenEnded(() => {}), { code: 'BW_TRANSACTION_ENDED' });
  });
  t.strictSame(heard, ['rolled back']);
});

t.test('a COMMIT that gets no answer has an unknown outcome', async (t) => {
  const adapter = { methods: ['query'], begin: () => ({ query() {} }), commit: fail, rollback: fail };
  const manager = new DataSourceTransactionManager({ query() {} }, adapter);
  const heard = [];
  const work = async () => {
    currentTransaction().afterRollback(() => heard.push('hook'));
    openTransactions()[0].whenEnded((outcome) => heard.push(outcome));
    await manager.dataSource.query('insert');
  };
  await t.rejects(manager.run(work), new Error('failed'));
  t.strictSame(heard, ['unknown']);
});
