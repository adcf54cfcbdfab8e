import { annotate, defineInterface } from 'beanweave';
import { Bean, Configuration, Order } from 'beanweave/decorators';
import { ApplicationEventPublisher, EventListener } from 'beanweave/events';
import { Async } from 'beanweave/task';
import t from 'tap';
import { tick } from '../../factorybean/container/support.js';
import { bean, boom, errorOf, explode, recorder } from '../../support/beans.js';
import { gate, until } from '../tx/support.js';
import { Billed, decorated, on, Placed, publishing, Rushed } from './support.js';

t.test('the context, the built-in, the setter and a Bean() method all publish', async (t) => {
  const { load, say, log } = recorder(t);
  class Config {
    made() {
      return new ApplicationEventPublisher();
    }
  }
  annotate(Config, Configuration());
  annotate(Config, 'made', Bean());
  const beans = { ear: bean({ hear: ({ total }) => say(total) }), events: { class: 'ApplicationEventPublisher' } };
  const ctx = await load([
    Config,
    { beans: { ...beans, aware: bean(publishing, { scope: 'prototype' }) }, listeners: [on('hear')] },
  ]);
  const given = [1, 2, 3].map(() => ctx.getBean('aware').publisher);
  [ctx, ctx.getBean('events'), ctx.getBean('made'), ...given].forEach((each, at) => each.publishEvent(new Placed(at)));
  t.strictSame(log, [0, 1, 2, 3, 4, 5]);
  for (const wrong of ['placed', undefined, Placed])
    t.throws(() => ctx.publishEvent(wrong), { code: 'BW_INVALID_ARGUMENT' });
});

t.test(
  "an event goes to the listeners of its class, its ancestors and its interfaces, and not of its class's name",
  async (t) => {
    const { load, say, log } = recorder(t);
    const Urgent = defineInterface('events.Urgent');
    class Alarm {
      static interfaces = [Urgent];
    }
    const ear = bean(Object.fromEntries(['placed', 'rushed', 'urgent'].map((name) => [name, () => say(name)])));
    const ctx = await load({
      beans: { ear },
      listeners: [on('placed'), on('rushed', { event: Rushed }), on('urgent', { event: Urgent })],
    });
    for (const event of [new Placed(), new Rushed(), new Alarm(), new (class Placed {})(), {}, Object.create(null)])
      ctx.publishEvent(event);
    t.strictSame(log, ['placed', 'placed', 'rushed', 'urgent']);
  },
);

t.test('the order holds across all kinds, lazy beans included', async (t) => {
  const { load, say, log } = recorder(t);
  class Everything {
    order = 3;
    onApplicationEvent(event) {
      if (event instanceof Placed) say(this.order);
    }
  }
  const marked = decorated({
    unordered: [EventListener(Placed), () => say('last')],
    first: [EventListener(Placed, { order: -1 }), () => say(-1)],
    fourth: [EventListener(Placed), () => say(4)],
  });
  annotate(marked.class, 'fourth', Order(4));
  const beans = {
    marked,
    scoped: { class: Everything, scope: 'prototype', properties: { order: '5' } },
    lazy: { class: Everything, lazyInit: true },
    set: { class: Everything, properties: { order: 1 } },
    ear: bean({ hear: () => say(2) }),
  };
  (await load({ beans, listeners: [on('hear', { order: 2 })] })).publishEvent(new Placed());
  t.strictSame(log, [-1, 1, 2, 3, 4, 5, 'last']);
});

t.test("a condition has the event, the method's parameter and the beans, and a false one makes no bean", async (t) => {
  const { load, say, log } = recorder(t);
  const ear = bean(
    { hear: (order) => say(order.total), open: () => say('made') },
    { lazyInit: true, initMethod: 'open' },
  );
  const conditions = [
    '#event.total == 1',
    '#order.total == 2',
    '#p0.total == 3',
    '#root.event.total == 4',
    '#event.total == @limits.most',
  ];
  const listeners = conditions.map((condition) => on('hear', { condition }));
  const ctx = await load({ beans: { ear, limits: { export: { most: 5 } } }, listeners });
  ctx.publishEvent(new Placed(0));
  t.strictSame(log, []);
  for (const total of [1, 2, 3, 4, 5, 6]) ctx.publishEvent(new Placed(total));
  t.strictSame(log, ['made', 1, 2, 3, 4, 5]);
});

t.test('it is synchronous until a listener returns a promise, and the first error ends it', async (t) => {
  const { load, say, log } = recorder(t);
  const ear = bean({
    check: ({ total }) => (total === 'throws' ? explode() : 'ignored'),
    wait: ({ total }) => total !== 'quick' && tick().then(() => (total === 'rejects' ? explode() : say('waited'))),
    hear: ({ total }) => say(total),
  });
  const ctx = await load({ beans: { ear }, listeners: ['check', 'wait', 'hear'].map((method) => on(method)) });
  t.strictSame([ctx.publishEvent(new Placed('quick')), log.splice(0)], [undefined, ['quick']]);
  t.throws(() => ctx.publishEvent(new Placed('throws')), boom);
  t.equal(await errorOf(() => ctx.publishEvent(new Placed('rejects'))), boom);
  t.strictSame([await ctx.publishEvent(new Placed('slow')), log], [undefined, ['waited', 'slow']]);
});

t.test('an Async() listener is not waited for, and its failure is a warning', async (t) => {
  const { load, say, log, codes } = recorder(t);
  const resume = gate();
  const slow = decorated({ hear: [EventListener(Placed), () => resume.then(explode)] });
  annotate(slow.class, 'hear', Async());
  const ctx = await load({
    beans: { slow, ear: bean({ hear: () => say('next') }) },
    listeners: [on('hear')],
    taskAnnotationDriven: true,
  });
  t.strictSame([ctx.publishEvent(new Placed()), log], [undefined, ['next']]);
  resume.open();
  await until(() => codes().length > 0);
  t.strictSame(codes(), ['BW_TASK_FAILED']);
});

t.test('a listener is called once, through its advice, however it is wrapped', async (t) => {
  const proxyOf = (target) => ({ class: 'ProxyFactoryBean', properties: { target, interceptorNames: ['advice'] } });
  const advised = { aop: { advisors: [{ adviceRef: 'advice', pointcut: 'execution(* hear(..))' }] } };
  const cases = {
    'an auto-proxy': (ear) => ({ beans: { ear }, ...advised }),
    'a proxy bean': (ear) => ({ beans: { ear, proxy: proxyOf({ ref: 'ear' }) } }),
    'a lazy target': (ear) => ({
      beans: { ear: { ...ear, lazyInit: true }, proxy: { ...proxyOf({ ref: 'ear' }), lazyInit: true } },
    }),
    'an inner target': (ear) => ({ beans: { proxy: proxyOf(ear) } }),
    'a scoped proxy': (ear) => ({ beans: { ear: { ...ear, scope: 'request', scopedProxy: true } }, ...advised }),
    'a factory method': (ear) => ({
      beans: { maker: bean({ make: () => new ear.class() }), ear: { factoryBean: 'maker', factoryMethod: 'make' } },
      ...advised,
    }),
  };
  for (const [title, configFor] of Object.entries(cases)) {
    const { load, say, log } = recorder(t);
    const config = configFor(decorated({ hear: [EventListener(Placed), () => say('heard')] }));
    config.beans.advice = bean({ invoke: (call) => (say('advice'), call.proceed()) });
    const ctx = await load(config);
    for (const times of [1, 2]) ctx.runInScope('request', () => ctx.publishEvent(new Placed(times)));
    t.strictSame(log, ['advice', 'heard', 'advice', 'heard'], title);
  }
});

t.test(
  'decorators are inherited, unless the method has its own, and one on onApplicationEvent narrows it',
  async (t) => {
    const { load, say, log } = recorder(t);
    const base = decorated({ a: [EventListener(Placed), () => {}], b: [EventListener(Placed), () => {}] });
    class Derived extends base.class {
      a = () => say('a');
      b(event) {
        say(`b ${event.constructor.name}`);
      }
      onApplicationEvent(event) {
        say(`narrowed ${event.constructor.name}`);
      }
    }
    for (const method of ['b', 'onApplicationEvent']) annotate(Derived, method, EventListener(Billed));
    const ctx = await load({ beans: { ear: { class: Derived } } });
    for (const event of [new Placed(), new Billed()]) ctx.publishEvent(event);
    t.strictSame(log, ['a', 'b Billed', 'narrowed Billed']);
  },
);

t.test("a scoped listener is the publisher's own, and a lazy one may be made asynchronously", async (t) => {
  const { load, say, log } = recorder(t);
  const add = function (event) {
    if (event instanceof Placed) this.sum = (this.sum ?? 0) + event.total;
  };
  const lazy = bean({ open: () => tick(), hear: () => say('heard') }, { lazyInit: true, initMethod: 'open' });
  const beans = { cart: bean({ onApplicationEvent: add }, { scope: 'request' }), ear: lazy };
  const ctx = await load({ beans, listeners: [on('hear')] });
  const request = (total) =>
    ctx.runInScope('request', async () => {
      for (let times = 0; times < 2; times++) await ctx.publishEvent(new Placed(total));
      return ctx.getBean('cart').sum;
    });
  t.strictSame([await Promise.all([request(1), request(10)]), log.length], [[2, 20], 4]);
  t.throws(() => ctx.publishEvent(new Placed()), { code: 'BW_SCOPE_NOT_ACTIVE' });
  await ctx.close();
});

t.test("a child's events go on to its parent, apart from the context's own", async (t) => {
  const { load, say, log } = recorder(t);
  const ear = (name) =>
    bean({ onApplicationEvent: (event) => say(`${name} ${event.constructor.name}`), hear: () => say('entry') });
  const parent = await load({ beans: { ear: ear('parent') } });
  const child = await load({ beans: { own: ear('child') }, listeners: [on('hear')] }, { parent });
  child.publishEvent(new Placed());
  parent.publishEvent(new Billed());
  t.strictSame(log, [
    'parent ContextRefreshedEvent',
    'child ContextRefreshedEvent',
    'child Placed',
    'entry',
    'parent Placed',
    'parent Billed',
  ]);
});

t.test('a fake hears the events that it has methods for', async (t) => {
  const { load, say, log } = recorder(t);
  const ear = decorated({ a: [EventListener(Placed), explode], b: [EventListener(Placed), explode] });
  ear.class.prototype.c = ear.class.prototype.d = explode;
  const fakes = { ear: { a: () => say('a'), c: () => say('c') } };
  (await load({ beans: { ear }, listeners: [on('c'), on('d')] }, { fakes })).publishEvent(new Placed());
  t.strictSame(log, ['a', 'c']);
});
