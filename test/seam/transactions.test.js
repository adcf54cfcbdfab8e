// The modules are the unbundled ones, since the seam is internal.
import Libsql from 'libsql';
import t from 'tap';
import { openTransactions, watchTransactions } from '../../dist/seam/index.js';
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
  await t.rejects(manager.run(work), { code: 'BW_OUTCOME_UNKNOWN', cause: { message: 'failed' } });
  t.strictSame(heard, ['unknown']);
});

t.test('a listener that goes first runs before those that were added earlier', async (t) => {
  const heard = [];
  await newManager().run(() => {
    openTransactions()[0].whenEnded(() => heard.push('usual'));
    openTransactions()[0].whenEnded(() => heard.push('first'), 'first');
  });
  t.strictSame(heard, ['first', 'usual']);
});

t.test('a watcher hears of what begins or steps aside beneath it, and not of what joins', async (t) => {
  const manager = newManager();
  const heard = [];
  const watcher = { isWatching: true, hear: (part) => heard.push(part) };
  const inner = (propagation, work = () => {}) => manager.run(work, { propagation });
  await watchTransactions(watcher, () =>
    manager.run(async () => {
      await inner('REQUIRED');
      await t.rejects(inner('NESTED', fail));
      await inner('NOT_SUPPORTED');
      watcher.isWatching = false;
      await inner('NESTED');
    }),
  );
  t.strictSame(
    heard.map((part) => part?.outcome),
    ['committed', 'rolled back', undefined],
  );
});
