import { annotate, defineAnnotation, defineInterface } from 'beanweave';
import t from 'tap';
import { brief, load, refusal } from '../container/support.js';

const Audited = defineAnnotation('shop.Audited');
const Refunding = defineInterface('shop.Refunding', ['refund']);
const fail = () => t.fail('real code ran');

class Base {
  inherited() {
    fail();
  }
}
class Orders extends Base {
  static signatures = { open: { returns: Orders } };
  static open = fail;
  list = () => fail();
  constructor(db) {
    super();
    fail(db);
  }
  async refund() {
    fail();
  }
  start() {
    fail();
  }
}
annotate(Orders, 'refund', Audited());
class Faced extends Orders {
  static interfaces = [Refunding];
}
class Tag {
  invoke(call) {
    const result = call.proceed();
    return call.method.async ? result.then((value) => `tag(${value})`) : `tag(${result})`;
  }
}
const classes = { 'shop.Orders': Orders, 'shop.Base': Base, Faced, Tag, 'shop.Audited': Audited };
const ORDERS = "class: shop.Orders, args: ['${no.value}'], initMethod: start, destroyMethod: start";
const config = (beans, pointcut) =>
  `beans: { tag: { class: Tag }, ${beans} }\n${pointcut ? `aop: { advisors: [{ adviceRef: tag, pointcut: '${pointcut}' }] }` : ''}`;
const faking = (text, fakes) => load(text, classes, { fakes, strict: true });
const refund = () => 'fake';

t.test('a fake is matched as the class that it replaces', async (t) => {
  for (const pointcut of [
    'execution(* shop.Orders.refund(..))',
    '@annotation(shop.Audited)',
    'within(shop..*)',
    'target(shop.Base)',
    'bean(orders)',
  ]) {
    const ctx = await faking(config(`orders: { ${ORDERS} }`, pointcut), { orders: Object.freeze({ refund }) });
    t.equal(await ctx.getBean(Orders).refund(), 'tag(fake)', pointcut);
    await ctx.close();
  }
  for (const bean of ['class: Faced', 'class: shop.Orders, factoryMethod: open']) {
    const ctx = await faking(config(`orders: { ${bean} }`, 'execution(* shop.Orders.refund(..))'), {
      orders: { refund },
    });
    t.equal(await ctx.getBean('orders').refund(), 'tag(fake)', bean);
  }
});

t.test('a fake may be a mock, or an object with private fields', async (t) => {
  class FakeOrders {
    #count = 0;
    list() {
      return ++this.#count;
    }
    get count() {
      return this.#count;
    }
  }
  const text = config(`orders: { ${ORDERS} }`, 'execution(* list(..))');
  const orders = (await faking(text, { orders: new FakeOrders() })).getBean('orders');
  t.same([orders.list(), orders.count], ['tag(1)', 1]);
  t.throws(() => orders.inherited(), { code: 'BW_UNKNOWN_METHOD' }, 'what it lacks does not fall to the real class');

  const mock = { list: Object.assign(() => 'first', { mock: { calls: [] } }) };
  const mocked = (await faking(text, { orders: mock })).getBean('orders');
  t.same([mocked.list(), mocked.list.mock], ['tag(first)', { calls: [] }]);
  mock.list = () => 'second';
  t.equal(mocked.list(), 'tag(second)');
});

t.test('a fake goes behind a ProxyFactoryBean, by either name', async (t) => {
  const TARGETS = [
    'target: { ref: orders }, interceptorNames: guarding',
    'targetName: orders, interceptorNames: guarding',
    "interceptorNames: 'guarding, orders'",
    'targetSource: { class: SimpleBeanTargetSource, properties: { targetBeanName: orders } }, interceptorNames: guarding',
  ];
  const guarding =
    "guarding: { class: AspectJExpressionPointcutAdvisor, properties: { advice: { ref: tag }, expression: 'within(shop.Orders)' } }";
  const front = (properties) => `${guarding}, front: { class: ProxyFactoryBean, properties: { ${properties} } }`;
  for (const properties of TARGETS) {
    for (const name of ['orders', 'front']) {
      const ctx = await faking(config(`orders: { ${ORDERS} }, ${front(properties)}`), { [name]: { refund } });
      t.equal(await ctx.getBean('front').refund(), 'tag(fake)', `${name}, with ${properties}`);
    }
  }
  const inner = await faking(config(front('target: { class: Faced }, interceptorNames: guarding')), {
    front: { refund },
  });
  t.equal(await inner.getBean('front').refund(), 'tag(fake)', 'an inner bean');
});

t.test('a fake goes behind a scoped proxy', async (t) => {
  const text = config(`orders: { ${ORDERS}, scope: request, scopedProxy: true }`, '@annotation(shop.Audited)');
  const ctx = await faking(text, { orders: { refund } });
  for (const request of [1, 2])
    t.equal(await ctx.runInScope('request', () => ctx.getBean('orders').refund()), 'tag(fake)', `request ${request}`);
});

t.test('a fake whose class is not known is warned of, if it gets no advice', async (t) => {
  const made = `orders: { class: shop.Orders, factoryMethod: open }, made: { class: Date, factoryMethod: parse }`;
  const fakes = { orders: { refund }, made: { refund } };
  const { problems } = await refusal(config(made, 'within(shop.Orders)'), classes, { fakes, strict: true });
  t.match(brief(problems), [/^BW_ADVICE_MISSED 1: The fake of 'made'.*signature with 'returns', or use 'overrides'/]);
  t.equal(problems.length, 1);
  await t.resolves(faking(config(made), fakes), 'where there is no advice to miss');
  await t.resolves(faking(config(made, 'bean(made)'), fakes), 'where it has advice');
});

t.test('a fake that cannot be placed is refused', async (t) => {
  const text = config(
    'orders: { class: Map }, remote: { class: ProxyFactoryBean, properties: { proxyInterfaces: shop.Orders, interceptorNames: tag } }',
  );
  const problemsOf = async (options) => brief((await refusal(text, classes, options)).problems);
  t.match(await problemsOf({ fakes: { order: {} } }), [/^BW_UNKNOWN_BEAN.*Did you mean 'orders'/]);
  t.match(await problemsOf({ fakes: { remote: {} } }), [/^BW_PROXY_CONFIG 1: .*'remote'/]);
  t.match(await problemsOf({ fakes: { orders: {} }, overrides: { orders: {} } }), [/Keep one of the two/]);
  t.equal((await refusal(text, classes, { fakes: { orders: 1 } })).code, 'BW_INVALID_ARGUMENT');
});

t.test('a fake replaces the bean that the proxy would really call', async (t) => {
  const front = (properties) => `front: { class: ProxyFactoryBean, properties: { ${properties} } }`;
  const source = 'source: { class: HotSwappableTargetSource, args: [{ ref: orders }] }';
  const beans = `orders: { ${ORDERS} }, other: { class: Map }, ${source}`;
  for (const properties of [
    'targetName: orders, targetSource: { class: SingletonTargetSource, args: [{ ref: other }] }',
    'targetSource: { class: SingletonTargetSource, args: [{ ref: other }] }, target: { ref: orders }',
    'targetName: source',
  ]) {
    const text = config(`${beans}, ${front(`${properties}, interceptorNames: tag`)}`);
    const ctx = await load(text, classes, { fakes: { front: { refund } }, onWarning() {} });
    t.equal(await ctx.getBean('front').refund(), 'tag(fake)', properties);
    t.equal(await ctx.getBean('orders').refund(), 'fake');
  }
});

t.test('a fake never replaces advice that is listed last', async (t) => {
  class FieldAdvice {
    invoke = () => 'answered';
  }
  class ThrowsAdvice {
    afterThrowingByClass = new Map([[Error, () => {}]]);
  }
  const text = config(
    'last: { class: Last }, remote: { class: ProxyFactoryBean, properties: { proxyInterfaces: shop.Orders, interceptorNames: last } }',
  );
  for (const Last of [FieldAdvice, ThrowsAdvice]) {
    const { problems } = await refusal(text, { ...classes, Last }, { fakes: { remote: { refund } } });
    t.match(brief(problems), [/^BW_PROXY_CONFIG 1: .*'remote', a proxy whose target is not a bean/], Last.name);
  }
});
