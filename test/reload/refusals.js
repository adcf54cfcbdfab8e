import { defineInterface } from 'beanweave';
import t from 'tap';
import { brief, load } from '../factorybean/container/support.js';
import { advise, failureOf, running, tag, Users, USERS } from './support.js';

const ALL = 'bean(users)';
const LIFE = 'init-method="start" destroy-method="stop"';
const advised = (name) => tag('a', name, LIFE) + advise(['a', ALL]);

/** Each edit also changes the advice of `users`, which must not take effect. */
async function refuses(t, before, after, problems, prepare = () => {}) {
  const Marked = defineInterface('Marked', ['count']);
  const { ctx, edit, log } = await running(`${USERS + advised('old')}\n${before}`, {}, { Marked });
  await prepare(ctx);
  const [users, a] = [ctx.getBean('users'), ctx.getBean('a')];
  const error = await failureOf(edit(`${USERS + advised('new')}\n${after}`));
  t.match(brief(error.problems) ?? error, problems);
  t.equal(error.problems?.length, problems.length);
  t.strictSame([users.find(), ctx.getBean('a') === a], ['old(find)', true], 'nothing has changed');
  t.equal(log.includes('start new'), log.includes('stop new'), 'what it made is destroyed');
  t.notOk(log.includes('stop old'));
  t.match(await edit(`${USERS + advised('next')}\n${before}`), { changed: { length: 3 } }, 'the next one works');
}

const other = (more = '') => `<bean id="other" class="Users" ${more}/>`;

t.test('a bad file', async (t) => {
  await refuses(t, '', '<bean', [/^BW_SYNTAX 3/]);
  await refuses(t, '', advise(['absent', ALL]), [/^BW_UNKNOWN_BEAN 3/]);
});

t.test('new advice that fails to start', (t) =>
  refuses(t, '', tag('b', 'broken', LIFE) + advise(['b', ALL]), [
    /^BW_BEAN_CREATION 3: Bean 'b' failed in start\(\): cannot start/,
  ]),
);

t.test('a change to any other bean', async (t) => {
  await refuses(t, other(), other('p:calls="1"'), [
    /^BW_RESTART_NEEDED 3: Bean 'other' has changed. \/ That needs a restart/,
  ]);
  await refuses(t, other(), other('name="alias"'), [/^BW_RESTART_NEEDED 3: Bean 'other' has changed/]);
  await refuses(t, other(), '', [/^BW_RESTART_NEEDED 3: Bean 'other' has been removed/]);
  await refuses(t, '', other(), [/^BW_RESTART_NEEDED 3: Bean 'other' has been added/]);
  await refuses(t, '', '<context:annotation-config/>', [/^BW_RESTART_NEEDED undefined: Annotation config/]);
  const inner = (calls) =>
    `<bean id="base" abstract="true" class="Users" p:calls="${calls}"/><bean id="other" class="Users"><property name="x"><bean parent="base"/></property></bean>`;
  await refuses(t, inner(1), inner(2), [/^BW_RESTART_NEEDED 3: Bean 'other' has changed/]);
});

t.test("a change to a proxy bean's target or settings", async (t) => {
  const front = (more) => `${other()}${tag('b')}<bean id="front" class="ProxyFactoryBean" ${more}/>`;
  await refuses(t, front('p:interceptorNames="b,other"'), front('p:interceptorNames="b,users"'), [
    /'front' lists another target/,
  ]);
  await refuses(t, front('p:target-ref="other"'), front('p:target-ref="other" p:singleton="false"'), [
    /'front' has changed/,
  ]);
});

t.test('another listed target, where both have a field that is named like an advice method', async (t) => {
  class Page {
    before = 10;
    read() {}
  }
  const listing = (name) =>
    `${tag('b')}<bean id="one" class="Page"/><bean id="two" class="Page"/>` +
    `<bean id="front" class="ProxyFactoryBean" p:interceptorNames="b,${name}"/>`;
  const { edit } = await running(listing('one'), {}, { Page });
  t.match((await failureOf(edit(listing('two')))).message, /'front' lists another target/);
});

t.test('advice that an ordinary bean holds', async (t) => {
  const { edit } = await running(USERS + advised('old') + other('p:spy-ref="a"'));
  const error = await failureOf(edit(USERS + advised('new') + other('p:spy-ref="a"')));
  t.match(brief(error.problems), [/^BW_RESTART_NEEDED 2: Bean 'other' holds 'a', which has changed/]);
});

t.test('a frozen proxy', (t) => {
  const front = (names) =>
    `${other() + tag('b')}<bean id="front" class="ProxyFactoryBean" p:target-ref="other" p:frozen="true" p:interceptorNames="${names}"/>`;
  return refuses(t, front(''), front('b'), [/^BW_FROZEN 3: Bean 'front' has a frozen proxy/], (ctx) =>
    ctx.getBean('front'),
  );
});

t.test('a bean that has no proxy, whether it is a singleton, an inner bean or a prototype', async (t) => {
  const gain = tag('b') + advise(['b', 'execution(* Users.count(..))']);
  const problem =
    /^BW_RESTART_NEEDED 3: .* 'other' has no proxy, so it cannot gain the advice of 'b'.*reloadable: 'bean\(other\)'/;
  await refuses(t, other(), other() + gain, [problem]);
  const holder = '<util:list id="other"><bean class="Users"/></util:list>';
  await refuses(t, holder, holder + gain, [problem]);
  const prototype = other('scope="prototype"');
  await refuses(t, prototype, prototype + gain, [problem], (ctx) => ctx.getBean('other'));
});

t.test('an introduction that a proxy was not made with', (t) => {
  const parents = '<aop:declare-parents types-matching="Users" implement-interface="Marked" default-impl="Users"/>';
  return refuses(t, '', `<aop:config><aop:aspect>${parents}</aop:aspect></aop:config>`, [
    /'users' would gain or lose an introduction/,
  ]);
});

t.test('under strict, a warning', async (t) => {
  const { ctx, edit } = await running(USERS + advised('old'), { strict: true });
  await t.rejects(edit(USERS + advised('new') + advise(['a', 'execution(* nothing(..))'])), {
    code: 'BW_NOTHING_MATCHED',
  });
  t.equal(ctx.getBean('users').find(), 'old(find)');
});

t.test('advice that an open child context may use', async (t) => {
  const { ctx, edit } = await running(USERS + advised('old'));
  const child = await load(
    '<bean id="front" class="ProxyFactoryBean" p:target-ref="users" p:interceptorNames="a"/>',
    { Users },
    { parent: ctx },
  );
  await t.rejects(edit(USERS + advised('new')), { code: 'BW_RESTART_NEEDED', message: /child context/ });
  await child.close();
  await edit(USERS + advised('new'));
  t.equal(ctx.getBean('users').find(), 'new(find)');
});

t.test('a context that is closed, or that closes meanwhile', async (t) => {
  const { ctx, edit, log } = await running(USERS + advised('old'));
  const reloading = failureOf(edit(USERS + advised('new')));
  await new Promise(setImmediate);
  await ctx.close();
  t.match(await reloading, { code: 'BW_CONTEXT_CLOSED' });
  t.equal(log.includes('start new'), log.includes('stop new'));
  await t.rejects(ctx.reload(), { code: 'BW_CONTEXT_CLOSED' });
});
