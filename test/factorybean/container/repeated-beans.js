// From their third time on, prototypes and scoped beans are made by a quicker way. It must not show.
import { getAdvised, isAopProxy } from 'beanweave';
import t from 'tap';
import { advise, running, tag } from '../../reload/support.js';

const often = (make) => Array.from({ length: 8 }, make);
const prototype = (id, type = 'Users') => `<bean id="${id}" class="${type}" scope="prototype"/>`;
const factory = (names, more = 'p:targetName="target"') =>
  `<bean id="users" class="ProxyFactoryBean" p:singleton="false" p:interceptorNames="${names}" ${more}/>`;
const marking = (mark) => ({ invoke: (call) => `${mark}(${call.proceed()})` });

const WAYS = {
  'a ProxyFactoryBean': (type, ...names) => prototype('target', type) + factory(names.join()),
  'one that lists its target': (type, ...names) => prototype('target', type) + factory([...names, 'target'].join(), ''),
  '<aop:config>': (type, ...names) => prototype('users', type) + advise(...names.map((name) => [name, 'bean(users)'])),
  'a BeanNameAutoProxyCreator': (type, ...names) =>
    `${prototype('users', type)}<bean class="BeanNameAutoProxyCreator" p:beanNames="users" p:interceptorNames="${names}"/>`,
};

for (const [way, config] of Object.entries(WAYS)) {
  t.test(`the proxies of ${way} have a target and a configuration each`, async (t) => {
    const { ctx } = await running(tag('a') + config('Users', 'a'));
    const all = often(() => ctx.getBean('users'));
    t.strictSame(new Set(all.map((users) => users.find())), new Set(['a(find)']));
    t.strictSame(
      all.map(({ calls }) => calls),
      often(() => 1),
    );
    t.strictSame(Object.keys(all[7]), ['calls']);
    getAdvised(all[6]).addAdvice(0, marking('own'));
    const unused = ctx.getBean('users');
    getAdvised(unused).removeAdvisor(0);
    const results = [all[6], unused, all[7], ctx.getBean('users')].map((users) => [users.find(), users.count()]);
    t.strictSame(results, [
      ['own(a(find))', 'own(a(count))'],
      ['find', 'count'],
      ['a(find)', 'a(count)'],
      ['a(find)', 'a(count)'],
    ]);
  });

  t.test(`the proxies of ${way} follow a reload, old and new`, async (t) => {
    const { ctx, edit } = await running(tag('a') + config('Users', 'a'));
    const all = often(() => ctx.getBean('users'));
    all[7].find();
    await edit(tag('a') + tag('b') + config('Users', 'b', 'a'));
    const later = often(() => ctx.getBean('users'));
    t.strictSame(new Set([...all, ...later].map((users) => users.find())), new Set(['b(a(find))']));
    await edit(tag('a', 'A') + config('Users', 'a'));
    t.strictSame(
      new Set([...all, ...later, ctx.getBean('users')].map((users) => users.count())),
      new Set(['A(count)']),
    );
  });

  t.test(`the proxies of ${way} show what a target has that the earlier ones had not`, async (t) => {
    let made = 0;
    class Growing {
      constructor() {
        if (++made === 7) Object.assign(this, { size: 1, extra: () => 'extra' });
      }
      find() {
        return 'find';
      }
    }
    const { ctx } = await running(tag('a') + config('Growing', 'a'), {}, { Growing });
    const all = often(() => ctx.getBean('users'));
    t.strictSame([Object.keys(all[6]), all[6].extra(), Object.keys(all[7])], [['size', 'extra'], 'a(extra)', []]);
  });

  t.test(`the proxies of ${way} call advice that has been spied on`, async (t) => {
    const { ctx } = await running(tag('a') + config('Users', 'a'));
    often(() => ctx.getBean('users').find());
    ctx.getBean('a').invoke = marking('spy').invoke;
    t.equal(ctx.getBean('users').find(), 'spy(find)');
  });
}

t.test('each proxy gets prototype advice of its own, and the scoped advice of its scope', async (t) => {
  const adviceOf = (proxy) => getAdvised(proxy).getAdvisors()[0].advice;
  const own = await running(tag('a', 'a', 'scope="prototype"') + prototype('target') + factory('a'));
  t.equal(new Set(often(() => adviceOf(own.ctx.getBean('users')))).size, 8);
  const { ctx } = await running(tag('a', 'a', 'scope="request"') + prototype('target') + factory('a'));
  const inRequest = () => ctx.runInScope('request', () => often(() => adviceOf(ctx.getBean('users'))));
  t.equal(new Set([...inRequest(), ...inRequest()]).size, 2);
});

t.test('a change to a ProxyFactoryBean counts from its next product', async (t) => {
  const { ctx } = await running(tag('a') + tag('b') + prototype('target') + factory('a'));
  const next = () => often(() => ctx.getBean('users'));
  const bean = ctx.getBean('&users');
  const first = next();
  bean.addAdvice(marking('added'));
  t.equal(next()[0].find(), 'a(added(find))');
  bean.interceptorNames.push('b');
  t.equal(next()[0].find(), 'a(b(added(find)))');
  bean.opaque = true;
  t.equal(getAdvised(next()[0]), undefined);
  t.equal(first[7].find(), 'a(find)');
});

t.test('each request has its bean once, advised and destroyed', async (t) => {
  const log = [];
  let made = 0;
  class Cart {
    id = ++made;
    find() {
      return this.id;
    }
    close() {
      log.push(this.id);
    }
  }
  const cart = '<bean id="cart" class="Cart" scope="request" destroy-method="close"><aop:scoped-proxy/></bean>';
  const { ctx } = await running(cart + tag('a') + advise(['a', 'execution(* find(..))']), {}, { Cart });
  const proxy = ctx.getBean('cart');
  const request = async () => {
    const first = proxy.find();
    await new Promise(setImmediate);
    return [first, proxy.find(), isAopProxy(ctx.getBean('scopedTarget.cart'))];
  };
  const results = await Promise.all(often(() => ctx.runInScope('request', request)));
  t.strictSame(
    results,
    often((_, at) => [`a(${at + 1})`, `a(${at + 1})`, true]),
  );
  t.strictSame(
    log,
    often((_, at) => at + 1),
  );
  t.throws(() => proxy.find(), { code: 'BW_SCOPE_NOT_ACTIVE' });
});

t.test('in every request, a bean is destroyed before the one whose scoped proxy it holds', async (t) => {
  const log = [];
  class Part {
    name = '';
    other;
    use() {
      this.other?.use();
    }
    close() {
      log.push(this.name);
    }
  }
  const part = (id, more = '') =>
    `<bean id="${id}" class="Part" p:name="${id}" ${more} scope="request" destroy-method="close"><aop:scoped-proxy/></bean>`;
  const { ctx } = await running(part('outer', 'p:other-ref="inner"') + part('inner'), {}, { Part });
  often(() => ctx.runInScope('request', () => ctx.getBean('outer').use()));
  t.strictSame(log, often(() => ['outer', 'inner']).flat());
});
