import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotate, loadContext, readConfig } from 'beanweave';
import { currentTransaction, DataSourceTransactionManager, Transactional } from 'beanweave/tx';
import t from 'tap';
import { node, project, tsc } from '../../support/project.js';
import {
  advice,
  ADVISED,
  ADVISOR,
  Database,
  DB,
  fileOf,
  joins,
  load,
  MANAGER,
  REPOSITORY,
  Teller,
  TELLER,
} from './contexts.js';
import { fail, gate, outcomeOf, sleep } from './support.js';

t.test('every way to the data source leads to the proxy', async (t) => {
  class Holder {
    getObject() {
      return new Database();
    }
    getObjectType() {}
  }
  class Watcher {
    db;
    postProcessAfterInitialization(bean, name) {
      return name === 'db' ? new Proxy(bean, {}) : bean;
    }
  }
  class OwnManager extends DataSourceTransactionManager {}
  const everything =
    '<bean id="pass" class="Pass"/><aop:config><aop:advisor advice-ref="pass" pointcut="bean(db)"/></aop:config>';
  const classes = {
    Holder,
    Watcher,
    OwnManager,
    Pass: class {
      invoke(call) {
        return call.proceed();
      }
    },
    Later: { open: () => sleep(1, new Database()) },
  };
  const ways = {
    'a bean declared before the manager': REPOSITORY + DB + ADVISED + MANAGER,
    autowiring: `${DB}<bean id="repository" class="Repository" autowire="byName"/>${MANAGER}${ADVISED}`,
    'an alias and a constructor argument': `${DB}<alias name="db" alias="main"/>${REPOSITORY}<bean id="any" class="DataSourceTransactionManager" c:_0-ref="main"/>${ADVISED}`,
    "a FactoryBean's product": `<bean id="db" class="Holder"/>${REPOSITORY}${MANAGER}${ADVISED}`,
    'an async factory': `<bean id="db" class="Later" factory-method="open"/>${REPOSITORY}${MANAGER}${ADVISED}`,
    'a post-processor that wraps it': `<bean class="Watcher"/>${DB}${REPOSITORY}${MANAGER}${ADVISED}`,
    'a post-processor that needs it': `<bean class="Watcher" p:db-ref="db"/>${DB}${REPOSITORY}${MANAGER}${ADVISED}`,
    'advice on it': DB + REPOSITORY + MANAGER + ADVISED + everything,
    'a subclass of the manager':
      DB + REPOSITORY + MANAGER.replace('DataSourceTransactionManager', 'OwnManager') + ADVISED,
    'an inner manager': `${DB}${REPOSITORY}${TELLER}${ADVISOR}<bean id="tx" class="TransactionInterceptor" p:transactionAttributes="*=PROPAGATION_REQUIRED"><property name="transactionManager">${MANAGER}</property></bean>`,
  };
  for (const [title, body] of Object.entries(ways)) await joins(t, await load(t, body, { classes }), title);
  const context = await load(t, DB + REPOSITORY + MANAGER + ADVISED, { overrides: { db: new Database() } });
  await joins(t, context, 'an override');
  t.equal(context.getBean(Database), context.getBean('repository').db);
  t.equal(context.getBean(DataSourceTransactionManager).dataSource, context.getBean('db'));
});

t.test('an adapter is a bean', async (t) => {
  const log = [];
  class Store {
    async send(text) {
      log.push(text);
    }
  }
  class Adapter {
    methods = ['send'];
    begin = (store) => store.send('open').then(() => store);
    commit = (store) => store.send('keep');
    rollback = (store) => store.send('drop');
  }
  const manager = MANAGER.replace('/>', '><property name="adapter"><bean class="Adapter"/></property></bean>');
  const context = await load(t, `<bean id="db" class="Store"/>${manager}${ADVISED}`, { classes: { Store, Adapter } });
  await context.getBean('teller').save(() => context.getBean('db').send('write'));
  t.strictSame(log, ['open', 'write', 'keep']);
});

t.test("a lazy singleton does not inherit its first caller's transaction", async (t) => {
  class Lazy {
    seen = currentTransaction();
  }
  const context = await load(t, `${DB}${MANAGER}${ADVISED}<bean id="lazy" class="Lazy" lazy-init="true"/>`, {
    classes: { Lazy },
  });
  t.equal(await context.getBean('teller').save(() => context.getBean('lazy').seen), undefined);
});

t.test('close() lets open transactions finish', async (t) => {
  const context = await load(t, DB.replace('/>', ' destroy-method="close"/>') + REPOSITORY + MANAGER + ADVISED);
  const [repository, resume] = [context.getBean('repository'), gate()];
  const calls = [
    context.getBean('teller').save(() => resume.then(() => repository.add(1))),
    context.getBean('transactionManager').run(() => sleep(20).then(() => repository.kept())),
  ];
  const closed = context.close();
  await sleep(20).then(resume.open);
  t.strictSame(await Promise.all([...calls, closed]), [undefined, [1], undefined]);
  t.equal(repository.db.open, false);
});

t.test("close() also waits for a child context's transaction on its data source", async (t) => {
  const parent = await load(t, DB.replace('/>', ' destroy-method="close"/>') + REPOSITORY + MANAGER);
  const [child, repository] = [await load(t, ADVISED, { parent }), parent.getBean('repository')];
  const call = child.getBean('teller').save(() => sleep(20).then(() => repository.add(1)));
  t.strictSame(await Promise.all([outcomeOf(call), parent.close()]), ['ok', undefined]);
});

t.test('a reload changes the attributes, and the data source still joins', async (t) => {
  const bodyWith = (flag) =>
    DB + REPOSITORY + MANAGER + TELLER + advice(`<tx:method name="*" read-only="${flag}"/>`) + ADVISOR;
  const file = fileOf(bodyWith(true));
  const context = await load(t, undefined, { file });
  t.equal(
    await outcomeOf(context.getBean('teller').save(() => context.getBean('repository').add(1))),
    'database error',
  );
  copyFileSync(fileOf(bodyWith(false)), file);
  await context.reload();
  await joins(t, context, 'after the reload');
});

t.test('a configuration that is an object may hold error classes', async (t) => {
  const db = { dataSource: { ref: 'db' } };
  const Minor = class Failure extends Error {};
  const context = await loadContext({
    beans: {
      db: { class: Database },
      teller: { class: Teller },
      manager: { class: DataSourceTransactionManager, properties: db },
    },
    txAdvice: { id: 'tx', methods: [{ name: '*', noRollbackFor: [Minor] }] },
    aop: { advisors: [{ adviceRef: 'tx', pointcut: 'bean(teller)' }] },
  });
  t.teardown(() => context.close());
  const insert = (n) => context.getBean('db').exec(`insert into ledger values (${n})`);
  await outcomeOf(context.getBean('teller').save(() => fail(insert(1))));
  await outcomeOf(context.getBean('teller').save(() => (insert(2), Promise.reject(new Minor()))));
  t.strictSame(context.getBean('db').prepare('select n from ledger').all(), [{ n: 2 }]);
});

t.test('attributes for a misspelt method are warned of', async (t) => {
  class Bank {
    refund = () => {};
    refunds() {}
    transfer() {}
  }
  const warningsOf = async (...names) => {
    const warnings = [];
    const methods = advice(names.map((name) => `<tx:method name="${name}"/>`).join(''));
    const body = `${DB}${MANAGER}${methods}${ADVISOR}<bean id="teller" class="Bank"/>`;
    await load(t, body, { classes: { Bank }, onWarning: ({ code, message }) => warnings.push(`${code} ${message}`) });
    return warnings.join('|');
  };
  for (const name of ['transfr', 'tarnsfer', 'Transfer'])
    t.match(await warningsOf(name, '*'), /^BW_NOTHING_MATCHED [^|]*Did you mean 'transfer'\?$/);
  t.equal(await warningsOf('transfer', 'transfers', 'refund', 'withdraw', 'load*'), '');
});

t.test('a misspelt rollback rule is warned of once, where it changes an outcome', async (t) => {
  class StockError extends Error {}
  class Sold extends StockError {}
  class Http404Error extends Error {}
  class UserNotFound extends Error {}
  const warningsOf = async (rules, error, classes) => {
    const warnings = [];
    const body = DB + MANAGER + TELLER + advice(`<tx:method name="*" ${rules}/>`) + ADVISOR;
    const context = await load(t, body, { classes, onWarning: ({ message }) => warnings.push(message) });
    const save = () => context.getBean('teller').save(() => Promise.reject(error));
    await t.rejects(save(), error);
    await t.rejects(save(), error);
    return warnings;
  };
  for (const rule of ['StokError', 'StockErorr', 'stockError', 'com.acme.StockException'])
    t.match(
      (await warningsOf(`no-rollback-for="${rule}"`, new Sold())).join('|'),
      /^[^|]*has rolled.*\n.*'StockError'\?$/,
    );
  t.match(await warningsOf('no-rollback-for="Error" rollback-for="StokError"', new Sold()), [/has not rolled/]);
  t.strictSame(await warningsOf('no-rollback-for="StockError"', new Sold()), []);
  t.strictSame(await warningsOf('rollback-for="StokError"', new Sold()), []);
  t.strictSame(await warningsOf('no-rollback-for="Http403Error"', new Http404Error()), []);
  t.strictSame(await warningsOf('no-rollback-for="OrderNotFound"', new UserNotFound()), []);
  t.strictSame(await warningsOf('no-rollback-for="StackError"', new Sold(), { 'a.StackError': class {} }), []);

  class tE extends Error {}
  class Bad extends Error {}
  t.match(await warningsOf('no-rollback-for="StockError"', new tE()), [/'tE'.*has rolled.*\nA minifier/]);
  t.strictSame(await warningsOf('no-rollback-for="StockError"', new Bad()), []);
  t.strictSame(await warningsOf('no-rollback-for="RangeError"', new tE()), []);
});

t.test('TransactionProxyFactoryBean has advice outside and inside the transaction', async (t) => {
  const seen = [];
  class Note {
    before() {
      seen.push(currentTransaction() !== undefined);
    }
  }
  const proxy = `<bean id="teller" class="TransactionProxyFactoryBean" p:transactionManager-ref="transactionManager" p:preInterceptors-ref="note">
      <property name="target"><bean class="Teller"/></property><property name="postInterceptors"><list><ref bean="note"/></list></property>
      <property name="transactionAttributeSource"><bean class="MatchAlwaysTransactionAttributeSource"/></property></bean>`;
  const context = await load(t, `${DB}${MANAGER}<bean id="note" class="Note"/>${proxy}`, { classes: { Note } });
  await context.getBean('teller').find(() => {});
  t.strictSame(seen, [false, true]);
});

const decorated = (options) => {
  class Decorated extends Teller {}
  annotate(Decorated, Transactional(options));
  return Decorated;
};

t.test("a method's decorator wins over its class's, and may name a manager", async (t) => {
  const Base = decorated({ readOnly: true });
  class Sub extends Base {
    async save(body) {
      return body();
    }
  }
  annotate(Base, 'save', Transactional({ transactionManager: 'second' }));
  const second =
    DB.replace('"db"', '"other"') + MANAGER.replace('"db"', '"other"').replace('"transactionManager"', '"second"');
  const context = await load(
    t,
    `${DB}${REPOSITORY}${MANAGER}${second}${TELLER}<tx:annotation-driven/><tx:annotation-driven/>`,
    { classes: { Teller: Sub } },
  );
  const [teller, repository] = [context.getBean('teller'), context.getBean('repository')];
  t.equal(await outcomeOf(teller.find(() => repository.add(1))), 'database error');
  await outcomeOf(
    teller.save(() => fail(repository.add(2), context.getBean('other').exec('insert into ledger values (3)'))),
  );
  t.strictSame([repository.kept(), context.getBean('other').prepare('select * from ledger').all()], [[2], []]);
});

t.test('a decorator that nothing turns on is warned of, and a wrong one is refused', async (t) => {
  const warnings = [];
  await load(t, TELLER, { classes: { Teller: decorated() }, onWarning: ({ code }) => warnings.push(code) });
  t.strictSame(warnings, ['BW_DECORATOR_IDLE']);
  t.throws(() => Transactional({ propagation: 'REQUIRE_NEW' }), {
    code: 'BW_INVALID_VALUE',
    message: /Did you mean 'REQUIRES_NEW'/,
  });
  const misnamed = { Teller: decorated({ transactionManager: 'transactionManger' }) };
  await t.rejects(load(t, `${DB}${MANAGER}${TELLER}<tx:annotation-driven/>`, { classes: misnamed }), {
    code: 'BW_UNKNOWN_BEAN',
    message: /Did you mean 'transactionManager'/,
  });
  await joins(
    t,
    await load(t, `${DB}${REPOSITORY}${MANAGER}${TELLER}<tx:advice id="tx"/>${ADVISOR}`, {
      classes: { Teller: decorated() },
    }),
    '<tx:advice> without attributes reads them',
  );
});

t.test('it works in both dialects of decorator', async (t) => {
  const main = `import { ProxyFactory } from 'beanweave';
      import { currentTransaction, DataSourceTransactionManager, TransactionInterceptor, Transactional } from 'beanweave/tx';
      @Transactional({ propagation: 'NOT_SUPPORTED' })
      class Bank {
        @Transactional() pay(): boolean { return currentTransaction() !== undefined; }
        look(): boolean { return currentTransaction() !== undefined; }
      }
      const transactionManager = new DataSourceTransactionManager({ send() {} }, { methods: ['send'], begin: (client) => client, commit() {}, rollback() {} });
      const factory = new ProxyFactory(new Bank());
      factory.addAdvice(new TransactionInterceptor({ transactionManager }));
      console.log(factory.getProxy().pay(), await transactionManager.run(() => factory.getProxy().look()));`;
  const folder = project({ 'main.ts': main });
  const options = [
    'main.ts',
    '--strict',
    '--target',
    'es2022',
    '--module',
    'nodenext',
    '--skipLibCheck',
    '--types',
    'node',
  ];
  for (const dialect of [[], ['--experimentalDecorators', '--noCheck']]) {
    t.equal((await tsc(folder, ...options, ...dialect)).stdout, '');
    t.equal((await node(folder, 'main.js')).stdout, 'true false\n');
  }
});

t.test('a mistake is refused at load, with its line', async (t) => {
  const interceptor = (text) => `\n<bean id="tx" class="TransactionInterceptor" p:transactionAttributes="${text}"/>`;
  const cases = [
    [
      `${DB}${MANAGER}\n${advice('<tx:method name="*" propagation="REQUIRE"/>')}`,
      'BW_SCHEMA',
      /Did you mean 'REQUIRED'/,
    ],
    [`${DB}${MANAGER}\n${advice('<tx:method name="*" timeout="0"/>')}`, 'BW_INVALID_VALUE', /in seconds/],
    [
      `${DB}${MANAGER}\n${advice('<tx:method name="*" isolation="${level:SNAPSHOT}"/>')}`,
      'BW_INVALID_VALUE',
      /SNAPSHOT/,
    ],
    [`${DB}${MANAGER}\n${advice('<tx:method name="get*,find*"/>')}`, 'BW_INVALID_VALUE', /one method/],
    [
      `${DB}${MANAGER}\n${advice('<tx:method name="*" isolation="READ_COMMITTED"/>')}`,
      'BW_TRANSACTION_UNSUPPORTED',
      /SQLite/,
    ],
    [`${DB}${MANAGER}\n${advice(undefined, 'transaction-manager="other"')}`, 'BW_UNKNOWN_BEAN', /other/],
    [`${DB}\n${advice(undefined, 'transaction-manager="db"')}`, 'BW_INVALID_VALUE', /DataSourceTransactionManager/],
    [`${DB}\n${advice()}`, 'BW_UNKNOWN_BEAN', /no transaction manager/],
    [`${DB}${MANAGER}${interceptor('*=PROPAGATION_REQUIRED,readonly')}`, 'BW_INVALID_VALUE', /'readonly'/],
    [`${DB}${MANAGER}\n<bean class="TransactionInterceptor"/>`, 'BW_INVALID_DEFINITION', /transactionAttributes/],
    [`${DB}\n<tx:annotation-driven mode="aspectj"/>`, 'BW_UNSUPPORTED', /proxies/],
    [`${DB}\n<tx:jta-transaction-manager/>`, 'BW_UNSUPPORTED', /DataSourceTransactionManager/],
    [`${DB}\n<bean class="DataSourceTransactionManager"/>`, 'BW_INVALID_DEFINITION', /dataSource/],
    [`${DB.replace('/>', ' scope="prototype"/>')}\n${MANAGER}`, 'BW_INVALID_DEFINITION', /singleton/],
    [`<bean id="db" class="Teller"/>\n${MANAGER}`, 'BW_TRANSACTION_UNSUPPORTED', /adapter/],
    [
      `${DB}<bean id="transactionManager" class="Make" factory-method="manager" c:_0-ref="db"/>\n${advice()}`,
      'BW_INVALID_DEFINITION',
      /would not join/,
    ],
  ];
  const classes = { Make: { manager: (db) => new DataSourceTransactionManager(db) } };
  for (const [body, code, message] of cases) {
    const error = await load(t, body, { classes }).catch((thrown) => thrown);
    t.match(error.problems, [{ code, line: 3, message }], `${code} ${message}`);
  }
  const parent = await load(t, DB);
  await t.rejects(load(t, MANAGER, { parent }), { code: 'BW_INVALID_DEFINITION', message: /parent context/ });
  const yaml = join(
    project({ 'tx.yaml': 'txAdvice: { id: tx, methods: [{ name: a, propagation: NEW }] }' }),
    'tx.yaml',
  );
  await t.rejects(readConfig(yaml), { code: 'BW_SCHEMA', message: /REQUIRES_NEW/ });
});
