// What is peculiar to the synchronous clients of SQLite.
import { join } from 'node:path';
import { ProxyFactory } from 'beanweave';
import { DataSourceTransactionManager, TransactionInterceptor } from 'beanweave/tx';
import Libsql from 'libsql';
import t from 'tap';
import { SQLITES } from './drivers.js';
import { contextOn, fail, ignore, outcomeOf } from './support.js';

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

for (const [name, subject] of SQLITES) {
  const { Database } = subject;

  if (Database.prototype.transaction) {
    t.test(`${name}: an immediate transaction takes the write lock before it reads`, async (t) => {
      const file = join(t.testdir(), 'data.db');
      const [client, other] = [new Database(file), new Database(file, { timeout: 0 })];
      t.teardown(() => [client, other].forEach((each) => each.close()));
      other.exec('pragma journal_mode = wal; create table counter (n)');
      const manager = new DataSourceTransactionManager(client);
      const own = manager.dataSource.transaction(() => [outcomeOf(() => other.exec('insert into counter values (1)'))]);
      const intrusion = async (kind) => (await manager.run(own[kind]))[0];
      t.strictSame([await intrusion('deferred'), await intrusion('immediate')], ['ok', 'database error']);
    });
  }

  t.test(`${name}: a statement that a module has prepared joins under joinClient`, async (t) => {
    const client = subject.open();
    client.exec('create table ledger (n)');
    const insert = client.prepare('insert into ledger values (1)');
    const manager = Object.assign(new DataSourceTransactionManager(client), { joinClient: true });
    const factory = new ProxyFactory({ now: () => fail(insert.run()) });
    factory.addAdvice(new TransactionInterceptor({ transactionManager: manager, transactionAttributes: { '*': {} } }));
    t.equal(await outcomeOf(() => factory.getProxy().now()), 'Failure');
    t.strictSame(client.prepare('select n from ledger').all(), []);
    if (name !== 'better-sqlite3') return;
    const { run, warnings } = await contextOn(t, client, subject);
    await run(() => insert.run());
    t.match(warnings, [{ code: 'BW_OUTSIDE_TRANSACTION' }], 'and is otherwise warned of');
  });
}

const { backup, DatabaseSync } = process.getBuiltinModule('node:sqlite') ?? {};
t.test("node:sqlite's native backup() takes the proxy", { skip: !backup && 'needs Node 22.16' }, async (t) => {
  const { dataSource } = new DataSourceTransactionManager(new DatabaseSync(':memory:'));
  dataSource.exec('create table ledger (n)');
  t.ok((await backup(dataSource, join(t.testdir(), 'copy.db'))) > 0);
});

t.test("a manager's settings are checked at the load, in their place", async (t) => {
  const loading = contextOn(t, new Libsql(':memory:'), {}, { commitTimeout: 0 });
  await t.rejects(loading, { message: /manager.*commitTimeout/s });
});
