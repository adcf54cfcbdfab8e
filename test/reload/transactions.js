import { writeFileSync } from 'node:fs';
import { annotate } from 'beanweave';
import { currentTransaction, Transactional } from 'beanweave/tx';
import t from 'tap';
import { thrownBy } from '../factorybean/container/support.js';
import { xml } from '../support/project.js';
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
} from '../features/tx/contexts.js';
import { fail, outcomeOf } from '../features/tx/support.js';
import { advise, failureOf, gate, tag, tagging } from './support.js';

const BASE = DB + REPOSITORY + MANAGER;
const READ_ONLY = '<tx:method name="*" read-only="true"/>';

async function running(t, body, { classes, ...options } = {}) {
  const file = fileOf(body);
  const ctx = await load(t, body, { file, ...options, classes: { Tag: tagging().Tag, ...classes } });
  const edit = (next) => {
    writeFileSync(file, xml(next, 'xmlns:tx="http://www.springframework.org/schema/tx"'));
    return ctx.reload();
  };
  const mode = () => {
    if (!currentTransaction()) return 'none';
    return thrownBy(() => ctx.getBean('db').exec('update ledger set n = n')) ? 'reads' : 'writes';
  };
  return { ctx, edit, mode };
}

t.test('the attributes of transaction advice change, and its advisor comes and goes', async (t) => {
  const { ctx, edit, mode } = await running(t, BASE + TELLER, { reloadable: 'bean(teller)' });
  const teller = ctx.getBean('teller');
  t.equal(await teller.save(mode), 'none');
  await edit(BASE + TELLER + advice(READ_ONLY) + ADVISOR);
  t.equal(await teller.save(mode), 'reads');
  t.strictSame(await ctx.reload(), { changed: [] });
  t.match(await edit(BASE + ADVISED), { changed: { length: 2 } });
  await joins(t, ctx, 'the repository joins');
  t.match(await failureOf(edit(BASE + TELLER + advice('<tx:method name="*" isolation="ODD"/>') + ADVISOR)), {
    code: 'BW_SCHEMA',
  });
  t.equal(await teller.save(mode), 'writes');
  await edit(BASE + TELLER);
  t.equal(await teller.save(mode), 'none');
});

t.test('annotation-driven transactions come and go', async (t) => {
  class Marked extends Teller {}
  annotate(Marked, Transactional());
  Marked.prototype.save = async (body) => body();
  const beans = `${BASE}<bean id="teller" class="Marked"/>`;
  const warnings = [];
  const options = { classes: { Marked }, reloadable: 'bean(teller)', onWarning: ({ code }) => warnings.push(code) };
  const { ctx, edit, mode } = await running(t, beans, options);
  const teller = ctx.getBean('teller');
  await edit(`${beans}<tx:annotation-driven/>`);
  await joins(t, ctx, 'added');
  t.strictSame(await ctx.reload(), { changed: [] });
  await edit(`${beans}<tx:annotation-driven order="1"/>`);
  t.equal(await teller.save(mode), 'writes');
  t.strictSame(warnings, ['BW_DECORATOR_IDLE']);
  await edit(beans);
  t.strictSame([await teller.save(mode), warnings.length], ['none', 2]);
});

t.test('a TransactionProxyFactoryBean takes new attributes and interceptors', async (t) => {
  const front = (properties, more = '') =>
    `<bean id="teller" class="TransactionProxyFactoryBean" p:transactionManager-ref="transactionManager" ${more}><property name="target"><bean class="Teller"/></property>${properties}</bean>`;
  const attributes = (text) =>
    `<property name="transactionAttributes"><props><prop key="save">${text}</prop></props></property>`;
  const source = (text) =>
    `<bean id="source" class="MatchAlwaysTransactionAttributeSource" p:transactionAttribute="${text}"/>`;
  const bySource = front('', 'p:transactionAttributeSource-ref="source"');
  for (const isUsed of [true, false]) {
    const { ctx, edit, mode } = await running(t, BASE + front(attributes('PROPAGATION_REQUIRED')));
    if (isUsed) await ctx.getBean('teller').save(mode);
    await edit(BASE + front(attributes('PROPAGATION_REQUIRED,readOnly')));
    const teller = ctx.getBean('teller');
    t.strictSame([await teller.save(mode), await teller.find(mode)], ['reads', 'none']);
    t.strictSame(await ctx.reload(), { changed: [] });
    await edit(BASE + bySource + source('readOnly'));
    t.equal(await teller.find(mode), 'reads');
    await edit(BASE + bySource + source('PROPAGATION_REQUIRED'));
    await joins(t, ctx, 'by a source');
    for (const name of ['a', 'b']) {
      await edit(BASE + tag('outer', name) + front(attributes('readOnly'), 'p:preInterceptors-ref="outer"'));
      t.equal(await teller.save(mode), `${name}(reads)`);
    }
  }
});

t.test('a transaction that is open goes on through a reload, and new advice joins it', async (t) => {
  const { ctx, edit } = await running(t, BASE + ADVISED);
  const [teller, repository, pause] = [ctx.getBean('teller'), ctx.getBean('repository'), gate()];
  const call = teller.save(async () => {
    repository.add(1);
    await pause;
    await teller.find(() => repository.add(2));
    fail();
  });
  await edit(BASE + ADVISED + tag('a') + advise(['a', 'bean(teller)']));
  await edit(BASE + TELLER + advice('<tx:method name="*" propagation="MANDATORY"/>') + ADVISOR);
  pause.open();
  t.strictSame([await outcomeOf(call), repository.kept()], ['Failure', []]);
  await edit(BASE + ADVISED);
  t.strictSame(await teller.save(() => ctx.reload()), { changed: [] }, 'from inside one');
});

t.test('whatever gets the data source after a reload gets the joining proxy', async (t) => {
  class Audit {
    db;
    invoke(call) {
      return call.proceed();
    }
  }
  const lazily = (bean) => bean.replace('/>', ' lazy-init="true"/>');
  const later = lazily(REPOSITORY) + REPOSITORY.replace('id="repository"', 'id="each" scope="prototype"');
  const audit = `<bean id="audit" class="Audit" p:db-ref="db"/>${advise(['audit', 'bean(teller)'])}`;
  const ways = {
    'made at the start': [DB + MANAGER],
    'lazy, with its manager': [lazily(DB) + lazily(MANAGER)],
    overridden: [DB + MANAGER, { db: new Database() }],
    'overridden and lazy': [lazily(DB) + lazily(MANAGER), { db: new Database() }],
  };
  for (const [title, [beans, overrides]] of Object.entries(ways)) {
    for (const isFirst of [true, false]) {
      const options = { classes: { Audit }, overrides, reloadable: 'bean(teller)' };
      const { ctx, edit } = await running(t, beans + later + TELLER, options);
      if (!isFirst) await ctx.reload();
      await edit(beans + later + ADVISED + audit);
      const holders = ['audit', 'each', 'repository'].map((name) => ctx.getBean(name).db);
      t.equal(new Set([...holders, ctx.getBean('db'), ctx.getBean('transactionManager').dataSource]).size, 1, title);
      if (isFirst) await joins(t, ctx, title);
    }
  }
});

t.test('a manager that is made after a reload finds a data source that a post-processor has wrapped', async (t) => {
  class Wrapper {
    postProcessAfterInitialization(bean, name) {
      return name === 'db' ? new Proxy(bean, {}) : bean;
    }
  }
  const beans = `<bean class="Wrapper"/>${(DB + REPOSITORY + MANAGER).replaceAll('/>', ' lazy-init="true"/>')}`;
  const { ctx, edit } = await running(t, beans + TELLER, { classes: { Wrapper }, reloadable: 'bean(teller)' });
  await ctx.reload();
  await edit(beans + ADVISED);
  await joins(t, ctx, 'the repository joins');
});

t.test('a manager needs a restart, though only new advice uses it', async (t) => {
  const inner = `<bean id="tx" class="TransactionInterceptor" p:transactionAttributes="*=PROPAGATION_REQUIRED"><property name="transactionManager">${MANAGER}</property></bean>`;
  const { edit } = await running(t, DB + REPOSITORY + TELLER, { reloadable: 'bean(teller)' });
  const named = advice(undefined, 'transaction-manager="transactionManager"');
  for (const added of [MANAGER + advice(), MANAGER + named, inner])
    t.match(await failureOf(edit(DB + REPOSITORY + TELLER + added + ADVISOR)), {
      problems: [{ code: 'BW_RESTART_NEEDED', line: 2 }],
    });
});

t.test('advice that has its own manager can change its attributes, but not its data source', async (t) => {
  const beans = (text, db = 'db') =>
    `${DB}<bean id="other" class="Database"/>${REPOSITORY}${TELLER}${ADVISOR}<bean id="tx" class="TransactionInterceptor" p:transactionAttributes="*=${text}"><property name="transactionManager">${MANAGER.replace('"db"', `"${db}"`)}</property></bean>`;
  const { ctx, edit } = await running(t, beans('readOnly'));
  await edit(beans('PROPAGATION_REQUIRED'));
  await joins(t, ctx, 'the repository joins');
  t.match(await failureOf(edit(beans('readOnly', 'other'))), { code: 'BW_RESTART_NEEDED' });
});
