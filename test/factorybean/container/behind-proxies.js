// Beans that are fetched for each call or made again and again, with advice, fakes and explanations.
import { defineInterface, isInterfaceProxy, loadContext } from 'beanweave';
import t from 'tap';

class Guard {
  invoke() {
    return 'guarded';
  }
}
class Cart {
  static interfaces = [defineInterface('behind.Priced', ['total'])];
  owner = 'guest';
  handle = () => 'plain';
  total() {
    return 1;
  }
  clear() {
    return 'cleared';
  }
}

const guarded = (pointcut, beans) => ({
  beans: { guard: { class: Guard }, ...beans },
  aop: { advisors: [{ adviceRef: 'guard', pointcut }] },
});
const chainOf = (ctx, bean, method) =>
  ctx
    .explain(bean)
    .methods.find(({ name }) => name === method)
    ?.chain.map(({ name }) => name);

function fetching(source, target, properties) {
  const targetSource = { bean: { class: source, properties: { targetBeanName: 'target' } } };
  return {
    target: { class: Cart, ...target },
    cart: { class: 'ProxyFactoryBean', properties: { targetSource, proxyTargetClass: true, ...properties } },
  };
}
const CLASS_PROXIES = {
  'a scoped proxy': { cart: { class: Cart, scope: 'request', scopedProxy: true } },
  'a scoped proxy of a prototype': { cart: { class: Cart, scope: 'prototype', scopedProxy: true } },
  'a lazy target': fetching('LazyInitTargetSource', { lazyInit: true }),
  'a target of a scope': fetching('SimpleBeanTargetSource', { scope: 'request' }),
};

t.test('a class proxy that fetches its target keeps its members when the target is advised', async (t) => {
  for (const [kind, beans] of Object.entries(CLASS_PROXIES)) {
    const pointcut = '(execution(* total(..)) or execution(* handle(..)))' + (beans.target ? ' and bean(target)' : '');
    const ctx = await loadContext(guarded(pointcut, { ...beans, plain: { class: Cart } }), { strict: true });
    const cart = ctx.getBean('cart');
    const results = ctx.runInScope('request', () => [cart.total(), cart.handle(), cart.clear(), cart.owner]);
    t.strictSame(results, ['guarded', 'guarded', 'cleared', 'guest'], kind);
    t.strictSame([chainOf(ctx, 'cart', 'handle'), chainOf(ctx, 'cart', 'clear')], [['guard'], []], kind);
    t.equal(isInterfaceProxy(ctx.getBean('plain')), !beans.target, 'another bean of the class has the usual proxy');
  }
});

t.test("explain has a fetching proxy's own advice on a field", async (t) => {
  const beans = fetching('PrototypeTargetSource', { scope: 'prototype' }, { interceptorNames: ['guard'] });
  const ctx = await loadContext({ beans: { guard: { class: Guard }, ...beans } }, { strict: true });
  t.strictSame([chainOf(ctx, 'cart', 'handle'), ctx.getBean('cart').handle()], [['guard'], 'guarded']);
});

t.test(
  'explain gives the advice of a prototype, which only the instance that the advice holds goes without',
  async (t) => {
    for (const lazyInit of [false, true]) {
      const guard = { class: Guard, lazyInit, properties: { cart: { ref: 'cart' } } };
      const config = guarded('bean(cart)', { cart: { class: Cart, scope: 'prototype' }, guard });
      const ctx = await loadContext(config, { onWarning() {} });
      t.strictSame([chainOf(ctx, 'cart', 'total'), ctx.getBean('cart').total()], [['guard'], 'guarded']);
      t.equal(ctx.getBean('guard').cart.total(), 1);
    }
  },
);

t.test('a prototype in a cycle with a kept bean can be fetched first', async (t) => {
  class Link {
    constructor(other = undefined) {
      this.other = other;
    }
  }
  for (const kept of [{ lazyInit: true }, { scope: 'request' }]) {
    for (const wiring of [{ properties: { other: { ref: 'hub' } } }, { args: [{ ref: 'hub' }] }]) {
      const hub = { class: Link, ...kept, properties: { other: { ref: 'job' } } };
      const job = { class: Link, scope: 'prototype', ...wiring };
      const ctx = await loadContext({ beans: { job, hub } }, { strict: true });
      const [first, held] = ctx.runInScope('request', () => [ctx.getBean('job'), ctx.getBean('hub')]);
      t.ok(first.other === held && held.other !== first && held.other.other === held);
    }
  }
});

t.test('a fake never takes the place of what may be advice', async (t) => {
  class Makers {
    static signatures = { cart: { returns: Cart } };
    static guard() {
      return new Guard();
    }
    static cart() {
      return new Cart();
    }
  }
  class Computed {
    invoke = Guard.prototype.invoke;
  }
  const faking = (last) => {
    const properties = { proxyInterfaces: Cart.interfaces, interceptorNames: ['last'] };
    const beans = { last, client: { class: 'ProxyFactoryBean', properties } };
    return loadContext({ beans }, { fakes: { client: { total: () => 'fake' } } });
  };
  const advice = [{ class: Makers, factoryMethod: 'guard' }, { export: { invoke() {} } }, { class: Computed }];
  for (const last of advice) await t.rejects(faking(last), { code: 'BW_PROXY_CONFIG', message: /'fakes' option/ });
  for (const last of [{ class: Cart }, { export: new Cart() }, { class: Makers, factoryMethod: 'cart' }])
    t.equal((await faking(last)).getBean('client').total(), 'fake');
});
