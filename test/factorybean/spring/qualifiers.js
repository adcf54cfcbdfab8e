import { join } from 'node:path';
import { annotate, defineAnnotation, isAopProxy, readConfig } from 'beanweave';
import { Autowired } from 'beanweave/decorators';
import t from 'tap';
import { brief, load, logged, refusal } from '../container/support.js';
import { project, xml } from '../../support/project.js';

class Store {
  label = '';
  save() {}
}

function shopWanting(...decorators) {
  class Shop {
    store = null;
  }
  for (const decorator of decorators) annotate(Shop, 'store', decorator);
  return Shop;
}

const STORES = `<context:annotation-config/><bean id="shop" class="Shop"/>
  <bean id="base" abstract="true" class="Store"><qualifier value="\${speed:slow}"/></bean>
  <bean id="disk" parent="base" p:label="disk" primary="true"/>
  <bean id="tape" parent="base" p:label="tape"><qualifier type="Region" value="eu"><attribute key="tier" value="2"/></qualifier></bean>
  <bean id="memory" name="ram" parent="base" p:label="memory">
    <qualifier type="org.springframework.beans.factory.annotation.Qualifier" value="fast"/><qualifier type="geo.Region" value="us"/>
  </bean>
  <bean id="session" class="Store" scope="request" p:label="session"><qualifier value="own"/><aop:scoped-proxy/></bean>`;

const Region = defineAnnotation('geo.Region');
const Noted = defineAnnotation('geo.Noted');

t.test('a qualifier picks among the beans of a type, or among all where the type is not known', async (t) => {
  for (const type of [Store, undefined]) {
    for (const [qualifier, annotation, expected] of [
      ['fast', undefined, 'memory'],
      ['slow', undefined, 'disk'],
      ['ram', Noted(), 'memory'],
      ['own', undefined, 'session'],
      [undefined, Region({ value: 'us' }), 'memory'],
      ['slow', Region({ tier: 2 }), 'tape'],
    ]) {
      const Shop = shopWanting(Autowired({ type, qualifier }), ...(annotation ? [annotation] : []));
      const ctx = await load(STORES, { Store, Shop });
      t.equal(await ctx.runInScope('request', () => ctx.getBean('shop').store.label), expected);
    }
  }
});

t.test('an annotation that is no qualifier changes nothing', async (t) => {
  const Shop = shopWanting(Autowired(), Noted());
  const ctx = await load(`${STORES}<bean id="store" class="Store" p:label="named"/>`, { Store, Shop });
  t.equal(ctx.getBean('shop').store.label, 'named');
});

t.test('a qualifier that no bean has is an error, unless the member is optional', async (t) => {
  const error = await refusal(STORES, { Store, Shop: shopWanting(Autowired({ type: Store, qualifier: 'fsat' })) });
  t.match(brief(error.problems), [/^BW_AUTOWIRE .*type 'Store' has the qualifier 'fsat'. \/ Did you mean 'fast'/]);
  const Shop = shopWanting(Autowired({ type: Store, qualifier: 'fsat', required: false }));
  t.equal((await load(STORES, { Store, Shop })).getBean('shop').store, null);
});

t.test('bean() matches a qualifier, and beanNames does not', async (t) => {
  const beans =
    'spy: { class: Spy }, a: { class: Part, qualifiers: fast }, b: { class: Part, qualifiers: [cheap, slow] }';
  const ctx = await load(
    `beans: { ${beans}, creator: { class: BeanNameAutoProxyCreator, properties: { beanNames: slow, interceptorNames: spy } } }
aop: { advisors: [{ adviceRef: spy, pointcut: bean(fa*) }] }`,
    logged().classes,
  );
  t.strictSame([isAopProxy(ctx.getBean('a')), isAopProxy(ctx.getBean('b'))], [true, false]);
});

t.test('both elements have a place in the document', async (t) => {
  const folder = project({
    'aop.xml':
      xml(`<bean id="a" class="A"><qualifier value="fast"/><qualifier type="Region"><attribute key="tier" value="2"/></qualifier>
      <lookup-method name="make" bean="b"/><lookup-method name="find"/></bean>`),
  });
  t.same((await readConfig(join(folder, 'aop.xml'))).beans.a, {
    class: 'A',
    qualifiers: ['fast', { type: 'Region', attributes: { tier: '2' } }],
    lookupMethods: { make: 'b', find: null },
  });
  for (const config of ['<bean class="Store"><qualifier/></bean>', 'beans: [{ class: Store, qualifiers: [{}] }]'])
    t.match(brief((await refusal(config, { Store })).problems), [/^BW_SCHEMA .*'value'/]);
});
