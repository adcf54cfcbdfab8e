// What is peculiar to the synchronous clients of SQLite.
import { DataSourceTransactionManager } from 'beanweave/tx';
import Libsql from 'libsql';
import t from 'tap';
import { fail, ignore, outcomeOf } from './support.js';

const NESTED = { propagation: 'NESTED' };

t.test("an iterator outlives a savepoint of its reader's that is undone", async (t) => {
  const manager = new DataSourceTransactionManager(new Libsql(':memory:'));
  const db = manager.dataSource;
  db.exec('create table jobs (n); create table done (n); insert into jobs values (1), (2), (3)');
  const handle = (n) => db.prepare('insert into done values (?)').run(n) && n === 1 && fail();
  await manager.run(async () => {
    for (const { n } of db.prepare('select n from jobs').iterate())
      await manager.run(() => handle(n), NESTED).catch(ignore);
  });
  t.strictSame(db.prepare('select n from done').all(), [{ n: 2 }, { n: 3 }]);
});

t.test("a call inside the client's own transaction is refused, and leaves that open", async (t) => {
  const manager = new DataSourceTransactionManager(new Libsql(':memory:'));
  manager.dataSource.exec('begin');
  t.equal(await outcomeOf(manager.run(ignore)), 'BW_TRANSACTION_STATE');
  manager.dataSource.exec('commit');
  t.equal(await outcomeOf(manager.run(ignore)), 'ok');
});
