// Beans and pieces of XML for the tests of configurations, on SQLite.
import { join } from 'node:path';
import { loadContext } from 'beanweave';
import { currentTransaction } from 'beanweave/tx';
import Libsql from 'libsql';
import { project, xml } from '../../support/project.js';
import { fail, outcomeOf } from './support.js';

export class Database extends Libsql {
  constructor() {
    super(':memory:');
    this.exec('create table ledger (n int)');
  }
}

class Repository {
  db;
  add(n) {
    this.db.prepare('insert into ledger values (?)').run(n);
  }
  kept() {
    return this.db
      .prepare('select n from ledger')
      .all()
      .map(({ n }) => n);
  }
}

export class Teller {
  async save(body) {
    return body();
  }
  async find(body) {
    return body();
  }
}

export const DB = '<bean id="db" class="Database"/>';
export const REPOSITORY = '<bean id="repository" class="Repository" p:db-ref="db"/>';
export const MANAGER = '<bean id="transactionManager" class="DataSourceTransactionManager" p:dataSource-ref="db"/>';
export const TELLER = '<bean id="teller" class="Teller"/>';
export const advice = (methods = '<tx:method name="*"/>', more = '') =>
  `<tx:advice id="tx" ${more}><tx:attributes>${methods}</tx:attributes></tx:advice>`;
export const ADVISOR = '<aop:config><aop:advisor advice-ref="tx" pointcut="bean(teller)"/></aop:config>';
export const ADVISED = TELLER + advice() + ADVISOR;

export const fileOf = (body, more = {}) =>
  join(project({ 'tx.xml': xml(body, 'xmlns:tx="http://www.springframework.org/schema/tx"'), ...more }), 'tx.xml');

export async function load(t, body, { classes, file = fileOf(body), ...options } = {}) {
  const onWarning = ({ message }) => t.fail(message);
  const context = await loadContext(file, {
    onWarning,
    ...options,
    classes: { Database, Repository, Teller, ...classes },
  });
  t.teardown(() => context.close());
  return context;
}

export async function joins(t, context, title, repository = context.getBean('repository')) {
  const teller = context.getBean('teller');
  await outcomeOf(teller.save(() => fail(repository.add(1))));
  await teller.save(() => repository.add(2));
  const outside = await teller.save(() => currentTransaction() && repository.db);
  t.strictSame(repository.kept(), [2], title);
  // On one connection even the plain client is rolled back, so it is the refusal that shows the proxy.
  t.equal(await outcomeOf(teller.save(() => outside.exec('commit'))), 'BW_TRANSACTION_STATE');
}
