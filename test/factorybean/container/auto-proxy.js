import { annotate, defineInterface, ExposeInvocationInterceptor, getAdvised, isAopProxy } from 'beanweave';
import { Aspect, Autowired, Before, DeclareParents, Order } from 'beanweave/decorators';
import t from 'tap';
import { brief, load, logged, refusal, tick } from './support.js';

const advise = (pointcut, advice = 'spy') =>
  `<aop:config><aop:advisor advice-ref="${advice}" pointcut="${pointcut}"/></aop:config>`;

t.test('a service that merely looks like advice is advised, and what is used as advice is not', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="spy" class="Spy"/><bean id="service" class="Spy"/><bean id="globalSpy" class="Spy"/><bean id="box" class="Box"/>
     <bean id="proxy" class="ProxyFactoryBean" p:interceptorNames="global*,box"/><util:list id="list"/>${advise('execution(* *(..))')}`,
    classes,
  );
  t.strictSame(
    ['spy', 'service', 'globalSpy', 'box', 'list'].filter((name) => isAopProxy(ctx.getBean(name))),
    ['service'],
  );
  t.strictSame([log, ctx.warnings], [[], []]);
});

t.test('finding advisors starts no bean, and a pointcut that matches nothing gets a warning', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="lazy" class="Part" init-method="open"/><bean id="spy" class="Spy" depends-on="lazy"/><bean class="Box" lazy-init="false"/>
     ${advise('bean(lazy2)')}<aop:config><aop:aspect ref="lazy"><aop:before method="work" pointcut="bean(other)"/></aop:aspect></aop:config>`,
    classes,
    { attributes: 'default-lazy-init="true"' },
  );
  t.strictSame(log, []);
  t.match(brief(ctx.warnings), [
    /^BW_NOTHING_MATCHED 3: .* \/ bean\(lazy2\)/,
    /^BW_NOTHING_MATCHED 3: .* \/ bean\(other\)/,
  ]);
});

t.test("a pointcut that names a lazy factory's product gets no warning", async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="spy" class="Spy"/><bean id="made" class="Maker" factory-method="make" lazy-init="true"/>${advise('execution(* work(..)) and bean(made)')}`,
    {
      ...classes,
      Maker: { make: () => new classes.Part() },
    },
  );
  ctx.getBean('made').work();
  t.strictSame([log, ctx.warnings], [['spy work'], []]);
});

t.test('a bean that an aspect depends on has its advice, in any order of declaration', async (t) => {
  const beans = [
    '<bean id="audit" class="Part" c:_0-ref="service"/>',
    '<bean id="service" class="Part" c:_0-ref="repo"/>',
    '<bean id="repo" class="Part"/>',
    '<bean id="other" class="Part"/>',
  ];
  const aspect =
    '<aop:config><aop:aspect ref="audit"><aop:before method="open" pointcut="execution(* work(..))"/></aop:aspect></aop:config>';
  for (const first of beans.keys()) {
    const { log, classes } = logged();
    const ctx = await load([...beans.slice(first), ...beans.slice(0, first), aspect].join(''), classes);
    t.strictSame(
      ['audit', 'service', 'repo', 'other'].filter((name) => isAopProxy(ctx.getBean(name))),
      ['service', 'repo', 'other'],
    );
    ctx.getBean('audit').needs.needs.work();
    t.strictSame([log, ctx.warnings], [['open audit'], []]);
  }
});

t.test('what an advisor bean depends on misses it with a warning, and what an aspect autowires does not', async (t) => {
  const { classes } = logged();
  const advisor = await load(
    `<bean id="repo" class="Part"/><bean id="spy" class="Spy" p:repo-ref="repo"/><bean id="other" class="Part"/>
     <bean class="NameMatchMethodPointcutAdvisor" p:advice-ref="spy" p:mappedName="work"/><bean class="DefaultAdvisorAutoProxyCreator"/>`,
    classes,
  );
  t.match(
    [advisor.warnings, isAopProxy(advisor.getBean('other'))],
    [[{ code: 'BW_ADVICE_MISSED', bean: 'repo' }], true],
  );
  class Audit {
    note() {}
  }
  annotate(Audit, Aspect());
  annotate(Audit, 'service', Autowired());
  annotate(Audit, 'note', Before('bean(repo)'));
  const autowired = await load(
    '<context:annotation-config/><aop:aspectj-autoproxy/><bean id="service" class="Part" c:_0-ref="repo"/><bean id="repo" class="Part"/><bean class="Audit"/>',
    { ...classes, Audit },
  );
  t.strictSame([autowired.warnings, isAopProxy(autowired.getBean('repo'))], [[], true]);
});

t.test('after advice is limited to a class of error or value, and may be an instance field', async (t) => {
  const seen = [];
  class Watch {
    note = (outcome) => seen.push(outcome.constructor.name);
  }
  const ctx = await load(
    `beans: { part: { class: Part }, watch: { class: Watch } }
aop:
  aspects:
    - ref: watch
      advice:
        - { afterReturning: note, returning: outcome, type: Date, pointcut: bean(part) }
        - { afterThrowing: note, throwing: outcome, type: TypeError, pointcut: bean(part) }`,
    { ...logged().classes, Watch },
  );
  const part = ctx.getBean('part');
  await Promise.allSettled(
    [new Date(), new Map(), Promise.reject(new TypeError()), Promise.reject(new RangeError())].map((value) =>
      part.work(value),
    ),
  );
  t.strictSame(seen, ['Date', 'TypeError']);
});

t.test('the current invocation is available where its interceptor is advice', async (t) => {
  class Asker {
    async ask() {
      await tick();
      return ExposeInvocationInterceptor.currentInvocation().method.name;
    }
  }
  const ctx = await load(
    `<bean id="a" class="Asker"/><bean id="b" class="Asker"/><bean id="expose" class="ExposeInvocationInterceptor"/>${advise('bean(a)', 'expose')}`,
    { Asker },
  );
  t.equal(await ctx.getBean('a').ask(), 'ask');
  await t.rejects(ctx.getBean('b').ask(), { code: 'BW_NOT_EXPOSED' });
});

t.test('decorated aspects go by Order, by <aop:include>, and per target only as prototypes', async (t) => {
  const { log, classes } = logged();
  const aspect = (label, ...decorators) => {
    class Counting {
      calls = 0;
      count() {
        log.push(`${label} ${++this.calls}`);
      }
    }
    for (const decorator of decorators) annotate(Counting, decorator);
    annotate(Counting, 'count', Before('execution(* work(..))'));
    return Counting;
  };
  const all = {
    ...classes,
    Each: aspect('each', Aspect('pertarget(execution(* work(..)))'), Order(2)),
    Once: aspect('once', Aspect(), Order(1)),
  };
  const config = (
    scope,
  ) => `<aop:aspectj-autoproxy><aop:include name="on.*"/></aop:aspectj-autoproxy><bean id="a" class="Part"/><bean id="b" class="Part"/>
    <bean id="onEach" class="Each" scope="${scope}"/><bean id="once" class="Once"/><bean id="off" class="Once"/>`;
  const ctx = await load(config('prototype'), all);
  for (const name of ['a', 'a', 'b']) ctx.getBean(name).work();
  t.strictSame(log, ['once 1', 'each 1', 'once 2', 'each 2', 'once 3', 'each 1']);
  t.match(await refusal(config('singleton'), all), { code: 'BW_INVALID_ASPECT', message: 'must be a prototype' });
});

t.test('an introduction leaves a class its own methods, and the bean is found by the new interface', async (t) => {
  const Lockable = defineInterface('test.Lockable', ['lock']);
  class Padlock {
    lock() {
      return 'locked';
    }
  }
  class Locking {}
  annotate(Locking, Aspect());
  annotate(Locking, DeclareParents({ typesMatching: 'Part', implementInterface: Lockable, defaultImpl: Padlock }));
  const ctx = await load('<aop:aspectj-autoproxy/><bean id="part" class="Part"/><bean class="Locking"/>', {
    ...logged().classes,
    Locking,
  });
  t.strictSame([ctx.getBean(Lockable).lock(), ctx.getBean('part').work(1)], ['locked', 1]);
});

t.test('a scan takes the components under a folder, through its filters', async (t) => {
  const component = (
    name,
    more = '',
  ) => `import { annotate } from 'beanweave'; import * as d from 'beanweave/decorators';
    export class ${name} { constructor(first) { this.first = first; } } annotate(${name}, d.Service()); ${more}`;
  const files = {
    'app/repo.js': component('UserRepo', 'annotate(UserRepo, d.Lazy());'),
    'app/deep/users.js': `import { UserRepo } from '../repo.js'; ${component('Users', "annotate(Users, d.Autowired(UserRepo)); annotate(Users, 'cart', d.Autowired()); annotate(Users, 'x', d.Autowired({ name: 'none', required: false }));")}`,
    'app/cart.js': component('Cart', "annotate(Cart, d.Scope('request', { proxyMode: 'targetClass' }));"),
    'app/stub.js': component('UsersStub'),
    'app/plain.js': 'export class Plain {} export class Chosen {}',
    'app/users.test.js': 'throw new Error("a test was imported");',
    'other/outside.js': component('Outside'),
  };
  const ctx = await load(
    `<context:component-scan base-package="app">
       <context:include-filter type="aspectj" expression="app..Cho*"/><context:exclude-filter type="regex" expression=".*Stub"/>
     </context:component-scan>`,
    {},
    { files },
  );
  t.strictSame(
    ['userRepo', 'users', 'cart', 'usersStub', 'plain', 'chosen', 'outside'].filter((name) => ctx.containsBean(name)),
    ['userRepo', 'users', 'cart', 'chosen'],
  );
  const users = ctx.getBean('users');
  t.ok(users.first === ctx.getBean('userRepo') && isAopProxy(users.cart) && !('x' in users));
  t.equal(ctx.explain('users').className, 'app.deep.Users');
  t.match((await load('<context:component-scan base-package="nowhere"/>')).warnings, [{ code: 'BW_NOTHING_MATCHED' }]);
});

t.test('a live context explains a bean without making it, and shows advice that was added since', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="spy" class="Spy"/><bean id="part" class="Part" lazy-init="true" init-method="open"/>${advise('execution(* work(..)) and args(String)')}`,
    classes,
  );
  t.match(ctx.explain('part', 'work').methods, [
    { chain: [{ name: 'spy', kind: 'around', runtimeCheck: true, declaredAt: /aop\.xml:2:/ }] },
  ]);
  t.match(ctx.explain('part', 'open').methods, [
    { chain: { length: 0 }, notApplied: [{ name: 'spy', reason: 'execution(* work(..))' }] },
  ]);
  t.strictSame(log, []);
  getAdvised(ctx.getBean('part')).addAdvice(new classes.Spy());
  t.strictSame(
    ctx.explain('part', 'work').methods[0].chain.map(({ name }) => name),
    ['spy', 'Spy'],
  );
});

t.test(
  "a pointcut for a class advises a call once, though it comes through that class's interface proxy",
  async (t) => {
    const { log, classes } = logged();
    class Worker extends classes.Part {
      static interfaces = [defineInterface('api.Works', ['work'])];
      work() {}
    }
    const config = `<bean id="spy" class="Spy"/><bean id="worker" class="impl.Worker"/><bean id="proxy" class="ProxyFactoryBean" p:target-ref="worker"/>${advise('within(impl.*)')}`;
    (await load(config, { ...classes, 'impl.Worker': Worker })).getBean('proxy').work();
    t.strictSame(log, ['spy work']);
  },
);

t.test(
  "a parent context's advisors apply beside the child's, and an advisor keeps its advice, even a prototype",
  async (t) => {
    const { log, classes } = logged();
    const parent = await load(
      `<bean id="outer" class="Spy" p:label="parent" p:order="1" scope="prototype"/>${advise('execution(* work(..))', 'outer')}`,
      classes,
    );
    const child = await load(
      `<bean id="spy" class="Spy" p:order="2"/><bean id="part" class="Part" scope="prototype"/>${advise('bean(part)')}`,
      classes,
      { parent },
    );
    child.getBean('part').work();
    t.strictSame(log, ['parent work', 'spy work']);
    t.equal(...[1, 2].map(() => getAdvised(child.getBean('part')).getAdvisors()[0].advice));
  },
);

t.test('a decorator that the configuration does not turn on gets a warning', async (t) => {
  class Idle {
    note() {}
    setBoth(first, second) {
      this.both = [first, second];
    }
  }
  annotate(Idle, Aspect());
  annotate(Idle, 'note', Before('bean(*)'));
  annotate(Idle, 'setBoth', Autowired('a', 'b'));
  const beans = '<bean id="idle" class="Idle"/><util:list id="a"/><util:set id="b"/>';
  t.match(brief((await load(beans, { Idle })).warnings), [
    /^BW_DECORATOR_IDLE.*aspectj-autoproxy/,
    /^BW_DECORATOR_IDLE.*annotation-config/,
  ]);
  t.strictSame((await load(`<context:annotation-config/>${beans}`, { Idle })).getBean('idle').both, [[], new Set()]);
});

t.test('after advice binds an argument as it came in, and a regular expression may name the interface', async (t) => {
  const seen = [];
  class Worker {
    static interfaces = [defineInterface('api.Labour', ['work'])];
    work(value) {}
  }
  class Aspect {
    note = (value) => seen.push(value);
    invoke(invocation) {
      seen.push((invocation.args[0] = 'changed'));
      return invocation.proceed();
    }
  }
  const inner = '<bean class="RegexpMethodPointcutAdvisor" p:advice-ref="aspect" p:pattern="api.Labour.work"/>';
  const outer = '<aop:aspect ref="aspect" order="1"><aop:after method="note" pointcut="args(value)"/></aop:aspect>';
  for (const aspect of ['', outer]) {
    const ctx = await load(
      `<bean id="worker" class="Worker"/><bean id="aspect" class="Aspect"/>${inner}<aop:config>${aspect}</aop:config>`,
      { Worker, Aspect },
    );
    ctx.getBean('worker').work('given');
  }
  t.strictSame(seen, ['changed', 'changed', 'given']);
});
