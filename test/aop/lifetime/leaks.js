import { setImmediate as tick } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { loadContext } from 'beanweave';
import t from 'tap';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

function heapInMiB() {
  collectGarbage();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

t.test('calls that time out and never end are each waited for once', async (t) => {
  const pending = [];
  class Gateway {
    async charge(hangs) {
      if (hangs) await new Promise((resolve) => pending.push(resolve));
    }
  }
  class Metrics {
    invoke(call) {
      return call.proceed();
    }
    close() {}
  }
  const context = await loadContext({
    beans: {
      gateway: { class: Gateway },
      metrics: { class: Metrics, destroyMethod: 'close' },
      timeout: { class: 'TimeoutInterceptor', properties: { timeout: 1 } },
    },
    aop: { advisors: ['metrics', 'timeout'].map((adviceRef) => ({ adviceRef, pointcut: 'bean(gateway)' })) },
  });
  const gateway = context.getBean('gateway');
  const before = heapInMiB();
  await Promise.allSettled(Array.from({ length: 400 }, () => gateway.charge(true)));
  for (let count = 0; count < 400; count++) await gateway.charge(false);
  t.ok(heapInMiB() - before < 15);
  t.equal(pending.length, 400);
});

for (const overlaps of [false, true]) {
  t.test(`a scope that schedules the next${overlaps ? ', and outlasts its start,' : ''} is freed`, async (t) => {
    const context = await loadContext({ beans: {} });
    const sizes = [];
    await new Promise((done) => {
      const poll = (round) =>
        context.runInScope('request', async () => {
          if (round === 1000 || round === 11_000) sizes.push(heapInMiB());
          setImmediate(sizes.length < 2 ? poll : done, round + 1);
          if (overlaps) await tick();
        });
      poll(0);
    });
    t.ok(sizes[1] - sizes[0] < 3, `the heap grew by ${sizes[1] - sizes[0]} MiB`);
  });
}

t.test('a scope that has ended still hides an open one of its name', async (t) => {
  const context = await loadContext({ beans: { cart: { class: Map, scope: 'request' } } }, { scopes: ['job'] });
  await context.runInScope('request', async () => {
    let late;
    context.runInScope('request', () => {
      late = tick().then(() => context.runInScope('job', () => context.getBean('cart')));
    });
    await t.rejects(late, { code: 'BW_SCOPE_NOT_ACTIVE' });
  });
});
