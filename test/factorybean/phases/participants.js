import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotate, defineInterface, loadContext, readConfig } from 'beanweave';
import { Bean, Configuration } from 'beanweave/decorators';
import t from 'tap';
import { bean, errorOf } from '../../support/beans.js';
import { project, xml } from '../../support/project.js';
import { brief, load as loadFile, logged, refusal } from '../container/support.js';
import { parts } from './support.js';

const adviceFor = (say) => bean({ invoke: (call) => (say(`advice ${call.method.name}`), call.proceed()) });

t.test('a bean takes part by its definition or by its methods, and otherwise is left alone', async (t) => {
  const { load, steps, moves } = parts(t);
  const smart = (name) => ({ ...steps(name), getPhase: () => 1 });
  const beans = {
    stopwatch: bean(steps('stopwatch')),
    theirs: { export: smart('export') },
    refused: bean(smart('refused'), { lifecycle: false }),
    prototype: bean(smart('prototype'), { scope: 'prototype' }),
    overridden: bean(smart('overridden'), { lifecycle: true }),
    faked: bean(smart('faked'), { lifecycle: true }),
    user: bean({}, { properties: { it: { ref: 'prototype' } } }),
    smart: bean(smart('smart')),
    lazy: bean({ ...steps('lazy'), isAutoStartup: () => true }, { lazyInit: true }),
    asked: { export: smart('asked'), lifecycle: { phase: 2 } },
    template: { abstract: true, lifecycle: { phase: 3 } },
    child: bean(steps('child'), { parent: 'template' }),
    stopOnly: bean({ drain: steps('stopOnly').stop }, { lifecycle: { stop: 'drain', phase: 4 } }),
  };
  const ctx = await load({ beans }, { overrides: { overridden: smart('override') }, fakes: { faked: smart('fake') } });
  t.strictSame(moves(), ['start smart', 'start asked', 'start child', 'start lazy']);
  await ctx.stop();
  t.strictSame(moves().slice(4), ['stop lazy', 'stop stopOnly', 'stop child', 'stop asked', 'stop smart']);
});

t.test('an inner bean takes part, before its owner and after what that needs', async (t) => {
  const { load, part, moves } = parts(t);
  const owner = part(
    'owner',
    1,
    {},
    { properties: { inner: part('inner', 5, {}, { properties: { db: { ref: 'db' } } }) } },
  );
  const lazy = bean({}, { lazyInit: true, properties: { all: [part('of lazy', 10)] } });
  await (await load({ beans: { owner, db: part('db', 9), lazy } })).close();
  t.strictSame(moves().slice(0, 4), ['start db', 'start inner', 'start owner', 'start of lazy']);
  t.strictSame(moves().slice(4), ['stop of lazy', 'stop owner', 'stop inner', 'stop db']);
});

t.test("a FactoryBean's lifecycle is its own, or else its product's", async (t) => {
  const { load, steps, moves } = parts(t);
  const factory = (name, own) =>
    bean({ getObject: () => steps(name), getObjectType: () => undefined, ...own }, { lifecycle: true });
  await load({ beans: { a: factory('product'), b: factory('unasked', steps('factory')) } });
  t.strictSame(moves(), ['start product', 'start factory']);
});

t.test('a bean behind a proxy starts and stops once, through the advice that can reach it', async (t) => {
  const proxyOf = (target, more) => ({
    class: 'ProxyFactoryBean',
    properties: { target, interceptorNames: ['advice'], ...more },
  });
  const Hiding = defineInterface('phases.Hiding', { methods: ['getPhase'] });
  const advised = ['advice start', 'start a', 'advice stop', 'stop a'];
  const cases = {
    'an auto-proxy': [(a) => ({ a }), advised, { aop: { advisors: [{ adviceRef: 'advice', pointcut: 'bean(a)' }] } }],
    'a proxy bean': [(a) => ({ a, proxy: proxyOf({ ref: 'a' }) }), advised],
    'an inner target': [(a) => ({ proxy: proxyOf(a) }), advised],
    'a lifecycle on the proxy bean': [(a) => ({ a, proxy: { ...proxyOf({ ref: 'a' }), lifecycle: true } }), advised],
    'an interface that hides them': [
      (a) => ({ a, proxy: proxyOf({ ref: 'a' }, { proxyInterfaces: [Hiding] }) }),
      ['start a', 'stop a'],
    ],
    'a second name': [(a) => ({ a, same: { factoryBean: 'a', factoryMethod: 'self' } }), ['start a', 'stop a']],
  };
  for (const [title, [beansFor, expected, more]] of Object.entries(cases)) {
    const { load, steps, say, log } = parts(t);
    const a = bean({
      ...steps('a'),
      getPhase: () => 1,
      self() {
        return this;
      },
    });
    await (await load({ beans: { ...beansFor(a), advice: adviceFor(say) }, ...more })).close();
    t.strictSame(log, expected, title);
  }
});

t.test('a method that is also the init or the destroy method runs once for each start and stop', async (t) => {
  const { load, part, log } = parts(t);
  const beans = { a: part('a', 1, {}, { initMethod: 'start', destroyMethod: 'stop' }) };
  const ctx = await load({ beans });
  for (const step of ['stop', 'start', 'stop', 'close']) await ctx[step]();
  t.strictSame(log.splice(0), ['start a', 'stop a', 'start a', 'stop a']);
  await (await load({ beans: { a: part('a', 1, {}, { destroyMethod: 'stop' }) } }, { autoStart: false })).close();
  t.strictSame(log, ['stop a'], 'it is still the destroy method of a bean that never started');
});

t.test('XML, placeholders and Bean() say the same', async (t) => {
  const { log, classes } = logged();
  const body = `<bean id="a" class="Part"><lifecycle/></bean>
    <bean id="b" class="Part"><lifecycle start="open" stop="\${stop}" phase="\${phase}"/></bean>
    <bean id="c" class="Part"><lifecycle enabled="false"/></bean>`;
  const ctx = await loadFile(body, classes, { properties: { stop: 'shut', phase: -1 } });
  await ctx.close();
  t.strictSame(log.splice(0), ['open b', 'start a', 'started a', 'stop a', 'stopped a', 'shut b']);
  const { beans } = await readConfig(join(ctx.folder, 'aop.xml'));
  t.same(
    Object.values(beans).map(({ lifecycle }) => lifecycle),
    [true, { start: 'open', stop: '${stop}', phase: '${phase}' }, false],
  );

  class Config {
    b() {
      return new classes.Part();
    }
  }
  annotate(Config, Configuration());
  annotate(Config, 'b', Bean({ lifecycle: { start: 'open', stop: 'shut', phase: 1 } }));
  await (await loadContext(Config)).close();
  t.strictSame(log, ['open b', 'shut b']);
  t.throws(() => Bean({ lifecycle: { strat: 'open' } }), { code: 'BW_INVALID_ARGUMENT', message: /'start'/ });
});

t.test('mistakes come together, before any bean is made', async (t) => {
  const { log, classes } = logged();
  const { problems } = await refusal(
    `<bean id="a" class="Part" init-method="open"><lifecycle start="opne"/></bean>
    <bean id="b" class="Box"><lifecycle/></bean>
    <bean id="c" class="Part" scope="request"><lifecycle/></bean>
    <bean id="d" class="Box" scope="prototype"><constructor-arg><bean class="Part"><lifecycle/></bean></constructor-arg></bean>
    <bean id="e" class="Part"><lifecycle phase="\${late:soon}"/></bean>`,
    classes,
  );
  t.match(brief(problems), [
    "BW_UNKNOWN_METHOD 2: Bean 'a' has the start method 'opne', but there is no such method. / Did you mean 'open'?",
    "BW_UNKNOWN_METHOD 3: Bean 'b' has a 'lifecycle', but neither start() nor stop().",
    "BW_SCOPE_MISMATCH 4: Bean 'c' has a 'lifecycle', which only a singleton",
    "BW_SCOPE_MISMATCH 5: An inner bean of 'd'",
    'BW_INVALID_VALUE 6',
  ]);
  t.strictSame([problems.length, log], [5, []]);
  const odd = bean({ start() {}, stop() {}, getPhase: () => 'soon' });
  t.equal((await errorOf(() => loadContext({ beans: { odd } }))).code, 'BW_INVALID_VALUE');
  t.equal((await errorOf(() => loadContext({}, { autoStart: 'no' }))).code, 'BW_INVALID_ARGUMENT');
});

t.test('a load that strict refuses starts nothing', async (t) => {
  const { load, part, moves } = parts(t);
  const made = { factoryBean: 'maker', factoryMethod: 'make' };
  const beans = { a: part('a', 1), maker: bean({ make: () => ({}) }), made, advice: adviceFor(() => {}) };
  const aop = { advisors: [{ adviceRef: 'advice', pointcut: 'execution(* nothing(..))' }] };
  t.equal((await errorOf(() => load({ beans, aop }, { strict: true }))).code, 'BW_NOTHING_MATCHED');
  t.strictSame(moves(), []);
});

t.test('a reload keeps a running bean, and refuses to replace advice that has a lifecycle', async (t) => {
  const { log, classes } = logged();
  class Meter extends classes.Part {
    invoke(call) {
      return call.proceed();
    }
  }
  const bodyWith = (meter, spy) =>
    xml(`<bean id="a" class="Part"><lifecycle start="open" stop="shut"/></bean>
    <bean id="meter" class="Meter" p:needs="${meter}"><lifecycle start="open" stop="shut"/></bean>
    <bean id="spy" class="Spy" p:label="${spy}"/>
    <aop:config><aop:advisor advice-ref="meter" pointcut="bean(a)"/><aop:advisor advice-ref="spy" pointcut="bean(a)"/></aop:config>`);
  const file = join(project({ 'app.xml': bodyWith(1, 'old') }), 'app.xml');
  const ctx = await loadContext(file, { classes: { ...classes, Meter } });
  writeFileSync(file, bodyWith(2, 'old'));
  t.match(await errorOf(() => ctx.reload()), { code: 'BW_RESTART_NEEDED', message: /'meter' has a lifecycle/ });
  writeFileSync(file, bodyWith(1, 'new'));
  await ctx.reload();
  log.length = 0;
  await ctx.close();
  t.strictSame(log, ['new shut', 'shut a', 'shut meter']);
});
