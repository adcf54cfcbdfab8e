// A reload that lands while a bean is being made, or that finds instances which have no proxy.
import { loadContext } from 'beanweave';
import t from 'tap';

class Session {
  erase() {
    return [];
  }
}

function adviceNamed(name) {
  return {
    class: class {
      invoke(call) {
        return [name, ...call.proceed()];
      }
      open() {}
    },
  };
}

const ADVICE = { audit: adviceNamed('audit'), guard: adviceNamed('guard') };
const advisors = (names, pointcut = 'bean(session)') => names.map((adviceRef) => ({ adviceRef, pointcut }));

/** Passes at once until it is shut. */
function newGate() {
  const gate = { passed: undefined };
  gate.shut = () => (gate.passed = new Promise((resolve) => (gate.open = resolve)));
  return gate;
}

async function load(config) {
  const warnings = [];
  const context = await loadContext(config, { onWarning: ({ code }) => warnings.push(code) });
  return Object.assign(context, { warnings });
}

async function madeDuringReload(config, gate, change) {
  const context = await load(config);
  gate.shut();
  const making = context.getBeanAsync('session');
  change();
  await context.reload();
  gate.open();
  return await making;
}

for (const before of [[], ['audit']]) {
  for (const order of [1, undefined]) {
    t.test(
      `a bean with [${before}] that waits in a post-processor of order ${order} gets the new advice`,
      async (t) => {
        const gate = newGate();
        let seen = 0;
        class Slow {
          order = order;
          postProcessAfterInitialization(_bean, name) {
            if (name === 'session' && ++seen) return gate.passed;
          }
        }
        const beans = { ...ADVICE, slow: { class: Slow }, session: { class: Session, scope: 'prototype' } };
        const config = { beans, aop: { advisors: advisors(before) } };
        const session = await madeDuringReload(
          config,
          gate,
          () => (config.aop.advisors = advisors([...before, 'guard'])),
        );
        t.strictSame(session.erase(), [...before, 'guard']);
        t.equal(seen, 1);
      },
    );
  }
}

function slowAdvice(gate) {
  class Slow extends adviceNamed('slow').class {
    open() {
      return gate.passed;
    }
  }
  return { class: Slow, scope: 'prototype', initMethod: 'open' };
}

t.test('a bean that waits for its advice gets the new advice', async (t) => {
  const gate = newGate();
  const beans = { ...ADVICE, slow: slowAdvice(gate), session: { class: Session, scope: 'prototype' } };
  const config = { beans, aop: { advisors: advisors(['slow', 'audit']) } };
  const session = await madeDuringReload(config, gate, () => {
    config.aop.advisors = advisors(['guard']);
    delete beans.audit;
  });
  t.strictSame(session.erase(), ['guard']);
});

t.test('a proxy bean that waits for its advice gets the new advice', async (t) => {
  const gate = newGate();
  const properties = { singleton: false, target: { class: Session }, interceptorNames: ['slow', 'audit'] };
  const beans = { ...ADVICE, slow: slowAdvice(gate), session: { class: 'ProxyFactoryBean', properties } };
  const session = await madeDuringReload({ beans }, gate, () => {
    properties.interceptorNames = ['guard'];
    delete beans.audit;
  });
  t.strictSame(session.erase(), ['guard']);
});

t.test("a request's proxy bean that was made before a reload makes its next proxy with the new advice", async (t) => {
  const properties = { singleton: false, target: { class: Session }, interceptorNames: ['audit'] };
  const context = await load({
    beans: { ...ADVICE, session: { class: 'ProxyFactoryBean', scope: 'request', properties } },
  });
  const gate = newGate();
  gate.shut();
  const request = context.runInScope('request', async () => {
    context.getBean('session');
    await gate.passed;
    return context.getBean('session').erase();
  });
  properties.interceptorNames = ['guard'];
  await context.reload();
  gate.open();
  t.strictSame(await request, ['guard']);
});

t.test('advice that is turned on again reaches the proxies, with a warning only if an instance has none', async (t) => {
  for (const isMadeBetween of [false, true]) {
    const config = {
      beans: { ...ADVICE, session: { class: Session, scope: 'prototype' } },
      aop: { advisors: advisors(['guard']) },
    };
    const context = await load(config);
    const early = context.getBean('session');
    config.aop.advisors = [];
    await context.reload();
    if (isMadeBetween) context.getBean('session');
    config.aop.advisors = advisors(['guard']);
    await context.reload();
    t.strictSame(early.erase(), ['guard']);
    t.strictSame(context.warnings, isMadeBetween ? ['BW_ADVICE_MISSED'] : []);
  }
});

t.test('new advice for a method that only one instance has is refused, since that has no proxy', async (t) => {
  let made = 0;
  class Odd {
    constructor() {
      if (++made === 5) this.wipe = (id) => id;
    }
  }
  const config = { beans: { ...ADVICE, odd: { class: Odd, scope: 'prototype' } } };
  const context = await load(config);
  while (made < 6) context.getBean('odd');
  config.aop = { advisors: advisors(['guard'], 'execution(* wipe(*))') };
  await t.rejects(context.reload(), { code: 'BW_RESTART_NEEDED' });
});
