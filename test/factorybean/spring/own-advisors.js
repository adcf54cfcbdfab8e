// Beans that are advisors or have an order by Spring's methods, and extend nothing of the library's.
import { annotate, loadContext, NameMatchMethodPointcut, StaticMethodMatcherPointcutAdvisor } from 'beanweave';
import { Around, Aspect } from 'beanweave/decorators';
import t from 'tap';

class Orders {
  find() {
    return 'plain';
  }
  save() {
    return 'plain';
  }
}
class Guard {
  invoke(call) {
    return `guarded ${call.proceed()}`;
  }
}
class OwnAdvisor {
  #advice = new Guard();
  getAdvice() {
    return this.#advice;
  }
  getPointcut() {
    return new NameMatchMethodPointcut('find');
  }
}
class WithFields {
  getAdvice = () => new Guard();
  getPointcut = () => new NameMatchMethodPointcut('find');
}
class Matching extends StaticMethodMatcherPointcutAdvisor {
  matches(method) {
    return method.name === 'find';
  }
}
class Finding {
  getMethodMatcher() {
    return { matches: (method) => method.name === 'find' };
  }
}
class EveryClass {
  matches() {
    return true;
  }
}

const load = (beans, rest) => loadContext({ beans, ...rest }, { strict: true });
const creator = { class: 'DefaultAdvisorAutoProxyCreator' };
const advice = { bean: { class: Guard } };
const withPointcut = (bean) => ({ class: 'DefaultPointcutAdvisor', properties: { advice, pointcut: { bean } } });
const filterAndMatcher = [
  { class: EveryClass },
  { class: 'NameMatchMethodPointcut', properties: { mappedName: 'find' } },
];

t.test('an advisor of any form applies by auto-proxying, by its name and by a global', async (t) => {
  const forms = {
    methods: { class: OwnAdvisor },
    fields: { class: WithFields },
    prototype: { class: OwnAdvisor, scope: 'prototype' },
    exported: { export: { ...new WithFields() } },
    subclass: { class: Matching, properties: { advice } },
    'a pointcut with a matcher': withPointcut({ class: Finding }),
    'a filter and a matcher': withPointcut({
      class: 'ComposablePointcut',
      args: filterAndMatcher.map((bean) => ({ bean })),
    }),
  };
  const listing = (name) => ({
    class: 'ProxyFactoryBean',
    properties: { target: { bean: { class: Orders } }, interceptorNames: [name] },
  });
  for (const [form, advisor] of Object.entries(forms)) {
    for (const beans of [
      { creator, orders: { class: Orders } },
      { orders: listing('advisor') },
      { orders: listing('adv*') },
    ]) {
      const orders = (await load({ advisor, ...beans })).getBean('orders');
      t.strictSame([orders.find(), orders.save()], ['guarded plain', 'plain'], form);
    }
  }
});

t.test('the advice that such an advisor holds is not itself advised', async (t) => {
  class Everywhere {
    guard;
    getAdvice() {
      return this.guard;
    }
    getPointcut() {
      return new NameMatchMethodPointcut('*');
    }
  }
  const advisor = { class: Everywhere, properties: { guard: { ref: 'guard' } } };
  const ctx = await load({ creator, advisor, guard: { class: Guard }, orders: { class: Orders } });
  t.equal(ctx.getBean('orders').save(), 'guarded plain');
  t.match(ctx.explain('orders', 'save').methods[0].chain, [{ name: 'advisor' }]);
});

t.test('explain admits that such an advisor may apply behind a scoped proxy', async (t) => {
  const orders = { class: Orders, scope: 'request', scopedProxy: true };
  const ctx = await load({ creator, advisor: { class: OwnAdvisor }, orders });
  t.strictSame(ctx.explain('orders').caveats, ["whether 'advisor' advises it depends on running user code"]);
});

t.test('such an advisor is warned of if only its factory method would show it', async (t) => {
  class Makers {
    static advisor() {
      return { ...new WithFields() };
    }
  }
  const advisor = { class: Makers, factoryMethod: 'advisor' };
  await t.rejects(load({ creator, advisor, orders: { class: Orders } }), { code: 'BW_ADVICE_MISSED' });
});

t.test('a bean with only getAdvice() is an ordinary bean', async (t) => {
  class Oracle extends Orders {
    getAdvice() {
      throw new Error('It was asked.');
    }
  }
  const ctx = await load({ creator, advisor: { class: OwnAdvisor }, oracle: { class: Oracle } });
  t.equal(ctx.getBean('oracle').find(), 'guarded plain');
});

t.test('getOrder() orders advice, advisors and aspects, and is only asked of real beans', async (t) => {
  class Layer {
    #order;
    constructor(order) {
      this.#order = order;
    }
    getOrder() {
      return this.#order;
    }
    invoke(call) {
      return `${this.#order}(${call.proceed()})`;
    }
  }
  class LayerAspect extends Layer {}
  annotate(LayerAspect, Aspect());
  annotate(LayerAspect, 'invoke', Around('execution(* find(..))'));
  class LayerAdvisor extends OwnAdvisor {
    getOrder() {
      return 2;
    }
  }
  class Shop extends Layer {
    getOrder(id) {
      throw new Error(`The order ${id} was asked for.`);
    }
  }
  const beans = {
    shop: { class: Shop, args: [9] },
    inner: { class: Layer, args: [3] },
    advisor: { class: LayerAdvisor },
    aspect: { class: LayerAspect, args: [1] },
    orders: { class: Orders },
  };
  const advisors = ['shop', 'inner'].map((adviceRef) => ({ adviceRef, pointcut: 'bean(orders)' }));
  const ctx = await load(beans, { aspectjAutoproxy: true, aop: { advisors } });
  t.equal(ctx.getBean('orders').find(), '1(guarded 3(9(plain)))');
});
