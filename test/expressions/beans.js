// beansOf gives beans by `order` and then as declared, and a bean that an expression names is a dependency.
import { defineInterface, isAopProxy } from 'beanweave';
import { Qualifier } from 'beanweave/decorators';
import t from 'tap';
import { decorated } from '../config/configuration/support.js';
import { logged } from '../factorybean/container/support.js';
import { argument, failureOf, holder, loadWith, property, refusalWith, valueOf } from './support.js';

class Step {
  setBeanName(name) {
    this.name = name;
  }
  run() {}
  static make() {
    return new Step();
  }
}
class LastStep extends Step {}
const more = { Step, LastStep, Tagged: decorated(class Tagged extends Step {}, Qualifier('nightly')) };
const step = (id, inside = '', attributes = '') => `<bean id="${id}" class="Step" ${attributes}>${inside}</bean>`;
const order = (number) => property(String(number), 'order');
const STEPS = '#{beansOf(T(Step))}';
const names = (list) => list.map(({ name }) => name).join();
const namesOf = async (value, beans, options) => names(await valueOf(value, { beans, more, ...options }));

t.test('beansOf a type has subclasses, lazy beans and what factories make, and no templates', async (t) => {
  const beans = [
    step('lazy', '', 'lazy-init="true"'),
    '<bean id="sub" class="LastStep"/>',
    step('made', '', 'factory-method="make"'),
    step('prototype', '', 'scope="prototype"'),
    step('second', order(3e9)),
    step('first', order(-1)),
    step('template', '', 'abstract="true"'),
    step('hidden', '', 'autowire-candidate="false"'),
  ];
  t.equal(await namesOf(STEPS, beans.join('')), 'first,second,lazy,sub,made,prototype');
  t.strictSame(await valueOf(STEPS, { more }), []);
  t.equal(await valueOf('#{beansOf(T(Step)).size() + 1}', { more, beans: step('a') }), 2);
});

t.test('beansOf a qualifier goes by the definition or the class', async (t) => {
  const tag = '<qualifier value="nightly"/>';
  const beans = `${step('c', tag)}${step('nightly')}<bean id="b" class="Tagged"/>${step('a', order(1) + tag)}`;
  t.equal(await namesOf("#{beansOf('nightly')}", beans), 'a,c,b');
});

t.test('a scoped bean is listed once, as its proxy', async (t) => {
  const beans = step('scoped', '<qualifier value="q"/><aop:scoped-proxy/>', 'scope="request"');
  for (const value of [STEPS, "#{beansOf('q')}"])
    t.strictSame((await valueOf(value, { beans, more })).map(isAopProxy), [true]);
});

t.test('the list leaves out the bean that asks, also from an inner bean', async (t) => {
  const own = await loadWith(step('all', property(STEPS)) + step('a'), { more });
  t.equal(names(own.getBean('all').value), 'a');
  const inner = `<property name="inner"><bean class="app.Holder">${argument(STEPS)}</bean></property>`;
  t.equal(names((await loadWith(step('all', inner) + step('a'), { more })).getBean('all').inner.first), 'a');
});

t.test("the list holds the advised beans, and then the parent's", async (t) => {
  const parent = await loadWith(step('old') + step('a'), { more });
  const ctx = await loadWith(holder('holder', property(STEPS)) + step('a'), { more, parent, reloadable: 'bean(a)' });
  t.equal(names(ctx.getBean('holder').value), 'a,old');
  t.ok(isAopProxy(ctx.getBean('holder').value[0]));
});

t.test('a bean that its proxy hides is not left out in silence', async (t) => {
  const Runs = defineInterface('expressions.Runs', ['run']);
  class Hidden extends Step {
    static interfaces = [Runs];
  }
  const beans = `<bean id="a" class="Hidden"/><bean id="trace" class="SimpleTraceInterceptor"/>
    <aop:config><aop:advisor advice-ref="trace" pointcut="bean(a)"/></aop:config>`;
  const options = { beans, more: { Step, Hidden } };
  t.match(await failureOf(STEPS, options), { message: "Bean 'a' is wrapped in something that is not a 'Step'" });
  t.equal((await valueOf('#{beansOf(T(expressions.Runs))}', options)).length, 1);
});

t.test('a bean that is named starts first and is destroyed last, also from a branch that is not taken', async (t) => {
  for (const value of ["#{'from ' + @used.name}", '#{true ? 1 : used}', '#{beansOf(T(Part))}']) {
    const { log, classes } = logged();
    const part = (id, inside = '') =>
      `<bean id="${id}" class="Part" init-method="start" destroy-method="shut">${inside}</bean>`;
    await (await loadWith(part('user', property(value)) + part('used'), { more: classes })).close();
    t.strictSame(log, ['start used', 'started used', 'start user', 'started user', 'shut user', 'shut used'], value);
  }
});

t.test('a lazy bean or a prototype is only made if the expression gets to it', async (t) => {
  const { log, classes } = logged();
  const part = (id, attributes) => `<bean id="${id}" class="Part" init-method="start" ${attributes}/>`;
  const beans = part('a', 'lazy-init="true"') + part('b', 'lazy-init="true"') + part('each', 'scope="prototype"');
  t.equal(await valueOf('#{shop.open ? a.name : b.name + each.name}', { beans, more: classes }), 'a');
  t.strictSame(log, ['start a', 'started a']);
  t.equal(await valueOf('#{each == each}', { beans, more: classes }), false);
});

t.test('a cycle through constructors is reported at load', async (t) => {
  const lazy = 'lazy-init="true"';
  for (const value of ['#{b.first ?: 1}', '#{true ? 1 : b}', '#{beansOf(T(app.Holder))}']) {
    const error = await refusalWith(
      holder('a', argument(value), lazy) + holder('b', argument('#{@a.first + 1}'), lazy),
    );
    t.match(error.problems[0], { code: 'BW_CIRCULAR_DEPENDENCY', message: 'a -> b -> a' }, value);
  }
});

t.test('an expression reaches a FactoryBean, a pooled target and an override', async (t) => {
  const beans = `<bean id="one" class="app.Shop" scope="prototype"/>
    <bean id="pooled" class="ProxyFactoryBean"><property name="targetSource">
      <bean class="CommonsPool2TargetSource" p:targetBeanName="one"/></property></bean>`;
  t.equal(await valueOf('#{pooled.getCity() + pooled.twice(1) + &pooled.singleton}', { beans }), 'Leeds2true');
  const mock = new Proxy({}, { get: (_, key) => (key === 'twice' ? () => 'mocked' : undefined) });
  t.equal(await valueOf('#{shop.twice(1)}', { overrides: { shop: mock } }), 'mocked');
});
