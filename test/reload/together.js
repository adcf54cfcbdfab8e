import { join } from 'node:path';
import { loadContext, PrototypeTargetSource } from 'beanweave';
import { Around, Aspect, Autowired, Bean, EnableAspectJAutoProxy, Import, Value } from 'beanweave/decorators';
import t from 'tap';
import { configuration, decorated } from '../config/configuration/support.js';
import { load } from '../factorybean/container/support.js';
import { project, writeFiles } from '../support/project.js';
import { advise, failureOf, running, tag, tagging, Users, USERS } from './support.js';

const ALL = 'bean(users)';
const FIND = 'execution(* find(..))';
const PROPERTIES = '<context:property-placeholder location="app.properties"/><context:annotation-config/>';
const Factory = { make: () => new Users() };
const codesOf = (list) => list.splice(0).map(({ code }) => code);
const creator = (sources) =>
  `<bean class="DefaultAdvisorAutoProxyCreator"><property name="customTargetSourceCreators"><bean class="${sources}"/></property></bean>`;

async function withProperties(body, classes, text) {
  const { ctx } = await running(PROPERTIES + body, { files: { 'app.properties': text } }, classes);
  const set = (next) => (writeFiles(ctx.folder, { 'app.properties': next }), ctx.reload());
  return { ctx, set };
}

t.test('advice whose Value has changed is made anew', async (t) => {
  class Named extends tagging().Tag {}
  decorated(Named, [], { name: Value('${bw.name:none}') });
  const body = `${USERS}<bean id="a" class="Named"/>${advise(['a', ALL])}`;
  const { ctx, set } = await withProperties(body, { Named }, 'bw.name=one');
  const [users, first] = [ctx.getBean('users'), ctx.getBean('a')];
  t.strictSame(await set('bw.name=one\nbw.other=1'), { changed: [] });
  t.equal(ctx.getBean('a'), first);
  for (const [name, text] of Object.entries({ two: 'bw.name=two', none: '', one: 'bw.name=one' })) {
    await set(text);
    t.equal(users.find(), `${name}(find)`);
  }
});

t.test('any other bean whose Value has changed needs a restart', async (t) => {
  class Sized {
    size = 0;
    find() {}
  }
  decorated(Sized, [], { size: Value('${bw.size}') });
  class ByArgument {
    constructor(size) {
      this.size = size;
    }
  }
  decorated(ByArgument, Autowired(Value('#{int(${bw.size})}')));
  const classes = { Sized, ByArgument, Factory: { make: () => new Sized() } };
  const ways = {
    'a field': '<bean id="it" class="Sized"/>',
    'a parameter': '<bean id="it" class="ByArgument"/>',
    'a prototype': '<bean id="it" class="Sized" scope="prototype"/>',
    'an inner bean': '<bean id="it" class="Users"><property name="calls"><bean class="Sized"/></property></bean>',
    "a factory's product": '<bean id="it" class="Factory" factory-method="make"/>',
    'behind a scoped proxy': '<bean id="it" class="Sized" scope="request"><aop:scoped-proxy/></bean>',
    'behind a custom source': `<bean id="it" class="Sized" lazy-init="true"/>${creator('LazyInitTargetSourceCreator')}`,
  };
  for (const [title, body] of Object.entries(ways)) {
    const { set } = await withProperties(body, classes, 'bw.size=1');
    t.strictSame(await set('# the same\nbw.size=1'), { changed: [] }, title);
    t.match(await failureOf(set('bw.size=2')), { problems: [{ code: 'BW_RESTART_NEEDED', bean: 'it' }] }, title);
    t.match((await failureOf(set(''))).code, /BW_UNRESOLVED_PLACEHOLDER|BW_RESTART_NEEDED/, title);
  }
});

t.test('a Bean() method is called again for advice whose Value has changed', async (t) => {
  class Suffix {
    constructor(text) {
      this.text = text;
    }
    add(call) {
      return call.proceed() + this.text;
    }
  }
  decorated(Suffix, Aspect(), { add: Around(FIND) });
  for (const options of [{ type: Suffix }, undefined]) {
    const folder = project({ 'app.properties': 'bw.suffix=!' });
    const properties = { propertyPlaceholder: { location: join(folder, 'app.properties') } };
    class App {
      users() {
        return new Users();
      }
      suffix(text) {
        return new Suffix(text);
      }
    }
    configuration(App, [Import(properties), EnableAspectJAutoProxy()], {
      suffix: [Bean(options), Value('${bw.suffix}')],
    });
    const ctx = await loadContext(App, { strict: true });
    const users = ctx.getBean('users');
    for (const text of ['?', '?', '.']) {
      writeFiles(folder, { 'app.properties': `bw.suffix=${text}` });
      await ctx.reload();
      t.equal(users.find(), `find${text}`);
    }
    t.equal(ctx.getBean('app').suffix(), ctx.getBean('suffix'));
  }
});

t.test('an object is read again', async (t) => {
  const config = {
    beans: { users: { class: Users }, a: { class: tagging().Tag, properties: { name: 'a' } } },
    aop: { advisors: [{ adviceRef: 'a', pointcut: ALL }] },
  };
  const ctx = await loadContext(config, { strict: true });
  const users = ctx.getBean('users');
  config.beans.a.properties.name = 'b';
  await ctx.reload();
  t.equal(users.find(), 'b(find)');
  config.beans.users.lazyInit = true;
  t.match(await failureOf(ctx.reload()), { code: 'BW_RESTART_NEEDED' });
});

t.test('a fake stays behind the new advice, and an override stays as it is', async (t) => {
  const fakes = { users: { find: () => 'fake' } };
  const front = (names) =>
    `<bean id="users" class="ProxyFactoryBean" p:interceptorNames="${names}"><property name="target"><bean class="Users"/></property></bean>`;
  for (const body of [(name) => USERS + advise([name, ALL]), front]) {
    const { ctx, edit } = await running(tag('a') + body('a'), { fakes, strict: true });
    const users = ctx.getBean('users');
    t.strictSame(await ctx.reload(), { changed: [] });
    await edit(tag('b') + body('b'));
    t.equal(users.find(), 'b(fake)');
  }

  const overrides = { other: new Users(), a: { invoke: (call) => `${call.proceed()}!` }, absent: {} };
  const beans = `${USERS}<bean id="other" class="Users"/><bean id="holder" class="Users" p:calls-ref="absent"/>`;
  const { ctx, edit } = await running(beans + tag('a') + advise(['a', ALL]), { overrides });
  t.strictSame(await ctx.reload(), { changed: [] });
  await edit(beans + tag('a', 'renamed') + tag('b') + advise(['b', `${ALL} or bean(other)`], ['a', ALL]));
  t.equal(ctx.getBean('users').find(), 'b(find!)');
  t.equal(ctx.getBean('other'), overrides.other);
});

t.test('a bean with a custom target source keeps that, and takes new advice', async (t) => {
  class EachCall {
    getTargetSource(type) {
      return type === Users ? new PrototypeTargetSource() : undefined;
    }
  }
  const advisor = (name) =>
    `${tag(name)}<bean class="NameMatchMethodPointcutAdvisor" p:advice-ref="${name}" p:mappedName="find"/>`;
  for (const [sources, calls] of Object.entries({ LazyInitTargetSourceCreator: 4, EachCall: 0 })) {
    const beans = `<bean id="users" class="Users" lazy-init="true"/><bean id="later" class="Users" lazy-init="true"/>${creator(sources)}`;
    const { ctx, edit } = await running(beans, { strict: true }, { EachCall });
    const users = ctx.getBean('users');
    t.equal(users.find(), 'find');
    for (const name of ['a', 'b']) {
      await edit(beans + advisor(name));
      t.strictSame([users.find(), ctx.getBean('later').find()], [`${name}(find)`, `${name}(find)`]);
    }
    await edit(beans);
    t.strictSame([users.find(), users.calls], ['find', calls]);
  }
});

t.test('a reload warns of what it brings, and under strict refuses that', async (t) => {
  class Slow {
    async invoke(call) {
      return call.proceed();
    }
  }
  const faults = {
    BW_ADVICE_REPEATED: advise(['a', FIND]),
    BW_NOTHING_MATCHED: advise(['a', 'execution(* fnid(..))']),
    BW_ASYNC_ADVICE: `<bean id="slow" class="Slow"/>${advise(['slow', ALL])}`,
  };
  for (const way of ['class="Users"', 'class="Factory" factory-method="make"']) {
    const good = `<bean id="users" ${way}/>${tag('a')}${advise(['a', ALL])}`;
    for (const [code, fault] of Object.entries(faults)) {
      const lax = await running(good, {}, { Slow, Factory });
      await lax.ctx.reload();
      t.strictSame(codesOf(lax.ctx.warnings), [], way);
      await lax.edit(good + fault);
      t.strictSame(codesOf(lax.ctx.warnings), [code], way);
      const { ctx, edit } = await running(good, { strict: true }, { Slow, Factory });
      t.equal((await failureOf(edit(good + fault))).code, code, way);
      t.equal(ctx.getBean('users').find(), 'a(find)');
      t.strictSame(await edit(good), { changed: [] });
    }
  }
});

t.test('a warning is given once for as long as its cause stays', async (t) => {
  const good = USERS + tag('a') + advise(['a', ALL]);
  const typo = advise(['a', 'execution(* fnid(..))']);
  const { ctx, edit } = await running(good + typo);
  const counts = [];
  for (const body of [good + typo, `\n${good}\n${typo}`, `${good}${typo}\n${typo}`, good, good + typo]) {
    await edit(body);
    counts.push(ctx.warnings.length);
  }
  t.strictSame(counts, [1, 1, 2, 2, 3]);
});

t.test('advice that would run twice is found on the real beans, wherever they are', async (t) => {
  const made = (more) => `<bean class="Factory" factory-method="make" ${more}/>`;
  const front = (target) =>
    `<bean id="users" class="ProxyFactoryBean" p:interceptorNames="a"><property name="target">${target}</property></bean>`;
  const ways = {
    'a prototype': [made('id="users" scope="prototype"') + advise(['a', ALL]), advise(['a', FIND])],
    'a proxy bean': [front(made('')), advise(['a', ALL])],
    'its target': [made('id="target"') + front('<ref bean="target"/>'), advise(['a', 'bean(target)'])],
  };
  for (const [title, [beans, fault]] of Object.entries(ways)) {
    const reloadable = title === 'its target' ? 'bean(target)' : undefined;
    const { ctx, edit } = await running(tag('a') + beans, { reloadable }, { Factory });
    t.equal(ctx.getBean('users').find(), 'a(find)');
    await edit(`\n${tag('a')}\n${beans}${fault}`);
    t.strictSame(codesOf(ctx.warnings), ['BW_ADVICE_REPEATED'], title);
  }
});

t.test('a pointcut that only a real bean matches is not taken for idle by a reload', async (t) => {
  class Late {
    constructor() {
      Object.assign(this, { find: () => 'find' });
    }
  }
  for (const way of ['class="Factory" factory-method="make"', 'class="Late"']) {
    const beans = `<bean id="users" ${way}/>${tag('a')}${tag('b')}`;
    const { ctx, edit } = await running(beans + advise(['a', FIND]), { strict: true }, { Late, Factory });
    for (let count = 0; count < 3; count++) t.strictSame(await ctx.reload(), { changed: [] }, way);
    await edit(beans + advise(['b', 'execution(* fi*(..))']));
    await ctx.reload();
    t.strictSame([ctx.getBean('users').find(), ctx.warnings], ['b(find)', []], way);
  }
});

t.test('beans that have been made many times get the new advice, held or not', async (t) => {
  const listed = (names) =>
    `<bean id="target" class="Users" scope="prototype"/><bean id="users" class="ProxyFactoryBean" p:singleton="false" p:targetName="target" p:interceptorNames="${names}"/>`;
  const matched = (bean) => (names) => bean + advise(...names.map((name) => [name, FIND]));
  const ways = {
    'a prototype': matched('<bean id="users" class="Users" scope="prototype"/>'),
    'a request bean': matched('<bean id="users" class="Users" scope="request"/>'),
    'a scoped proxy': matched('<bean id="users" class="Users" scope="request"><aop:scoped-proxy/></bean>'),
    'a ProxyFactoryBean': listed,
  };
  for (const [title, body] of Object.entries(ways)) {
    const { ctx, edit } = await running(tag('a') + body(['a']), { strict: true });
    const held = [];
    const results = async () => {
      const found = new Set();
      const look = () => {
        held.push(ctx.getBean('users'));
        for (const users of held) found.add(users.find());
      };
      for (let count = 0; count < 20; count++) await ctx.runInScope('request', look);
      return [...found];
    };
    t.strictSame(await results(), ['a(find)'], title);
    await edit(tag('a') + tag('b') + body(['b', 'a']));
    t.strictSame(await results(), ['b(a(find))'], title);
    await ctx.reload();
    t.strictSame(await results(), ['b(a(find))'], title);
    await edit(tag('b', 'c') + body(['b']));
    t.strictSame(await results(), ['c(find)'], title);
    await failureOf(edit(tag('b', 'broken', 'init-method="start"') + body(['b'])));
    t.strictSame(await results(), ['c(find)'], title);
  }
});

t.test("a child context's bean inherits the chain that a reload gave its parent definition", async (t) => {
  const body = (names) =>
    `${USERS + tag('a') + tag('b')}<bean id="front" class="ProxyFactoryBean" p:target-ref="users" p:interceptorNames="${names}"/>`;
  const { ctx, edit } = await running(body('a'));
  await edit(body('b,a'));
  const child = await load('<bean id="heir" parent="front"/>', {}, { parent: ctx });
  t.equal(child.getBean('heir').find(), 'b(a(find))');
});
