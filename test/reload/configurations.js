import { join } from 'node:path';
import { loadContext } from 'beanweave';
import * as decorators from 'beanweave/decorators';
import { currentTransaction, DataSourceTransactionManager, Transactional } from 'beanweave/tx';
import t from 'tap';
import { configuration, decorated } from '../config/configuration/support.js';
import { project, writeFiles } from '../support/project.js';
import { Database, Teller } from '../features/tx/contexts.js';
import { Failure, outcomeOf } from '../features/tx/support.js';
import { advise, failureOf, running, tag, Users } from './support.js';

const { Around, Aspect, Bean, ConditionalOnProperty, EnableAspectJAutoProxy, EnableTransactionManagement, Import } =
  decorators;

t.test('a manager that a Bean() method makes serves the advice that a file gains', async (t) => {
  class Marked extends Teller {}
  decorated(Marked, [], { find: Transactional() });
  for (const options of [{ type: DataSourceTransactionManager }, undefined]) {
    class App {
      db() {
        return new Database();
      }
      transactionManager(db) {
        return new DataSourceTransactionManager(db);
      }
      teller() {
        return new Marked();
      }
      later(db) {
        return { db };
      }
    }
    const folder = project({ 'site.yaml': '{}' });
    const marks = [Import(join(folder, 'site.yaml')), EnableTransactionManagement()];
    configuration(App, marks, { transactionManager: Bean(options), later: [Bean(), decorators.Lazy()] });
    const ctx = await loadContext(App, { strict: true });
    const teller = ctx.getBean('teller');
    t.strictSame(await ctx.reload(), { changed: [] });
    writeFiles(folder, {
      'site.yaml':
        'txAdvice: { id: tx, methods: [{ name: save }] }\naop: { advisors: [{ adviceRef: tx, pointcut: execution(* save(..)) }] }',
    });
    t.match(await ctx.reload(), { changed: [{ bean: 'teller', method: 'save' }] });
    t.ok(await teller.find(currentTransaction));
    t.equal(await outcomeOf(teller.save(() => ctx.getBean('later').db.exec('commit'))), 'BW_TRANSACTION_STATE');
    await ctx.close();
  }
});

t.test('transaction advice that has classes in its rules is kept while they are the same', async (t) => {
  const method = { name: '*', noRollbackFor: [Failure] };
  const config = {
    beans: {
      db: { class: Database },
      transactionManager: { class: DataSourceTransactionManager, properties: { dataSource: { ref: 'db' } } },
      teller: { class: Teller },
    },
    txAdvice: { id: 'tx', methods: [method] },
    aop: { advisors: [{ adviceRef: 'tx', pointcut: 'bean(teller)' }] },
  };
  const ctx = await loadContext(config, { strict: true, fakes: { db: new Database() } });
  t.teardown(() => ctx.close());
  t.strictSame(await ctx.reload(), { changed: [] });
  method.noRollbackFor = [RangeError];
  t.match(await ctx.reload(), { changed: { length: 2 } });
});

t.test('a property turns the aspect of a Bean() method on and off', async (t) => {
  class Loud {
    shout(call) {
      return call.proceed().toUpperCase();
    }
  }
  decorated(Loud, Aspect(), { shout: Around('execution(* find())') });
  for (const options of [{ type: Loud }, undefined]) {
    for (const turns of [
      [false, true, false],
      [true, false, true],
    ]) {
      class App {
        users() {
          return new Users();
        }
        loud() {
          return new Loud();
        }
      }
      const folder = project({ 'app.properties': `bw.loud=${turns[0]}` });
      const marks = [
        Import({ propertyPlaceholder: { location: join(folder, 'app.properties') } }),
        EnableAspectJAutoProxy(),
      ];
      configuration(App, marks, { loud: [Bean(options), ConditionalOnProperty('bw.loud')] });
      const ctx = await loadContext(App, { strict: true, reloadable: 'bean(users)' });
      const users = ctx.getBean('users');
      for (const isOn of turns) {
        writeFiles(folder, { 'app.properties': `bw.loud=${isOn}` });
        await ctx.reload();
        t.equal(users.find(), isOn ? 'FIND' : 'find');
        if (isOn) t.equal(ctx.getBean('app').loud(), ctx.getBean('loud'));
      }
    }
  }
});

t.test('a scanned aspect follows its Value and its condition', async (t) => {
  const files = {
    'app.properties': 'bw.on=true\nbw.suffix=!',
    'app/all.js': `import { annotate } from 'beanweave';
      import * as d from 'beanweave/decorators';
      export class Users { size = 0; find() { return 'find'; } }
      export class Suffix { text = ''; add(call) { return call.proceed() + this.text; } }
      [d.Component(), d.Aspect(), d.ConditionalOnProperty('bw.on')].forEach((each) => annotate(Suffix, each));
      annotate(Suffix, 'add', d.Around('execution(* find())'));
      annotate(Suffix, 'text', d.Value('\${bw.suffix:}'));
      annotate(Users, 'size', d.Value('\${bw.size:1}'));
      annotate(Users, d.Service());`,
  };
  const body =
    '<context:property-placeholder location="app.properties"/><context:component-scan base-package="./app"/><aop:aspectj-autoproxy/>';
  const { ctx } = await running(body, { files, strict: true });
  const users = ctx.getBean('users');
  const set = (text) => (writeFiles(ctx.folder, { 'app.properties': text }), ctx.reload());
  for (const [text, result] of Object.entries({
    'bw.on=true\nbw.suffix=?': 'find?',
    '': 'find',
    'bw.on=true\nbw.suffix=.': 'find.',
  })) {
    await set(text);
    t.equal(users.find(), result);
  }
  t.match(await failureOf(set('bw.size=2')), { problems: [{ code: 'BW_RESTART_NEEDED', bean: 'users' }] });
});

t.test('a prototype that has often been made without advice gains it only if it is reloadable', async (t) => {
  const beans = '<bean id="users" class="Users" scope="prototype"/>';
  const advised = beans + tag('a') + advise(['a', 'bean(users)']);
  const often = (ctx) => Array.from({ length: 20 }, () => ctx.getBean('users'));
  const plain = await running(beans);
  often(plain.ctx);
  t.match(await failureOf(plain.edit(advised)), { code: 'BW_RESTART_NEEDED' });
  const { ctx, edit } = await running(beans, { reloadable: 'bean(users)' });
  const held = often(ctx);
  for (const [body, result] of [
    [advised, 'a(find)'],
    [beans, 'find'],
    [advised, 'a(find)'],
  ]) {
    await edit(body);
    held.push(...often(ctx));
    t.strictSame([...new Set(held.map((each) => each.find()))], [result]);
  }
});
