// An instance that differs from those before it. test/differential has many more, at random.
import { DefaultPointcutAdvisor, loadContext, NameMatchMethodPointcut } from 'beanweave';
import { Bean, EnableAspectJAutoProxy, Lazy } from 'beanweave/decorators';
import t from 'tap';
import { configuration } from '../../config/configuration/support.js';

class Guard {
  invoke() {
    return 'guarded';
  }
}

function lookUpOften(context, name) {
  for (let count = 0; count < 5; count++) context.getBean(name);
}

for (const name of ['setBeanName', 'setBeanFactory', 'afterPropertiesSet']) {
  t.test(`${name} is called on a prototype whose earlier instances had none`, async (t) => {
    const called = [];
    let made = 0;
    class Job {
      constructor() {
        if (++made % 5 === 0) this[name] = () => void called.push(made);
      }
    }
    const context = await loadContext({ beans: { job: { class: Job, scope: 'prototype' } } });
    while (made < 10) context.getBean('job');
    t.strictSame(called, [5, 10]);
  });
}

t.test('autowiring by name fills a field that only one instance has', async (t) => {
  let isOdd = false;
  class Job {
    constructor() {
      if (isOdd) this.clock = null;
    }
  }
  const job = { class: Job, scope: 'prototype', autowire: 'byName' };
  const context = await loadContext({ beans: { job, clock: { class: Date } } });
  lookUpOften(context, 'job');
  isOdd = true;
  t.equal(context.getBean('job').clock, context.getBean('clock'));
});

t.test('an instance that turns out to be a FactoryBean gives its product', async (t) => {
  let isOdd = false;
  class Job {
    constructor() {
      if (isOdd) Object.assign(this, { getObject: () => 'product', getObjectType: () => undefined });
    }
  }
  const context = await loadContext({ beans: { job: { class: Job, scope: 'prototype' } } });
  lookUpOften(context, 'job');
  isOdd = true;
  t.equal(context.getBean('job'), 'product');
});

for (const when of ['between two lookups', 'in the constructor', 'after a reload']) {
  t.test(`an advisor that is made ${when} reaches a prototype that has had none`, async (t) => {
    let onConstruction;
    class Job {
      constructor() {
        onConstruction?.();
      }
      run() {}
    }
    const make = () => new DefaultPointcutAdvisor(new NameMatchMethodPointcut('run'), new Guard());
    class Config {
      late() {
        return make();
      }
    }
    configuration(Config, EnableAspectJAutoProxy(), { late: [Bean(), Lazy()] });
    const context = await loadContext([Config, { beans: { job: { class: Job, scope: 'prototype' } } }]);
    if (when === 'after a reload') await context.reload();
    lookUpOften(context, 'job');
    if (when === 'in the constructor') onConstruction = () => context.getBean('late');
    else context.getBean('late');
    t.equal(context.getBean('job').run(), 'guarded');
  });
}

for (const scope of ['prototype', 'request']) {
  t.test(`an instance of a ${scope} bean that looks itself up is a cycle, however many came before`, async (t) => {
    let isOdd = false;
    class Part {
      constructor() {
        if (isOdd) context.getBean('job').toString();
      }
    }
    class Job {
      constructor(part) {
        this.part = part;
      }
    }
    const job = { class: Job, scope, args: [{ ref: 'part' }] };
    const context = await loadContext({ beans: { job, part: { class: Part, scope: 'prototype' } } });
    const lookUp = () => context.runInScope('request', () => context.getBean('job'));
    for (let count = 0; count < 5; count++) lookUp();
    isOdd = true;
    t.throws(lookUp, { code: 'BW_CIRCULAR_DEPENDENCY', message: /job -> part -> job/ });
    isOdd = false;
    t.type(lookUp().part, Part);
  });
}

t.test('a request bean whose setter uses its own scoped proxy is made once', async (t) => {
  let [made, isOdd] = [0, false];
  class Cart {
    id = ++made;
    setOwner() {
      if (isOdd) this.seen = proxy.id;
    }
  }
  const cart = { class: Cart, scope: 'request', scopedProxy: true, properties: { owner: 'ann' } };
  const context = await loadContext({ beans: { cart } });
  const proxy = context.getBean('cart');
  const request = () => context.runInScope('request', () => [proxy.id, proxy.seen]);
  for (let count = 0; count < 5; count++) request();
  isOdd = true;
  t.strictSame(request(), [6, 6]);
  t.equal(made, 6);
});

const addErase = (bean) => Object.defineProperty(bean, 'erase', { value: () => 'erased' });
const whenOdd = { isOdd: false, give: (bean) => whenOdd.isOdd && addErase(bean) };
function OldBase() {
  whenOdd.give(this);
}

/** Each looks as if it only stored values. */
const LEAKING_CLASSES = {
  'a default parameter': class {
    constructor(self = this) {
      whenOdd.give(self);
    }
  },
  'a setter that the constructor assigns to': class {
    constructor() {
      this.size = 1;
    }
    set size(_size) {
      whenOdd.give(this);
    }
  },
  'a setter that a property calls': class {
    setLabel() {
      whenOdd.give(this);
    }
  },
  'a parent that is a function': class extends OldBase {},
};

for (const [way, Job] of Object.entries(LEAKING_CLASSES)) {
  t.test(`a method that one instance gets through ${way} is advised`, async (t) => {
    const context = await loadContext(
      {
        beans: { guard: { class: Guard }, job: { class: Job, scope: 'prototype', properties: { label: 'a' } } },
        aop: { advisors: [{ adviceRef: 'guard', pointcut: 'execution(* erase(..))' }] },
      },
      { onWarning() {} },
    );
    whenOdd.isOdd = false;
    lookUpOften(context, 'job');
    whenOdd.isOdd = true;
    t.equal(context.getBean('job').erase(), 'guarded');
  });
}

for (const name of ['job', 'proxy']) {
  t.test(`a function in a field that usually holds a value is advised, on the copies of '${name}'`, async (t) => {
    let isOdd = false;
    const firstErase = () => (isOdd ? () => 'erased' : null);
    class Job {
      erase = firstErase();
      run() {}
    }
    const properties = { singleton: false, targetName: 'target', interceptorNames: ['guard'] };
    const context = await loadContext({
      beans: {
        guard: { class: Guard },
        job: { class: Job, scope: 'prototype' },
        target: { class: Job, scope: 'prototype' },
        proxy: { class: 'ProxyFactoryBean', properties },
      },
      aop: { advisors: [{ adviceRef: 'guard', pointcut: 'bean(job)' }] },
    });
    lookUpOften(context, name);
    lookUpOften(context, name);
    isOdd = true;
    const odd = context.getBean(name);
    t.equal(odd.erase(), 'guarded');
    t.strictSame(Object.keys(odd), ['erase']);
  });
}
