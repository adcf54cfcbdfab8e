import { annotate, defineAnnotation, ExposeInvocationInterceptor, getAdvised } from 'beanweave';
import t from 'tap';
import { Box, brief, load, refusal } from '../../factorybean/container/support.js';

const factory = (id, name, attributes, body = '') =>
  `<bean id="${id}" class="org.springframework.beans.factory.config.${name}FactoryBean" ${attributes}>${body}</bean>`;
const property = (name, body) => `<property name="${name}">${body}</property>`;
const AB = '<list><value>a</value><value>b</value></list>';

class Counter {
  static START = 7;
  static signatures = { add: { params: ['number', 'number'] } };
  static make(...args) {
    return new Box(...args);
  }
  count = 0;
  next() {
    return ++this.count;
  }
  add(a, b) {
    return a + b;
  }
  reset() {}
  async later() {
    return 'done';
  }
}
const COUNTER = '<bean id="counter" class="app.Counter"/>';
const classes = { 'app.Counter': Counter, Box };

t.test('the collection factory beans make collections', async (t) => {
  const ctx = await load(
    factory('list', 'List', 'p:targetListClass="java.util.LinkedList"', property('sourceList', AB)) +
      factory('fresh', 'List', 'p:singleton="false" p:sourceList="a,b"') +
      factory('set', 'Set', '', property('sourceSet', AB)) +
      factory('map', 'Map', '', property('sourceMap', '<map><entry key="k" value-ref="list"/></map>')) +
      factory(
        'props',
        'Properties',
        'p:location="a.properties"',
        property('properties', '<value>bw.a=local\nbw.b=local</value>'),
      ) +
      factory(
        'local',
        'Properties',
        'p:localOverride="true" p:properties="bw.a=local"',
        property('locations', '<list><value>a.properties</value></list>'),
      ) +
      factory('none', 'Properties', '') +
      '<context:property-placeholder properties-ref="props"/><bean id="box" class="Box" c:_0="${bw.a} ${bw.b} #{map.k}"/>',
    classes,
    { files: { 'a.properties': 'bw.a=file' } },
  );
  t.strictSame(
    ['list', 'fresh', 'set', 'map', 'props', 'local', 'none'].map((name) => ctx.getBean(name)),
    [
      ['a', 'b'],
      ['a,b'],
      new Set('ab'),
      new Map([['k', ['a', 'b']]]),
      { 'bw.a': 'file', 'bw.b': 'local' },
      { 'bw.a': 'local' },
      {},
    ],
  );
  t.strictSame(
    [ctx.getBean('list') === ctx.getBean('list'), ctx.getBean('fresh') === ctx.getBean('fresh')],
    [true, false],
  );
  t.strictSame(
    [ctx.getBean(Set), ctx.getBean('&map').isSingleton(), ctx.getBean('box').args],
    [new Set('ab'), true, ['file local a,b']],
  );
});

t.test("a factory bean's product gets advice, and may list the advice of a proxy", async (t) => {
  class Tag {
    invoke(call) {
      return `tag(${call.proceed()})`;
    }
  }
  const source = property('sourceMap', '<map><entry key="k" value="v"/></map>');
  const names = property(
    'interceptorNames',
    factory('names', 'List', '', property('sourceList', '<list><value>tag</value></list>')),
  );
  const ctx = await load(
    `${factory('one', 'Map', '', source)}${factory('two', 'Map', '', source)}<bean id="tag" class="Tag"/>
     <bean id="front" class="ProxyFactoryBean" p:target-ref="two">${names}</bean>
     <aop:config><aop:advisor advice-ref="tag" pointcut="bean(one)"/></aop:config>`,
    { Tag },
  );
  t.strictSame(
    [['one', 'two', 'front'].map((name) => ctx.getBean(name).get('k')), ctx.warnings],
    [['tag(v)', 'v', 'tag(v)'], []],
  );
});

t.test('MethodInvokingFactoryBean gives what a method returns', async (t) => {
  const on = (id, method, more = '', body) =>
    factory(id, 'MethodInvoking', `p:targetObject-ref="counter" p:targetMethod="${method}" ${more}`, body);
  const ctx = await load(
    COUNTER +
      on('once', 'next') +
      on('each', 'next', 'p:singleton="false"') +
      on('sum', 'add', '', property('arguments', '<list><value>1</value><value>2</value></list>')) +
      on('nothing', 'reset') +
      on('later', 'later') +
      factory('static', 'MethodInvoking', 'p:staticMethod="app.Counter.make" p:arguments="a,b"') +
      factory(
        'class',
        'MethodInvoking',
        'p:targetClass="app.Counter" p:targetMethod="make"',
        property('arguments', AB),
      ) +
      factory('function', 'MethodInvoking', 'p:staticMethod="node:path#basename" p:arguments="a/b"') +
      '<bean class="MethodInvokingBean" p:targetObject-ref="counter" p:targetMethod="next"/>',
    classes,
  );
  t.equal(ctx.getBean('counter').count, 2, 'it calls at the start, and not in the check before that');
  t.strictSame(
    ['once', 'once', 'each', 'each', 'sum', 'nothing', 'later', 'static', 'class', 'function'].map((name) =>
      ctx.getBean(name),
    ),
    [1, 1, 3, 4, 3, null, 'done', new Box('a,b'), new Box('a', 'b'), 'b'],
  );
});

t.test('FieldRetrievingFactoryBean gives what a field holds', async (t) => {
  const expose = 'org.springframework.aop.interceptor.ExposeInvocationInterceptor';
  class Asker {
    ask() {
      return ExposeInvocationInterceptor.currentInvocation().method.name;
    }
  }
  const proxy = (id, advice) =>
    `<bean id="${id}" class="ProxyFactoryBean" p:interceptorNames="${advice}">${property('target', '<bean class="Asker"/>')}</bean>`;
  const ctx = await load(
    COUNTER +
      factory(
        'instance',
        'FieldRetrieving',
        '',
        property('targetClass', `<value>\n${expose}\n</value>`) + property('targetField', '<value>INSTANCE</value>'),
      ) +
      factory('advisor', 'FieldRetrieving', `p:staticField="${expose}.ADVISOR"`) +
      factory('app.Counter.START', 'FieldRetrieving', '') +
      factory('count', 'FieldRetrieving', 'p:targetObject-ref="counter" p:targetField="count"') +
      `<util:constant id="constant" static-field="${expose}.ADVISOR"/>` +
      proxy('a', 'instance') +
      proxy('b', 'advisor') +
      proxy('c', 'constant'),
    { ...classes, Asker },
  );
  t.strictSame(
    ['a', 'b', 'c'].map((name) => ctx.getBean(name).ask()),
    ['ask', 'ask', 'ask'],
  );
  t.equal(getAdvised(ctx.getBean('b')).getAdvisors()[0], ExposeInvocationInterceptor.ADVISOR);
  const before = ctx.getBean('count');
  ctx.getBean('counter').next();
  t.strictSame([ctx.getBean('app.Counter.START'), before, ctx.getBean('count'), ctx.warnings], [7, 0, 1, []]);
});

t.test('a mistake in a factory bean is found at load, though it is lazy', async (t) => {
  for (const [name, attributes, problem] of [
    ['List', '', /^BW_INVALID_DEFINITION .*needs the property 'sourceList'/],
    ['Set', 'p:sourceSet="a" p:targetSetClass="java.util.TreeSet"', /^BW_UNSUPPORTED .*TreeSet/],
    ['Properties', 'p:location="none.properties"', /^BW_FILE_UNREADABLE/],
    ['MethodInvoking', 'p:targetObject-ref="counter" p:targetMethod="nxt"', /^BW_UNKNOWN_METHOD .*Did you mean 'next'/],
    ['MethodInvoking', 'p:targetClass="app.Counter" p:targetMethod="mak"', /^BW_UNKNOWN_METHOD .*Did you mean 'make'/],
    ['MethodInvoking', 'p:targetMethod="next"', /^BW_INVALID_DEFINITION .*needs 'staticMethod'/],
    ['MethodInvoking', 'p:staticMethod="app.Counter.START"', /^BW_UNKNOWN_METHOD .*no function/],
    ['FieldRetrieving', 'p:staticField="app.Counter.STAT"', /^BW_CLASS_NOT_FOUND .*Did you mean 'START'/],
    [
      'FieldRetrieving',
      'p:targetClass="app.Counter" p:targetField="STAT"',
      /^BW_UNKNOWN_PROPERTY .*Did you mean 'START'/,
    ],
  ]) {
    const problems = brief(
      (await refusal(COUNTER + factory('a', name, `lazy-init="true" ${attributes}`), classes)).problems,
    );
    t.match([problems?.length, problems?.[0]], [1, problem], attributes);
  }
});

t.test("Java's collection classes are JavaScript's", async (t) => {
  const ctx = await load(
    `<bean id="empty" class="java.util.ArrayList"/><bean id="sized" class="java.util.ArrayList" c:_0="5"/>
     <bean id="given" class="java.util.ArrayList"><constructor-arg>${AB}</constructor-arg></bean>
     <bean id="copy" class="java.util.LinkedList" c:_0-ref="given"/><bean id="set" class="java.util.HashSet" c:_0="16"/>
     <bean id="scoped" class="java.util.ArrayList" scope="request"><aop:scoped-proxy/></bean>`,
  );
  t.strictSame(
    ['empty', 'sized', 'given', 'copy', 'set'].map((name) => ctx.getBean(name)),
    [[], [], ['a', 'b'], ['a', 'b'], new Set()],
  );
  t.not(ctx.getBean('copy'), ctx.getBean('given'));
  const list = ctx.getBean('scoped');
  for (const item of ['a', 'b'])
    t.strictSame(await ctx.runInScope('request', () => [list.push(item), list.length, [...list]]), [1, 1, [item]]);
});

t.test("a built-in's static factory method gets a type where it takes one", async (t) => {
  const Audited = defineAnnotation('app.Audited');
  class Marked extends Counter {
    next() {}
  }
  annotate(Marked, 'next', Audited());
  const calls = [];
  class Spy {
    before(method) {
      calls.push(method.name);
    }
  }
  const config = (
    argument,
  ) => `<bean id="marked" class="Marked"/><bean id="spy" class="Spy"/><bean class="DefaultAdvisorAutoProxyCreator"/>
    <bean id="cut" class="org.springframework.aop.support.annotation.AnnotationMatchingPointcut" factory-method="forMethodAnnotation">${argument}</bean>
    <bean class="DefaultPointcutAdvisor" p:pointcut-ref="cut" p:advice-ref="spy"/>`;
  const ctx = await load(config('<constructor-arg value="app.Audited"/>'), { Marked, Spy });
  ctx.getBean('marked').next();
  ctx.getBean('marked').reset();
  t.strictSame([calls, ctx.warnings], [['next'], []]);
  t.equal((await refusal(config('<constructor-arg value="app.Audted"/>'), { Marked, Spy })).code, 'BW_CLASS_NOT_FOUND');
});

t.test('a bean of the class java.lang.String is text', async (t) => {
  const ctx = await load('<bean id="a" class="java.lang.String"/><bean id="b" class="java.lang.String" c:_0="007"/>');
  t.strictSame([ctx.getBean('a'), ctx.getBean('b')], ['', '007']);
});

t.test('bean(&name) advises a factory bean and not its product', async (t) => {
  const calls = [];
  class Spy {
    before(method) {
      calls.push(method.name);
    }
  }
  const ctx = await load(
    `${factory('map', 'Map', '', property('sourceMap', '<map><entry key="k" value="v"/></map>'))}<bean id="spy" class="Spy"/>
     <aop:config><aop:advisor advice-ref="spy" pointcut="bean(&amp;map)"/></aop:config>`,
    { Spy },
  );
  const map = ctx.getBean('map');
  calls.length = 0;
  t.strictSame(
    [map.get('k'), ctx.getBean('&map').isSingleton(), calls.at(-1), calls.includes('get')],
    ['v', true, 'isSingleton', false],
  );
});

t.test('an advisor that a factory bean makes is only missed by auto-proxying if no proxy lists it', async (t) => {
  const config = `<aop:aspectj-autoproxy/>${factory('advisor', 'FieldRetrieving', 'p:staticField="ExposeInvocationInterceptor.ADVISOR"')}`;
  const warningsOf = async (more) => {
    const ctx = await load(config + more);
    ctx.getBean('advisor');
    return brief(ctx.warnings);
  };
  t.match(await warningsOf(''), [/^BW_ADVICE_MISSED .*Declare it by its class, or with 'export'/]);
  t.strictSame(
    await warningsOf(
      `<bean class="ProxyFactoryBean" p:interceptorNames="advisor">${property('target', '<bean class="Map"/>')}</bean>`,
    ),
    [],
  );
});
