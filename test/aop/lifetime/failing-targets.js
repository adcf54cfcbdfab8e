// Targets that fail while they are made, validated or destroyed.
import { loadContext } from 'beanweave';
import t from 'tap';
import { gate, settle } from './support.js';

class Down extends Error {}

/** The number of targets that one call leads to, and its outcome. The first `failures` of them throw in `check`. */
async function attempt({ failures, retry, bean, pool }) {
  let made = 0;
  class Connection {
    id = ++made;
    async check() {
      if (this.id <= failures) throw new Down('The server is down.');
      return true;
    }
    async run() {
      return 'ran';
    }
  }
  const ctx = await loadContext({
    beans: {
      one: { class: Connection, scope: 'prototype', ...bean },
      pool: { class: 'PoolTargetSource', properties: { targetBeanName: 'one', ...pool } },
      retry: { class: 'RetryInterceptor', properties: { delay: 0, ...retry } },
      db: { class: 'ProxyFactoryBean', properties: { targetSource: { ref: 'pool' }, interceptorNames: ['retry'] } },
    },
  });
  const outcome = await ctx
    .getBean('db')
    .run()
    .catch(({ code }) => code);
  await ctx.close();
  return [made, outcome];
}

t.test('retryOn and noRetryOn go by what a target threw while it was made', async (t) => {
  const making = { failures: 2, bean: { initMethod: 'check' } };
  t.strictSame(await attempt({ ...making, retry: { retryOn: [Down] } }), [3, 'ran']);
  t.strictSame(await attempt({ ...making, retry: { retryOn: [RangeError] } }), [1, 'BW_BEAN_CREATION']);
  t.strictSame(await attempt({ ...making, retry: { noRetryOn: [Down] } }), [1, 'BW_BEAN_CREATION']);
});

t.test('and by what it threw while it was validated', async (t) => {
  const validating = { failures: 3, pool: { validateMethod: 'check' } };
  t.strictSame(await attempt({ ...validating, retry: { retryOn: [Down] } }), [4, 'ran']);
  t.strictSame(await attempt({ ...validating, retry: { noRetryOn: [Down] } }), [3, 'BW_POOL_VALIDATION']);
});

async function sourced(source, target, { settings, interceptorNames = [], ...options } = {}) {
  const beans = {
    one: { scope: 'prototype', ...target },
    source: { class: source, properties: { targetBeanName: 'one', ...settings } },
    retry: { class: 'RetryInterceptor', properties: { delay: 0 } },
    db: { class: 'ProxyFactoryBean', properties: { targetSource: { ref: 'source' }, interceptorNames } },
  };
  const ctx = await loadContext({ beans }, options);
  return { ctx, db: ctx.getBean('db') };
}

t.test('a call that has succeeded is not repeated because its target cannot be destroyed', async (t) => {
  class Connection {
    async run(work) {
      work();
    }
    close() {
      throw new Down();
    }
    async closeLater() {
      throw new Down();
    }
  }
  for (const [source, settings] of [['PrototypeTargetSource'], ['PoolTargetSource', { maxIdle: 0 }]]) {
    for (const destroyMethod of ['close', 'closeLater']) {
      const { db } = await sourced(
        source,
        { class: Connection, destroyMethod },
        { settings, interceptorNames: ['retry'] },
      );
      let runs = 0;
      await t.rejects(
        db.run(() => runs++),
        { code: 'BW_DESTROY_FAILED' },
      );
      t.equal(runs, 1, `${source}, ${destroyMethod}`);
    }
  }
});

const SOURCES = ['PoolTargetSource', 'PrototypeTargetSource', 'AsyncLocalTargetSource'];

t.test('the inner beans of a target that fails to start are destroyed', async (t) => {
  let open = 0;
  class Socket {
    constructor() {
      open++;
    }
    [Symbol.dispose]() {
      open--;
    }
  }
  class Connection {
    socket;
    greet() {
      throw new Down();
    }
    async greetLater() {
      throw new Down();
    }
    async run() {}
  }
  for (const source of SOURCES) {
    for (const initMethod of ['greet', 'greetLater']) {
      const { db } = await sourced(source, {
        class: Connection,
        initMethod,
        properties: { socket: { class: Socket } },
      });
      await t.rejects(db.run(), { code: 'BW_BEAN_CREATION' });
      t.equal(open, 0, `${source}, ${initMethod}`);
    }
  }
});

t.test('a target that is ready only after close() has gone on is destroyed, and not called', async (t) => {
  for (const source of SOURCES) {
    const [starting, log] = [gate(), []];
    class Connection {
      start() {
        return starting.opened;
      }
      async run() {
        log.push('run');
      }
      [Symbol.dispose]() {
        log.push('destroyed');
      }
    }
    const options = { gracePeriod: 0, onWarning: ({ code }) => log.push(code) };
    const { ctx, db } = await sourced(source, { class: Connection, initMethod: 'start' }, options);
    const call = db.run();
    await settle();
    await ctx.close();
    starting.open();
    await t.rejects(call, { code: 'BW_CONTEXT_CLOSED' });
    t.strictSame(log, ['BW_CUT_SHORT', 'destroyed'], source);
  }
});
