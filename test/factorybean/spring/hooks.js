// The hooks that classes from Spring use are called in Spring's order. One that is not called gets a warning.
import t from 'tap';
import { annotate } from 'beanweave';
import { Bean, Configuration, PostConstruct, PreDestroy } from 'beanweave/decorators';
import { bean, errorOf, explode, recorder } from '../../support/beans.js';

/** A bean whose methods note their names. `marks` goes from a method to its decorator. */
function noting(say, methods, marks = {}, definition = {}) {
  const made = bean(Object.fromEntries(methods.map((name) => [name, () => say(name)])), definition);
  for (const [name, decorator] of Object.entries(marks)) annotate(made.class, name, decorator());
  return made;
}

t.test('the callbacks come in order', async (t) => {
  const { load, log, say, codes } = recorder(t);
  const steps = ['setBeanFactory', 'setApplicationContext', 'fill', 'afterPropertiesSet', 'open', 'drain', 'end'];
  const marks = { fill: PostConstruct, drain: PreDestroy };
  const pool = noting(say, steps, marks, { initMethod: 'open', destroyMethod: 'end' });
  await (await load({ annotationConfig: true, beans: { pool } })).close();
  t.strictSame([log, codes()], [steps, []]);
});

t.test('setApplicationContext gets the context, unless the definition gives that property', async (t) => {
  class Holder {
    setApplicationContext(context) {
      this.context = context;
    }
  }
  const own = { class: Holder, properties: { applicationContext: 'mine' } };
  const ctx = await recorder(t).load({ beans: { holder: { class: Holder }, own } });
  t.equal(ctx.getBean('holder').context, ctx);
  t.equal(ctx.getBean('own').context, 'mine');
});

t.test('a superclass starts first and ends last, and a method that is asked for twice runs once', async (t) => {
  const { load, log, say } = recorder(t);
  const Base = noting(say, ['baseUp', 'baseDown'], { baseUp: PostConstruct, baseDown: PreDestroy }).class;
  class Sub extends Base {
    async start() {
      await null;
      say('start');
    }
    stop() {
      say('stop');
    }
  }
  for (const name of ['start', 'baseUp']) annotate(Sub, name, PostConstruct());
  annotate(Sub, 'stop', PreDestroy());
  const sub = { class: Sub, initMethod: 'start', destroyMethod: 'stop', lifecycle: true };
  const ctx = await load({ annotationConfig: true, beans: { sub } });
  t.strictSame(log, ['baseUp', 'start']);
  await ctx.close();
  t.strictSame(log, ['baseUp', 'start', 'stop', 'baseDown']);
});

t.test('the thousandth prototype and scoped bean get their callbacks too', async (t) => {
  const { load, log, say } = recorder(t);
  const beans = {
    filled: noting(say, ['fill'], { fill: PostConstruct }, { scope: 'prototype' }),
    aware: noting(say, ['setApplicationContext'], {}, { scope: 'prototype' }),
    drained: noting(say, ['drain'], { drain: PreDestroy }, { scope: 'request' }),
  };
  const ctx = await load({ annotationConfig: true, beans });
  for (let round = 0; round < 1000; round++)
    await ctx.runInScope('request', () => Object.keys(beans).forEach((name) => ctx.getBean(name)));
  t.equal(log.join(), Array(1000).fill('fill,setApplicationContext,drain').join());
});

t.test('what a Bean() method makes gets its callbacks', async (t) => {
  const { load, log, say } = recorder(t);
  const Pool = noting(say, ['fill', 'drain'], { fill: PostConstruct, drain: PreDestroy }).class;
  const App = bean({ pool: () => new Pool() }).class;
  annotate(App, Configuration());
  annotate(App, 'pool', Bean());
  await (await load(App)).close();
  t.strictSame(log, ['fill', 'drain']);
});

t.test('a PostConstruct method that throws fails the load, by its name', async (t) => {
  const pool = bean({ fill: explode });
  annotate(pool.class, 'fill', PostConstruct());
  const error = await errorOf(() => recorder(t).load({ annotationConfig: true, beans: { pool } }));
  t.match(error.message, /fill\(\).*boom/s);
});

t.test('without annotation config the decorators are warned of', async (t) => {
  const { load, log, say, warnings } = recorder(t);
  await load({ beans: { pool: noting(say, ['fill'], { fill: PostConstruct }) } });
  t.strictSame(log, []);
  t.match(warnings, [{ code: 'BW_DECORATOR_IDLE', message: /'fill'.*\nAdd <context:annotation-config/ }]);
});

t.test('the decorators only go on methods', async (t) => {
  t.throws(() => annotate(class {}, PreDestroy()), { code: 'BW_INVALID_ARGUMENT' });
  t.throws(() => PostConstruct(() => {}, { kind: 'method' }), { code: 'BW_INVALID_ARGUMENT' });
});

t.test('a hook that is not called gets one warning', async (t) => {
  for (const hook of ['postProcessBeanFactory', 'getEarlyBeanReference', 'postProcessProperties']) {
    const Base = bean({ [hook]() {} }).class;
    const factory = bean({ make: () => new Base() });
    const forms = {
      inherited: { class: class extends Base {} },
      inner: bean({}, { properties: { part: { class: Base } } }),
      made: { factoryBean: 'factory', factoryMethod: 'make', scope: 'prototype' },
    };
    for (const [form, extension] of Object.entries(forms)) {
      const { load, codes } = recorder(t);
      const ctx = await load({ beans: { factory, extension } });
      for (let round = 0; round < 3; round++) ctx.getBean('extension');
      t.strictSame(codes(), ['BW_HOOK_NOT_CALLED'], `${hook}, ${form}`);
    }
  }
});

t.test('a hook that the definition names is called, with no warning', async (t) => {
  const { load, log, say, codes } = recorder(t);
  const hook = 'afterSingletonsInstantiated';
  await load({ beans: { warm: noting(say, [hook], {}, { lifecycle: { start: hook } }) } });
  t.strictSame([log, codes()], [[hook], []]);
});
