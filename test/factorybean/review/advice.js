import { annotate, defineAnnotation, defineInterface, ProxyFactory } from 'beanweave';
import { Around, Aspect } from 'beanweave/decorators';
import t from 'tap';
import { brief, load, refusal } from '../container/support.js';
import { xml } from '../../support/project.js';

class Tag {
  name = 'tag';
  invoke(call) {
    return `${this.name}(${call.proceed()})`;
  }
}
class Till {
  charge() {
    return 'c';
  }
  total() {
    return 't';
  }
}
const advisor = (advice, pointcut) =>
  `<aop:config><aop:advisor advice-ref="${advice}" pointcut="${pointcut}"/></aop:config>`;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const shown = (ctx) => brief(ctx.warnings).map((line) => line.replaceAll(`${ctx.folder}/`, ''));

t.test('advice that runs twice', async (t) => {
  const BEANS = '<bean id="till" class="Till"/><bean id="tag" class="Tag"/>\n';
  const CHARGE = advisor('tag', 'execution(* charge(..))');
  const AS_BEAN =
    '<bean id="charging" class="NameMatchMethodPointcutAdvisor" p:advice-ref="tag" p:mappedName="charge"/>';
  const ASPECT =
    '<aop:config><aop:aspect id="a" ref="tag"><aop:around method="invoke" pointcut="execution(* charge(..))"/></aop:aspect></aop:config>';
  const front = (more) => `<bean id="front" class="ProxyFactoryBean" ${more}/>`;
  const classes = { Till, Tag, tills: { open: () => new Till() } };

  const TWICE = {
    'two creators': [
      'till',
      `${AS_BEAN}<bean class="DefaultAdvisorAutoProxyCreator"/><aop:config/>`,
      /Two auto-proxy creators/,
    ],
    'a creator by name and one by pointcut': [
      'till',
      `${CHARGE}<bean class="BeanNameAutoProxyCreator" p:beanNames="till" p:interceptorNames="tag"/>`,
      /Keep one/,
    ],
    'a proxy and its target': ['front', front('p:target-ref="till"') + CHARGE, /!bean\(front\)/],
    'a listed name and a pointcut on the target': [
      'front',
      front('p:target-ref="till" p:interceptorNames="tag"') + advisor('tag', 'bean(till)'),
      /its target 'till'/,
    ],
    'a target behind a target source': [
      'front',
      `<bean id="source" class="SimpleBeanTargetSource" p:targetBeanName="till"/>${front('p:targetSource-ref="source"')}${CHARGE}`,
      /its target 'till'/,
    ],
    'a name and a global': ['front', front('p:target-ref="till" p:interceptorNames="tag,ta*"'), /'ta\*' in/],
    'a name and its advisor': [
      'front',
      AS_BEAN + front('p:target-ref="till" p:interceptorNames="charging,tag"'),
      /'tag'/,
    ],
    'one name twice': ['front', front('p:target-ref="till" p:interceptorNames="tag,tag"'), /comes twice/],
    'two pointcuts': ['till', CHARGE + advisor('tag', 'bean(till)'), /join their pointcuts/],
    "a factory's product": [
      'made',
      `<bean id="made" class="tills" factory-method="open"/>${advisor('tag', 'bean(made)').repeat(2)}`,
      /made\.charge/,
    ],
  };
  for (const [way, [name, config, message]] of Object.entries(TWICE)) {
    const ctx = await load(BEANS + config, classes);
    t.equal(ctx.getBean(name).charge(), 'tag(tag(c))', way);
    t.match(ctx.warnings, [{ code: 'BW_ADVICE_REPEATED', line: 3, message }], way);
    t.equal(ctx.warnings.length, 1, way);
  }

  const files = { 'more.xml': xml(ASPECT) };
  const twoFiles = await load(`${BEANS}${ASPECT}<import resource="more.xml"/>`, classes, { files });
  t.same(shown(twoFiles), [
    "BW_ADVICE_REPEATED 2: The advice 'tag.invoke' runs twice on each call to 'till.charge'. / " +
      'It comes through the declaration at aop.xml:3:42, and through the declaration at more.xml:2:42. / ' +
      "Remove one of them, or join their pointcuts with 'or'.",
  ]);

  class Decorated extends Tag {}
  annotate(Decorated, Aspect());
  annotate(Decorated, 'invoke', Around('bean(till)'));
  const creators = '<aop:aspectj-autoproxy/><bean class="AnnotationAwareAspectJAutoProxyCreator"/>';
  t.same(codesOf(await load(BEANS + creators, { Till, Tag: Decorated })), ['BW_ADVICE_REPEATED']);

  class Witness {
    see(who) {}
  }
  const seeing = (designator) => `<aop:before method="see" pointcut="bean(till) and ${designator}(who)"/>`;
  const both = `<bean id="w" class="Witness"/><aop:config><aop:aspect ref="w">${seeing('this')}${seeing('target')}</aop:aspect></aop:config>`;
  t.same(shown(await load(BEANS + both, { ...classes, Witness })), [], 'a method that is given other values');

  const ONCE = {
    'the fix': front('p:target-ref="till"') + advisor('tag', 'execution(* charge(..)) and !bean(front)'),
    'pointcuts that do not overlap': CHARGE + advisor('tag', 'execution(* total(..))'),
    'tests of the arguments': advisor('tag', 'args(string)') + advisor('tag', 'args(number)'),
    'two beans of a class': `<bean id="other" class="Tag"/>${front('p:target-ref="till" p:interceptorNames="tag,other"')}`,
    'a name on both sides of another': `<bean id="other" class="Tag"/>${front('p:target-ref="till" p:interceptorNames="tag,other,tag"')}`,
    'a scoped proxy': `<bean id="scoped" class="Till" scope="prototype"><aop:scoped-proxy/></bean>${CHARGE}`,
    'custom pointcuts': `<bean id="never" class="Never"/>${CHARGE}<bean class="DefaultPointcutAdvisor" p:advice-ref="tag" p:pointcut-ref="never"/>`,
  };
  class Never {
    matches() {
      return false;
    }
  }
  for (const [way, config] of Object.entries(ONCE))
    t.same(shown(await load(BEANS + config, { ...classes, Never })), [], way);
});

t.test('async advice on a method that is not known to be async', async (t) => {
  class Users {
    static signatures = { fetch: { returns: 'Promise' } };
    isAdmin() {
      return false;
    }
    fetch() {}
    async save() {}
    setLimit() {}
    open() {}
    _check() {}
  }
  class Timing {
    async invoke(call) {
      return await call.proceed();
    }
  }
  class Guard {
    before = async () => {};
  }
  class Later {
    async afterReturning() {}
  }
  const factory = { users: () => new Users(), guard: () => new Guard() };
  const classes = { Users, Timing, Guard, Later, factory };
  const USERS = '<bean id="users" class="Users" p:limit="1" init-method="open"/>\n';
  const applying = (type, pointcut = 'bean(users)') =>
    `<bean id="advice" class="${type}"/>${advisor('advice', pointcut)}`;

  const ctx = await load(USERS + applying('Timing'), classes);
  t.same(shown(ctx), [
    "BW_ASYNC_ADVICE 3: The advice 'advice' is async, but applies to what is not known to be async: 'users.isAdmin'. " +
      'There the caller gets a promise, which is always truthy, in place of the result. / ' +
      'Declare the method async, leave it out with a pointcut, or make the advice synchronous. ' +
      "If it returns a promise, say so: static signatures = { isAdmin: { returns: 'Promise' } }.",
  ]);
  t.match(ctx.explain('users', 'isAdmin').methods[0].chain[0].caveats, [/is async.*truthy/]);
  t.same(ctx.explain('users', 'save').methods[0].chain[0].caveats, []);

  const aspect = (scope) =>
    `<bean id="a" class="Timing" scope="${scope}"/><aop:config><aop:aspect ref="a"><aop:around method="invoke" pointcut="bean(users)"/></aop:aspect></aop:config>`;
  const WARNED = {
    'before advice in a field': USERS + applying('Guard'),
    'an aspect': USERS + aspect('singleton'),
    'an aspect for each request': USERS + aspect('request'),
    'a ProxyFactoryBean': `${USERS}<bean id="a" class="Timing"/><bean class="ProxyFactoryBean" p:target-ref="users" p:interceptorNames="a"/>`,
    'a lazy bean': `<bean id="users" class="Users" lazy-init="true"/>${applying('Timing')}`,
    "a factory's product": `<bean id="users" class="factory" factory-method="users"/>${applying('Timing')}`,
    "a factory's product behind a ProxyFactoryBean": `<bean id="a" class="Timing"/><bean id="users" class="factory" factory-method="users"/>
      <bean class="ProxyFactoryBean" p:targetName="users" p:interceptorNames="a"/>`,
    "a factory's advice": `${USERS}<bean id="a" class="factory" factory-method="guard"/>${advisor('a', 'bean(users)')}`,
    'many beans': `${USERS}<bean class="Users"/><bean class="Users"/>${applying('Timing', 'within(Users)')}`,
  };
  for (const [way, config] of Object.entries(WARNED)) {
    const { warnings } = await load(config, classes);
    t.same(
      [warnings.length, warnings[0]?.code, /isAdmin/.test(warnings[0]?.message)],
      [1, 'BW_ASYNC_ADVICE', true],
      way,
    );
  }

  const READY_MADE = [
    'RetryInterceptor',
    'TimeoutInterceptor',
    'ConcurrencyThrottleInterceptor',
    'SimpleTraceInterceptor',
  ];
  for (const config of [
    applying('Timing', 'execution(* save(..))'),
    ...['Later', ...READY_MADE].map((type) => applying(type)),
  ])
    t.same(shown(await load(USERS + config, classes)), [], config);

  class Store {
    static signatures = { open: { returns: Store } };
    static open() {
      return new (class extends Store {
        async save() {}
      })();
    }
    save() {}
  }
  const overriding = `<bean id="users" class="Store" factory-method="open"/>${applying('Timing')}`;
  t.same(shown(await load(overriding, { Store, Timing })), [], 'a subclass may make the method async');
});

t.test('a target behind an interface proxy', async (t) => {
  const Audited = defineAnnotation('app.Audited');
  const Saver = defineInterface('app.Saver', ['save', 'load']);
  class Store {
    static interfaces = [Saver];
    save() {
      return 's';
    }
    load() {
      return 'l';
    }
  }
  annotate(Store, 'save', Audited());
  const factory = {
    proxied() {
      const proxies = new ProxyFactory(new Store());
      proxies.setInterfaces(Saver);
      return proxies.getProxy();
    },
  };
  const classes = { Store, Tag, factory, 'app.Audited': Audited };
  const BEANS = '<bean id="n" class="Tag" p:name="n"/><bean id="guard" class="Tag" p:name="guard"/>';
  const STORE = '<bean id="store" class="Store"/>';
  const FIRST =
    '<bean class="BeanNameAutoProxyCreator" p:beanNames="store" p:interceptorNames="n" p:order="-2147483648"/>';
  const listing = (pointcut) =>
    `<bean id="guarding" class="AspectJExpressionPointcutAdvisor" p:advice-ref="guard" p:expression="${pointcut}"/>
    <bean id="front" class="ProxyFactoryBean" p:target-ref="store" p:interceptorNames="guarding"/>`;
  async function callsOf(name, config) {
    const ctx = await load(BEANS + config, classes);
    return [ctx.getBean(name).save(), ctx.getBean(name).load(), ...shown(ctx)];
  }

  for (const pointcut of [
    '@annotation(app.Audited)',
    'execution(* Store.save(..))',
    'target(Store) and execution(* save(..))',
  ]) {
    t.same(await callsOf('store', STORE + FIRST + advisor('guard', pointcut)), ['guard(n(s))', 'n(l)'], pointcut);
    t.same(await callsOf('front', STORE + FIRST + listing(pointcut)), ['guard(n(s))', 'n(l)'], 'listed');
    const made = '<bean id="store" class="factory" factory-method="proxied"/>';
    t.same(await callsOf('store', made + advisor('guard', pointcut)), ['guard(s)', 'l'], "a program's own proxy");
    const plain = '<bean id="front" class="ProxyFactoryBean" p:target-ref="store"/>';
    t.same(await callsOf('front', STORE + plain + advisor('guard', pointcut)), ['guard(s)', 'l'], 'and only once');
  }

  const ctx = await load(BEANS + STORE + FIRST + advisor('guard', '@annotation(app.Audited)'), classes);
  t.same(
    ctx.explain('store', 'save').methods[0].chain.map(({ name }) => name),
    ['guard', 'n'],
  );

  const scoped =
    '<bean id="store" class="Store" scope="prototype"><aop:scoped-proxy proxy-target-class="false"/></bean>';
  t.match(await callsOf('front', scoped + listing('@annotation(app.Audited)')), [
    's',
    'l',
    /^BW_ADVICE_MISSED.*'front\.save'/,
  ]);
});

t.test('a field that holds a function with members', async (t) => {
  const withMembers = (...names) =>
    Object.assign(() => 'raw', Object.fromEntries(names.map((name) => [name, () => {}])));
  class Drafts {
    save = withMembers('cancel', 'flush');
    http = withMembers('get', 'put', 'post', 'patch');
    list() {}
  }
  const classes = { Drafts, Tag };
  const BEANS = '<bean id="drafts" class="Drafts"/><bean id="tag" class="Tag"/>\n';
  const missed = async (config) =>
    shown(await load(BEANS + config, classes)).map(
      (line) => /^BW_ADVICE_MISSED 3.*? matches '(.*?)'/.exec(line)?.[1] ?? line,
    );

  t.same(await missed(advisor('tag', 'execution(* save(..))')), ['drafts.save']);
  t.same(await missed(advisor('tag', 'execution(* http(..))')), ['drafts.http']);
  t.same(await missed(advisor('tag', 'bean(drafts)')), ['drafts.save'], 'a wildcard does not mean a client');
  t.same(await missed(advisor('tag', 'bean(drafts) and !execution(* save(..))')), []);
  t.same(await missed('<bean class="BeanNameAutoProxyCreator" p:beanNames="drafts" p:interceptorNames="tag"/>'), [
    'drafts.save',
  ]);
  const front = '<bean id="front" class="ProxyFactoryBean" p:target-ref="drafts" p:interceptorNames="tag"/>';
  t.same(await missed(front), ['front.save']);
  t.equal(
    (await refusal(BEANS + advisor('tag', 'execution(* save(..))'), classes, { strict: true })).code,
    'BW_ADVICE_MISSED',
  );

  class Bound {
    constructor() {
      this.save = withMembers('cache');
    }
    save() {}
  }
  const ctx = await load(BEANS + advisor('tag', 'execution(* save(..))'), { Drafts: Bound, Tag });
  t.same([ctx.getBean('drafts').save(), ...shown(ctx)], ['tag(raw)'], 'one in the place of a method is advised');
});

t.test('beans of one class that a pointcut tells apart by their names', async (t) => {
  let started = 0;
  class Users {
    start() {
      started++;
    }
    isAdmin() {
      return false;
    }
    async save() {}
  }
  class Timing {
    async invoke(call) {
      return await call.proceed();
    }
  }
  const BEANS = ['first', 'second'].map((id) => `<bean id="${id}" class="Users" init-method="start"/>`).join('');
  const POINTCUT = 'execution(* save(..)) or (bean(second*) and execution(* isAdmin(..)))';
  const LISTED = `<bean id="timed" class="AspectJExpressionPointcutAdvisor" p:advice-ref="timing" p:expression="${POINTCUT}"/>`;
  const proxyOf = (id) =>
    `<bean id="${id}Proxy" class="ProxyFactoryBean" p:target-ref="${id}" p:interceptorNames="timed"/>`;
  const WAYS = {
    'an advisor': advisor('timing', POINTCUT),
    'an aspect': `<aop:config><aop:aspect ref="timing"><aop:around method="invoke" pointcut="${POINTCUT}"/></aop:aspect></aop:config>`,
    'a creator by name': `${LISTED}<bean class="BeanNameAutoProxyCreator" p:beanNames="first,second" p:interceptorNames="timed"/>`,
    'proxy beans': LISTED + proxyOf('first') + proxyOf('second'),
  };
  for (const [way, applying] of Object.entries(WAYS)) {
    const config = `${BEANS}<bean id="timing" class="Timing"/>${applying}`;
    const error = await refusal(config, { Users, Timing }, { strict: true });
    t.match(error, { code: 'BW_ASYNC_ADVICE', message: /'second(Proxy)?\.isAdmin'\./ }, way);
  }
  t.equal(started, 0, 'before any bean starts');
});
