// A comment, a text or a branch that never runs changes no result, and syntax that Node runs is understood.
import { DefaultPointcutAdvisor, getAdvised, loadContext, NameMatchMethodPointcut } from 'beanweave';
import { Bean, EnableAspectJAutoProxy, Lazy } from 'beanweave/decorators';
import t from 'tap';
import { configuration } from '../../config/configuration/support.js';
import { tick } from './support.js';

const NEVER = false;
const LAZY = [Bean(), Lazy()];

async function load(config, options) {
  const warnings = [];
  const context = await loadContext(config, { onWarning: ({ code }) => warnings.push(code), ...options });
  return Object.assign(context, { warnings });
}

const importText = (text) => import(`data:text/javascript,${encodeURIComponent(text)}`);

class Job {
  run() {}
}

class Guard {
  invoke() {
    return 'guarded';
  }
}

t.test('a lazy Bean() method that only mentions an aspect, an advisor or a hook is not run', async (t) => {
  const made = [];
  const Aspect = { WIDE: 2 };
  class ImageAspect {}
  class Config {
    comment() {
      // Keeps the Aspect ratio, as a BeanPostProcessor would.
      return made.push('comment');
    }
    text() {
      return made.push('DefaultPointcutAdvisor');
    }
    constant() {
      return { ratio: Aspect.WIDE, serial: made.push('constant') };
    }
    undecorated() {
      return new ImageAspect(made.push('undecorated'));
    }
  }
  const members = { comment: LAZY, text: LAZY, constant: LAZY, undecorated: LAZY };
  const { warnings } = await load(configuration(Config, EnableAspectJAutoProxy(), members));
  t.strictSame({ made, warnings }, { made: [], warnings: [] });
});

t.test('a lazy Bean() method runs early if all its results are advisors, and is warned of if some are', async (t) => {
  const pointcut = new NameMatchMethodPointcut('run');
  class Certain {
    rule() {
      if (NEVER) return null;
      return Object.assign(new DefaultPointcutAdvisor(pointcut, new Guard()), { order: 1 });
    }
  }
  class Possible {
    rule() {
      return NEVER ? new DefaultPointcutAdvisor(pointcut, new Guard()) : t.fail('it was run');
    }
  }
  const loadWith = (type) =>
    load([configuration(type, EnableAspectJAutoProxy(), { rule: LAZY }), { beans: { job: { class: Job } } }]);
  t.equal((await loadWith(Certain)).getBean('job').run(), 'guarded');
  t.strictSame((await loadWith(Possible)).warnings, ['BW_ADVICE_MISSED']);
});

t.test('a call in a branch closes no cycle, and finds an async bean ready, in either order', async (t) => {
  const methods = {
    async pool() {
      await tick();
      return NEVER ? this.users() : {};
    },
    connection() {
      if (NEVER) return this.users();
      return { isOpen: true };
    },
    users() {
      if (NEVER) return {};
      return { connection: this.connection() };
    },
  };
  for (const order of [Object.keys(methods), Object.keys(methods).reverse()]) {
    class Config {}
    for (const name of order) Config.prototype[name] = methods[name];
    const context = await load(configuration(Config));
    t.equal(context.getBean('users').connection, context.getBean('connection'));
  }
  class Slow {
    users() {
      return NEVER ? {} : { db: this.db() };
    }
    db() {
      return { open: tick };
    }
  }
  const context = await load(configuration(Slow, [], { db: Bean({ initMethod: 'open' }) }));
  t.equal(context.getBean('users').db, context.getBean('db'));
});

t.test('a cycle of calls that always run is still refused', async (t) => {
  class Config {
    hen() {
      return { egg: this.egg() };
    }
    egg() {
      return { hen: this.hen() };
    }
  }
  await t.rejects(load(configuration(Config)), { code: 'BW_CIRCULAR_DEPENDENCY' });
});

t.test('a hook in a comment or a branch makes no lazy bean, and one that is given sees the other beans', async (t) => {
  const events = [];
  class Commented {
    // postProcessAfterInitialization = () => {}
    serial = events.push('commented');
  }
  class Branching {
    constructor(isOn = false) {
      events.push(`branching ${isOn}`);
      if (isOn) this.postProcessAfterInitialization = (_bean, name) => void events.push(name);
    }
  }
  const { warnings } = await load({
    beans: {
      job: { class: Job },
      commented: { class: Commented, lazyInit: true },
      lazy: { class: Branching, lazyInit: true },
      eager: { class: Branching, args: [true] },
    },
  });
  t.strictSame({ events, warnings }, { events: ['branching true', 'job'], warnings: ['BW_ADVICE_MISSED'] });
});

t.test('a comment silences no warning and no error', async (t) => {
  class Orders {
    constructor(repo) {
      /* which repo? if (repo) */ this.store = repo;
    }
  }
  class Heir extends Orders {
    // It has no constructor() of its own.
  }
  class Mailer {
    // secure is 'true' or 'false'. It takes no arguments. Was: this.open = () => {}
    secure;
  }
  function connect() {
    // this makes a connection
  }
  const outcomeOf = (bean) =>
    load({ beans: { bean } }).then(
      ({ warnings }) => warnings,
      ({ code }) => code,
    );
  t.strictSame(await outcomeOf({ class: Orders }), ['BW_CONSTRUCTOR_ARGUMENTS']);
  t.strictSame(await outcomeOf({ class: Heir }), ['BW_CONSTRUCTOR_ARGUMENTS']);
  t.strictSame(await outcomeOf({ class: Mailer, properties: { secure: '${secure:false}' } }), ['BW_INVALID_VALUE']);
  t.strictSame(await outcomeOf({ class: connect }), ['BW_INVALID_DEFINITION']);
  t.equal(await outcomeOf({ class: Mailer, args: [1] }), 'BW_CONSTRUCTOR_ARGUMENTS');
  t.equal(await outcomeOf({ class: Mailer, lazyInit: true, initMethod: 'open' }), 'BW_UNKNOWN_METHOD');
});

t.test('a comment raises no warning of a hidden advisor', async (t) => {
  class Factory {
    static make() {
      // Once: return new DefaultPointcutAdvisor();
      return {};
    }
  }
  const lazy = { class: Factory, factoryMethod: 'make', lazyInit: true };
  const { warnings } = await load({ beans: { lazy, creator: { class: 'DefaultAdvisorAutoProxyCreator' } } });
  t.strictSame(warnings, []);
});

t.test('a scoped proxy is a function by what the constructor returns, and not by a comment', async (t) => {
  class Commented {
    constructor() {
      // return a function one day
      this.list = [{}];
    }
  }
  class Callable {
    constructor() {
      for (const each of [1]) {
        if (each) {
          return () => 'called';
        }
      }
    }
  }
  const scoped = (type) => ({ class: type, scope: 'request', scopedProxy: true });
  const context = await load({ beans: { commented: scoped(Commented), callable: scoped(Callable) } });
  t.type(context.getBean('commented'), 'object');
  t.equal(context.runInScope('request', context.getBean('callable')), 'called');
});

const DIALECTS = {
  'await in "extends"':
    'export default class extends (await Object) { constructor(a, b = 1) { super(); this.b = b; } }',
  'yield in "extends"':
    'export default (function* () { return class extends (yield, Object) { constructor(a, b = 1) { super(); this.b = b; } }; })',
  'await in a key': 'export default class { [await "m"]() {} constructor(a, b = 1) { this.b = b; } }',
  'import.meta': 'export default class { url = import.meta.url; constructor(a, b = 1) { this.b = b; } }',
};

for (const [name, text] of Object.entries(DIALECTS)) {
  t.test(`a class with ${name} takes arguments by name`, async (t) => {
    const { default: exported } = await importText(text);
    const generator = name.startsWith('yield') && exported();
    const type = generator ? generator.next() && generator.next().value : exported;
    const context = await load({ beans: { bean: { class: type, args: { b: 2, a: 1 } } } });
    t.equal(context.getBean('bean').b, 2);
  });
}

t.test("the first argument of a user's target source is not taken for its target", async (t) => {
  class Source {
    constructor(settings) {
      this.settings = settings;
    }
    getTargetClass = () => Job;
    getTarget = () => new Job();
  }
  const beans = {
    settings: { class: Map },
    source: { class: Source, args: [{ ref: 'settings' }] },
    job: { class: 'ProxyFactoryBean', properties: { targetSource: { ref: 'source' } } },
  };
  t.type(getAdvised((await load({ beans })).getBean('job')).getTargetSource().settings, Map);
  await t.rejects(load({ beans }, { fakes: { job: {} } }), { code: 'BW_PROXY_CONFIG' });
});
