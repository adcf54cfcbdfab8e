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
