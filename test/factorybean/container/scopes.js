import { inspect } from 'node:util';
import t from 'tap';
import { brief, load, logged, refusal, thrownBy, tick } from './support.js';

const CALLER =
  '<bean id="caller" class="Part" scope="request" init-method="open" destroy-method="shut"><aop:scoped-proxy/></bean>';

t.test('runInScope returns what its function does, and destroys the beans when that settles', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(CALLER, classes);
  const caller = ctx.getBean('caller');
  const use = () => caller.work(7);
  const fail = () => caller.fail();
  t.equal(ctx.runInScope('request', use), 7);
  t.type(
    thrownBy(() => ctx.runInScope('request', fail)),
    RangeError,
  );
  t.equal(await ctx.runInScope('request', () => tick().then(use)), 7);
  await t.rejects(
    ctx.runInScope('request', () => tick().then(fail)),
    RangeError,
  );
  t.strictSame(log, Array(4).fill(['open scopedTarget.caller', 'shut scopedTarget.caller']).flat());
});

t.test('outside its scope, or after it, a bean is refused, but looking at its proxy makes nothing', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(`${CALLER}<bean id="bare" class="Part" scope="request"/>`, classes);
  const caller = await ctx.getBeanAsync('caller');
  t.strictSame(
    [inspect(caller), JSON.stringify(caller), (await caller) === caller, log],
    ['[proxy of Part]', '{}', true, []],
  );
  const refused = { code: 'BW_SCOPE_NOT_ACTIVE', message: /runInScope\('request'/ };
  t.match(
    thrownBy(() => caller.work()),
    refused,
  );
  t.match(
    thrownBy(() => ctx.getBean('bare')),
    refused,
  );
  const [late] = ctx.runInScope('request', () => [tick().then(() => caller.work())]);
  await t.rejects(late, refused);
});

t.test('scopes of different names nest, and an unknown one is refused', async (t) => {
  const ctx = await load(
    '<bean class="CustomScopeConfigurer" p:scopes="job"/><bean id="job" class="Box" scope="job"/><bean id="tenant" class="Box" scope="tenant"/>',
    logged().classes,
    { scopes: ['tenant'] },
  );
  const both = () => ctx.runInScope('job', () => [ctx.getBean('tenant'), ctx.getBean('job'), ctx.getBean('job')]);
  t.equal(new Set(ctx.runInScope('tenant', () => [...both(), ...both()])).size, 3);
  t.match(
    thrownBy(() => ctx.runInScope('jbo', () => {})),
    { code: 'BW_UNKNOWN_SCOPE', message: "Did you mean 'job'?" },
  );
});

t.test('a request bean that a singleton would keep is an error at load', async (t) => {
  const error = await refusal(
    `<bean id="caller" class="Box" scope="request"/><bean id="helper" class="Box" scope="prototype" c:_0-ref="caller"/>
<bean id="service" class="Box" lazy-init="true" c:_0-ref="helper"/>`,
    logged().classes,
  );
  t.strictSame(brief(error.problems), [
    "BW_SCOPE_MISMATCH 2: Bean 'helper': The singleton 'service' would keep the first 'caller' that it got, whose scope is 'request' (service -> helper -> caller). / Give 'caller' an <aop:scoped-proxy/> (in YAML, scopedProxy: true).",
  ]);
});

t.test('a request bean that is kept behind a target source is one error', async (t) => {
  const held = `<bean id="caller" class="Box" scope="request"/><bean id="lazy" class="Box" lazy-init="true" c:_0-ref="caller"/>`;
  const sources = [
    '<bean class="LazyInitTargetSource" p:targetBeanName="lazy"/>',
    '<bean class="BeanNameAutoProxyCreator" p:beanNames="lazy"><property name="customTargetSourceCreators"><bean class="LazyInitTargetSourceCreator"/></property></bean>',
    '<bean id="each" class="Box" scope="prototype" c:_0-ref="lazy"/><bean class="PoolTargetSource" p:targetBeanName="each"/>',
  ];
  for (const source of sources) {
    const { problems } = await refusal(held + source, logged().classes);
    t.match(brief(problems), [/^BW_SCOPE_MISMATCH .*The singleton 'lazy' would keep the first 'caller'/]);
    t.equal(problems.length, 1, source);
  }
});

t.test('a failed destroy step rejects the scope, unless its work has failed too', async (t) => {
  const ctx = await load('<bean id="a" class="Part" scope="request" destroy-method="fail"/>', logged().classes);
  await t.rejects(
    ctx.runInScope('request', async () => ctx.getBean('a')),
    { code: 'BW_DESTROY_FAILED' },
  );
  await t.rejects(
    ctx.runInScope('request', async () => ctx.getBean('a').fail()),
    RangeError,
  );
  t.match(ctx.warnings, [{ code: 'BW_DESTROY_FAILED' }]);
});

const sourced = (
  source,
  target = 'scope="prototype"',
) => `<bean id="proxy" class="ProxyFactoryBean" p:targetSource-ref="source"/>
  <bean id="source" class="${source.replace(/( |$)/, '" p:targetBeanName="part" ')}/>
  <bean id="part" class="Part" ${target} destroy-method="shut" c:_0-ref="db"/><bean id="db" class="Part" destroy-method="shut"/>`;

t.test('a prototype target is destroyed when its call has settled', async (t) => {
  const { log, classes } = logged();
  const proxy = (await load(sourced('PrototypeTargetSource'), classes)).getBean('proxy');
  await proxy.start();
  t.type(
    thrownBy(() => proxy.fail()),
    RangeError,
  );
  t.strictSame(log, ['start part', 'started part', 'shut part', 'shut part']);
});

t.test('a lazy target that has to be waited for is made once, and outlives what holds its proxy', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="user" class="Part" destroy-method="shut" c:_0-ref="proxy"/>${sourced('LazyInitTargetSource', 'lazy-init="true" init-method="start"')}`,
    classes,
  );
  await Promise.all([ctx.getBean('proxy').stop(), ctx.getBean('proxy').stop()]);
  await ctx.close();
  t.strictSame(
    log.filter((line) => !line.startsWith('stop')),
    ['start part', 'started part', 'shut user', 'shut part', 'shut db'],
  );
});

t.test('each asynchronous flow, and each scope, has a target of its own', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(sourced('org.springframework.aop.target.ThreadLocalTargetSource'), classes);
  const proxy = ctx.getBean('proxy');
  const remember = async (value) => {
    await tick();
    proxy.value = value;
    await tick();
    return proxy.value;
  };
  t.strictSame(await Promise.all([1, 2, 3].map(remember)), [1, 2, 3]);
  t.strictSame(await Promise.all([4, 5].map((value) => ctx.runInScope('request', () => remember(value)))), [4, 5]);
  t.equal(log.length, 2);
  await ctx.close();
  t.strictSame(log.slice(2), ['shut part', 'shut part', 'shut part', 'shut db']);
});

t.test('a pool lends at most maxSize targets, and drains before what they depend on is closed', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(sourced('CommonsPool2TargetSource p:maxSize="2"'), classes);
  const [proxy, pool] = [ctx.getBean('proxy'), ctx.getBean('source')];
  t.equal(await proxy.work(1).then((value) => value + 1), 2, 'a synchronous method returns a promise');
  await t.rejects(proxy.fail(), RangeError);
  t.strictSame([pool.getActiveCount(), pool.getIdleCount()], [0, 1]);
  const calls = Array.from({ length: 6 }, () => proxy.start());
  await Promise.all([...calls, ctx.close()]);
  let running = 0;
  t.equal(Math.max(...log.map((line) => (running += { 'start part': 1, 'started part': -1 }[line] ?? 0))), 2);
  t.strictSame(log.slice(12), ['shut part', 'shut part', 'shut db']);
  await t.rejects(proxy.work(), { code: 'BW_CONTEXT_CLOSED' });
});

t.test('a pool refuses a call that would wait too long, and survives a target that cannot be made', async (t) => {
  for (const limit of ['p:maxWait="5"', 'p:blockWhenExhausted="false"']) {
    const ctx = await load(sourced(`PoolTargetSource p:maxSize="1" ${limit}`), logged().classes);
    let release;
    const holding = ctx.getBean('proxy').work(new Promise((resolve) => (release = resolve)));
    await t.rejects(ctx.getBean('proxy').work(), { code: 'BW_POOL_EXHAUSTED' }, limit);
    release();
    await Promise.all([holding, ctx.close()]);
  }
  const broken = await load(
    sourced('PoolTargetSource p:maxSize="1"', 'scope="prototype" init-method="fail"'),
    logged().classes,
  );
  for (const attempt of ['first', 'second'])
    await t.rejects(broken.getBean('proxy').work(), { code: 'BW_BEAN_CREATION' }, attempt);
});

t.test('a pool keeps no more idle targets than maxIdle', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(sourced('PoolTargetSource p:maxIdle="1"'), classes);
  await Promise.all([1, 2, 3].map(() => ctx.getBean('proxy').start()));
  t.strictSame([log.filter((line) => line === 'shut part').length, ctx.getBean('source').getIdleCount()], [2, 1]);
});

t.test("nothing that outlives a request may keep the request's bean", async (t) => {
  const { classes } = logged();
  const beans =
    '<bean id="caller" class="Spy" scope="request"/><bean id="part" class="Part" scope="prototype" c:_0-ref="caller"/>';
  for (const keeper of [
    '<bean class="PoolTargetSource" p:targetBeanName="part"/>',
    '<bean class="LazyInitTargetSource" p:targetBeanName="caller"/>',
    '<aop:config><aop:advisor advice-ref="caller" pointcut="bean(part)"/></aop:config>',
  ]) {
    t.equal((await refusal(beans + keeper, classes)).code, 'BW_SCOPE_MISMATCH', keeper);
  }
  const ctx = await load(`${beans}<bean id="job" class="Box" scope="job" c:_0-ref="caller"/>`, classes, {
    scopes: ['job'],
  });
  const within = (outer, inner) =>
    thrownBy(() => ctx.runInScope(outer, () => ctx.runInScope(inner, () => ctx.getBean('job'))))?.code;
  t.strictSame([within('job', 'request'), within('request', 'job')], ['BW_SCOPE_MISMATCH', undefined]);
});

t.test('in a scope, a bean is destroyed before one whose scoped proxy it holds', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `${CALLER}<bean id="user" class="Part" scope="request" destroy-method="shut" c:_0-ref="caller"/>`,
    classes,
  );
  ctx.runInScope('request', () => ctx.getBean('user').needs.work());
  t.strictSame(log.slice(1), ['shut user', 'shut scopedTarget.caller']);
});

t.test('closing stops a server before the beans of its requests go, and those before what they need', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="db" class="Part" destroy-method="shut"/><bean id="server" class="Part" destroy-method="stop"/>
     <bean id="caller" class="Part" scope="request" destroy-method="shut" c:_0-ref="db"/>`,
    classes,
  );
  ctx.runInScope('request', () => new Promise(() => ctx.getBean('caller')));
  await ctx.close();
  t.strictSame(log, ['stop server', 'stopped server', 'shut caller', 'shut db']);
});

t.test('a call that a pool has accepted may still start a lazy singleton, which is then destroyed too', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(sourced('PoolTargetSource'), classes, { attributes: 'default-lazy-init="true"' });
  const [answer] = await Promise.all([ctx.getBean('proxy').work(1), ctx.close()]);
  t.strictSame([answer, log], [1, ['shut part', 'shut db']]);
});

t.test('a scoped proxy shows its bean once that exists, and can be dumped in any way before', async (t) => {
  const ctx = await load(CALLER, logged().classes);
  const caller = ctx.getBean('caller');
  t.equal(inspect(caller, { customInspect: false }), 'Part {}');
  const shown = ctx.runInScope('request', () => ((caller.name = 'Ann'), [JSON.stringify(caller), inspect(caller)]));
  t.strictSame(shown, ['{"name":"Ann"}', "Part { name: 'Ann', needs: undefined }"]);
});
