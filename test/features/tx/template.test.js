import Database from 'libsql';
import t from 'tap';
import { loadContext } from 'beanweave';
import { currentTransaction } from 'beanweave/tx';
import { boom, errorOf } from '../../support/beans.js';

const load = (properties) =>
  loadContext({
    beans: {
      db: { class: Database, args: [':memory:'] },
      manager: { class: 'DataSourceTransactionManager', args: [{ ref: 'db' }] },
      template: {
        class: 'org.springframework.transaction.support.TransactionTemplate',
        properties: { transactionManager: { ref: 'manager' }, ...properties },
      },
    },
  });

t.test('it commits what returns, and rolls back what throws', async (t) => {
  const ctx = await load({});
  const [db, template] = [ctx.getBean('db'), ctx.getBean('template')];
  db.exec('create table entry (n)');
  const add = (n) => db.exec(`insert into entry values (${n})`);
  const [given, current] = await template.execute((transaction) => (add(1), [transaction, currentTransaction()]));
  t.ok(given !== undefined && given === current);
  t.equal(await errorOf(() => template.execute(() => (add(2), Promise.reject(boom)))), boom);
  t.match(db.prepare('select group_concat(n) as kept from entry').get(), { kept: /^1$/ });
});

t.test("it takes Spring's names and numbers for its settings", async (t) => {
  for (const properties of [{ propagationBehaviorName: 'PROPAGATION_MANDATORY' }, { propagationBehavior: '2' }]) {
    const template = (await load(properties)).getBean('template');
    t.equal((await errorOf(() => template.execute(() => {}))).code, 'BW_TRANSACTION_STATE');
  }
  t.match(
    (await errorOf(() => load({ isolationLevelName: 'ISOLATION_SERIALISABLE' }))).message,
    /mean 'ISOLATION_SERIALIZABLE'/,
  );
});
