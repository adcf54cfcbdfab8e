import { annotate, defineInterface, getAdvised, isAopProxy } from 'beanweave';
import { Around, Aspect } from 'beanweave/decorators';
import t from 'tap';
import { brief } from '../factorybean/container/support.js';
import { writeFiles } from '../support/project.js';
import { advise, running, tag, Users, USERS } from './support.js';

const ALL = 'bean(users)';
const FIND = 'execution(* find(..))';
const proxyOf = (names, more = 'p:target-ref="users"') =>
  `<bean id="front" class="ProxyFactoryBean" ${more} p:interceptorNames="${names}"/>`;

t.test('held proxies and detached methods get the new chain, and what did not change is kept', async (t) => {
  const { ctx, edit } = await running(USERS + tag('a') + advise(['a', ALL]));
  const [users, a] = [ctx.getBean('users'), ctx.getBean('a')];
  const { find } = users;
  t.equal(find(), 'a(find)');
  const summary = await edit(USERS + tag('b') + tag('a') + advise(['b', FIND], ['a', ALL]));
  t.strictSame(summary, { changed: [{ bean: 'users', method: 'find', before: ['a'], after: ['b', 'a'] }] });
  t.strictSame([find(), users.find(), users.count()], ['b(a(find))', 'b(a(find))', 'a(count)']);
  t.equal(users.find, find);
  t.equal(users.calls, 3);
  t.equal(ctx.getBean('users'), users);
  t.equal(ctx.getBean('a'), a);
  t.match(ctx.explain('users', 'find').methods[0].chain, [{ name: 'b' }, { name: 'a' }]);

  await edit(USERS);
  t.equal(find(), 'find');
  t.notOk(ctx.containsBean('a'));
  await edit(USERS + tag('a') + advise(['a', FIND]));
  t.equal(find(), 'a(find)');
  t.strictSame(ctx.warnings, []);
});

t.test('files that say the same change nothing, but places follow them', async (t) => {
  const body = USERS + tag('a') + advise(['a', ALL]);
  const { ctx, edit } = await running(body);
  const advisors = getAdvised(ctx.getBean('users')).getAdvisors();
  t.strictSame(await edit(`\n\n${body}`), { changed: [] });
  t.equal(getAdvised(ctx.getBean('users')).getAdvisors()[0], advisors[0]);
  t.match(ctx.explain('users', 'find').methods[0].chain[0].declaredAt, /aop\.xml:4:/);
});

t.test("an advice bean's properties change, also through a properties file or a parent", async (t) => {
  const body = (name) =>
    `<context:property-placeholder location="a.properties"/>${USERS}${tag('a', '${name}')}
     <bean id="base" abstract="true" class="Tag" p:name="${name}"/><bean id="b" parent="base"/>${advise(['a', FIND], ['b', FIND])}`;
  const { ctx, edit } = await running(body('x'), { files: { 'a.properties': 'name=one' } });
  writeFiles(ctx.folder, { 'a.properties': 'name=two' });
  t.match(await edit(body('y')), { changed: [{ method: 'find', before: ['a', 'b'], after: ['a', 'b'] }] });
  t.equal(ctx.getBean('users').find(), 'two(y(find))');
});

t.test('interceptorNames, and what their globals match', async (t) => {
  const beans = USERS + tag('a') + tag('b') + tag('traceOne', '1');
  const { ctx, edit } = await running(beans + proxyOf('a,trace*'));
  const front = ctx.getBean('front');
  await edit(beans + proxyOf('trace*,b,a'));
  t.equal(front.find(), '1(b(a(find)))');
  await edit(beans + tag('traceTwo', '2') + proxyOf('trace*,b,a'));
  t.equal(front.find(), '1(2(b(a(find))))');
  t.strictSame(ctx.getBean('&front').interceptorNames, ['trace*', 'b', 'a']);
});

t.test('interceptorNames that end with the target, that are a list bean, or that are in an inner bean', async (t) => {
  const body = (names) =>
    `${USERS + tag('a') + tag('b') + proxyOf(`${names},users`, '')}
     <util:list id="names"><value>${names}</value></util:list>
     <bean id="listed" class="ProxyFactoryBean" p:target-ref="users" p:interceptorNames-ref="names"/>
     <bean id="holder" class="Users"><property name="inner">${proxyOf(names)}</property></bean>`;
  const { ctx, edit } = await running(body('a'));
  const proxies = [ctx.getBean('front'), ctx.getBean('listed'), ctx.getBean('holder').inner];
  await edit(body('b'));
  t.strictSame(
    proxies.map((proxy) => proxy.find()),
    ['b(find)', 'b(find)', 'b(find)'],
  );
});

t.test('beans that have not been made are in the summary, and get the new advice when they are', async (t) => {
  const beans = `${USERS}<bean id="late" class="Users" lazy-init="true"/>${tag('a')}${tag('b')}`;
  const { ctx, edit } = await running(beans + proxyOf('a'));
  const { changed } = await edit(beans + proxyOf('b') + advise(['a', `bean(late) and ${FIND}`]));
  t.strictSame(
    changed.filter(({ method }) => method === 'find'),
    [
      { bean: 'late', method: 'find', before: [], after: ['a'] },
      { bean: 'front', method: 'find', before: ['a'], after: ['b'] },
    ],
  );
  t.strictSame([ctx.getBean('front').find(), ctx.getBean('late').find()], ['b(find)', 'a(find)']);
});

t.test('prototype proxies that are held follow, even through reloads that they sleep through', async (t) => {
  const beans = `<bean id="users" class="Users" scope="prototype"/>${tag('a')}${tag('b')}${tag('c')}`;
  const body = (listed, auto) =>
    beans + proxyOf(listed, 'p:targetName="users" p:singleton="false"') + advise([auto, ALL]);
  const { ctx, edit } = await running(body('a', 'a'));
  const many = (name) => Array.from({ length: 5 }, () => ctx.getBean(name));
  const [fronts, plain] = [many('front'), many('users')];
  const detached = fronts.map(({ find }) => find);
  await edit(body('b', 'c'));
  t.equal(detached[4](), 'b(c(find))');
  await edit(body('c', 'b'));
  t.strictSame(
    new Set([...detached.map((find) => find()), ...many('front').map((each) => each.find())]),
    new Set(['c(b(find))']),
  );
  t.strictSame(new Set([...plain, ...many('users')].map((each) => each.count())), new Set(['b(count)']));
  t.strictSame(
    fronts.map(({ calls }) => calls),
    [1, 1, 1, 1, 2],
  );
});

t.test('prototype advice and introductions keep the state that they have for each proxy', async (t) => {
  const Counter = defineInterface('Counter', ['next']);
  class Counting {
    value = 0;
    next() {
      return ++this.value;
    }
  }
  const body = (names, more = '') =>
    `${USERS + tag('own', 'own', 'scope="prototype"') + tag('b') + proxyOf(names, 'p:target-ref="users" p:singleton="false" p:proxyTargetClass="true"')}
     <aop:config><aop:aspect ref="b"><aop:declare-parents types-matching="Users" implement-interface="Counter" default-impl="Counting"/>${more}</aop:aspect></aop:config>`;
  const { ctx, edit } = await running(body('own'), {}, { Counter, Counting });
  const fronts = [ctx.getBean('front'), ctx.getBean('front')];
  const ownOf = (front) => getAdvised(front).getAdvisors().at(-1).advice;
  const own = fronts.map(ownOf);
  ctx.getBean('users').next();
  await edit(body('b,own', `<aop:around method="around" pointcut="${ALL} and ${FIND}"/>`));
  t.ok(fronts.every((front, at) => ownOf(front) === own[at]));
  t.equal(fronts[1].find(), 'b(own(b(find)))');
  t.equal(ctx.getBean('users').next(), 2);
});

t.test('aspects follow their named pointcuts, and decorated ones come and go', async (t) => {
  class Shout {
    loud(call) {
      return call.proceed().toUpperCase();
    }
  }
  annotate(Shout, Aspect());
  annotate(Shout, 'loud', Around('execution(* count(..))'));
  const body = (expression) =>
    `${USERS + tag('a')}<aop:config><aop:pointcut id="here" expression="${expression}"/>
     <aop:aspect ref="a"><aop:around method="around" pointcut-ref="here"/></aop:aspect></aop:config>`;
  const { ctx, edit } = await running(body(FIND), {}, { Shout });
  const users = ctx.getBean('users');
  await edit(`${body('execution(* count(..))')}<bean class="Shout"/><aop:aspectj-autoproxy/>`);
  t.strictSame([users.find(), users.count()], ['find', 'a(COUNT)']);
  await edit(body(FIND));
  t.strictSame([users.find(), users.count()], ['a(find)', 'count']);
});

t.test('reloadable gives a proxy from the start, which takes the advice of any creator', async (t) => {
  const { ctx, edit } = await running(`${USERS}<bean id="other" class="Users"/>`, { reloadable: ALL });
  const users = ctx.getBean('users');
  t.strictSame([isAopProxy(users), isAopProxy(ctx.getBean('other')), users.find()], [true, false, 'find']);
  await edit(
    `${USERS}<bean id="other" class="Users"/>${tag('a') + tag('b') + advise(['a', ALL])}
     <bean class="BeanNameAutoProxyCreator" p:beanNames="users" p:interceptorNames="b"/>`,
  );
  t.equal(users.find(), 'b(a(find))');
  t.ok(users instanceof Users);
});

t.test('reloadable adds no second proxy, and applies no advisor bean by itself', async (t) => {
  const advisor = '<bean id="adv" class="DefaultPointcutAdvisor" p:advice-ref="a"/>';
  const options = { reloadable: 'bean(*)' };
  const idle = await running(USERS + tag('a') + advisor, options);
  t.equal(idle.ctx.getBean('users').find(), 'find');
  const { ctx } = await running(`${USERS + tag('a') + advisor}<bean class="DefaultAdvisorAutoProxyCreator"/>`, options);
  t.equal(ctx.getBean('users').find(), 'a(find)');
  t.notOk(isAopProxy(getAdvised(ctx.getBean('users')).getTargetSource().getTarget()));
});

t.test("a proxy bean's product gains the advice of a pointcut, and keeps what a program has added", async (t) => {
  const beans = USERS + tag('a') + tag('b');
  const { ctx, edit } = await running(beans + proxyOf('a'));
  const front = ctx.getBean('front');
  let heard = 0;
  getAdvised(front).addAdvice({ invoke: (call) => `mine(${call.proceed()})` });
  getAdvised(front).addListener({ adviceChanged: () => heard++ });
  await edit(beans + proxyOf('a') + advise(['b', 'bean(front)']));
  t.strictSame([front.find(), heard], ['b(a(mine(find)))', 1]);
});

t.test('a scoped bean gets new advice in later scopes, with a warning if an open one has it', async (t) => {
  const beans = `<bean id="users" class="Users" scope="request"><aop:scoped-proxy/></bean>${tag('a')}`;
  const { ctx, edit } = await running(beans);
  const users = ctx.getBean('users');
  await ctx.runInScope('request', async () => {
    users.find();
    await edit(beans + advise(['a', ALL]));
  });
  t.match(brief(ctx.warnings), [/^BW_ADVICE_MISSED 2: Bean 'users' gets the advice of 'a' only in the scopes/]);
  await ctx.runInScope('request', async () => {
    t.equal(users.find(), 'a(find)');
    await edit(beans);
    t.strictSame([users.find(), users.calls], ['find', 2]);
  });
});

t.test('a bean that advice depends on goes on without it', async (t) => {
  class Audit {
    constructor(store) {
      this.store = store;
    }
    before() {
      this.store.count();
    }
  }
  const body = (name) =>
    `${USERS}<bean id="store" class="Users"/><bean id="audit" class="Audit" c:_0-ref="store"/>${tag('a', name)}
     ${advise(['audit', 'execution(* Users.*(..))'], ['a', 'bean(store)'])}`;
  const { ctx, edit } = await running(body('x'), {}, { Audit });
  await edit(body('y'));
  t.strictSame([ctx.getBean('users').find(), ctx.getBean('store').find()], ['find', 'y(find)']);
});

t.test('overlapping reloads take turns, and one that fails does not stop the next', async (t) => {
  const body = (name) => USERS + tag('a', name, 'init-method="start" destroy-method="stop"') + advise(['a', ALL]);
  const { ctx, log, edit, save } = await running(body('1'));
  save(body('2'));
  const summaries = await Promise.all([ctx.reload(), ctx.reload(), ctx.reload()]);
  t.strictSame(
    summaries.map(({ changed }) => changed.length),
    [3, 0, 0],
  );
  await t.rejects(edit(body('broken')));
  await edit(body('3'));
  t.strictSame(log, ['start 1', 'start 2', 'stop 1', 'start 3', 'stop 2']);
});
