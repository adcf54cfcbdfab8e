import { annotate, AopContext, defineInterface } from 'beanweave';
import { Configuration } from 'beanweave/decorators';
import { EventListener } from 'beanweave/events';
import { Async, EnableScheduling, Scheduled } from 'beanweave/task';
import { currentTransaction, Transactional } from 'beanweave/tx';
import Database from 'libsql';
import t from 'tap';
import { classWith, codesOf, fakeClock, fileOf, gate, isPending, load, turn } from './support.js';

const failure = new Error('no luck');
const fail = () => Promise.reject(failure);
const settle = () => isPending(gate());

const workerClass = (work, decorator = Async()) =>
  classWith({ work: async (...args) => work(...args) }, { work: decorator });

async function loadWorker(t, work, { beans, ...more } = {}, options = {}) {
  const config = { beans: { worker: { class: workerClass(work) }, ...beans }, taskAnnotationDriven: true, ...more };
  const ctx = await load(t, config, options);
  return { ctx, worker: ctx.getBean('worker') };
}

const DATABASE = {
  db: { class: Database, args: [':memory:'], destroyMethod: 'close' },
  transactionManager: { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } },
};

const executor = (properties) => ({ beans: { pool: { class: 'ThreadPoolTaskExecutor', properties } } });

t.test('the call gives a promise of its result before the body begins', async (t) => {
  const log = [];
  const { worker } = await loadWorker(t, (number) => log.push('body') && number * 2);
  const result = worker.work(21);
  await Promise.resolve();
  log.push('caller');
  t.ok(result instanceof Promise);
  t.strictSame([await result, log], [42, ['caller', 'body']]);
});

t.test('a method need not be declared async, and a class may have the decorator for all', async (t) => {
  const Worker = classWith({ double: (number) => number * 2 });
  annotate(Worker, Async());
  const waiting = { class: classWith({ before: async () => {} }) };
  const aop = { advisors: [{ adviceRef: 'waiting', pointcut: 'bean(worker)' }] };
  const ctx = await load(t, { beans: { worker: { class: Worker }, waiting }, aop, taskAnnotationDriven: true });
  t.equal(await ctx.getBean('worker').double(4), 8);
  t.equal(String(ctx.getBean('worker')), '[object Object]');
  t.strictSame(ctx.warnings, []);
});

t.test("it is outside the caller's transaction, scope and deadline", async (t) => {
  const seen = () => [currentTransaction(), AopContext.currentSignal(), scopeError()];
  const scopeError = () => t.throws(() => ctx.getBean('unit')).code;
  const beans = {
    ...DATABASE,
    unit: { class: classWith({}), scope: 'request' },
    caller: {
      class: classWith({ call: async () => ctx.getBean('transactionManager').run(async () => worker.work()) }),
    },
    timeout: { class: 'TimeoutInterceptor' },
  };
  const aop = { advisors: [{ adviceRef: 'timeout', pointcut: 'bean(caller)' }] };
  const { ctx, worker } = await loadWorker(t, seen, { beans, aop });
  const result = await ctx.runInScope('request', () => ctx.getBean('caller').call());
  t.strictSame(result, [undefined, undefined, 'BW_SCOPE_NOT_ACTIVE']);
});

t.test('its own advice goes into the background with it, and its proxy stays exposed', async (t) => {
  const log = [];
  const beans = { advice: { class: classWith({ before: () => log.push('advice') }) } };
  const aop = { exposeProxy: true, advisors: [{ adviceRef: 'advice', pointcut: 'bean(worker)', order: -100 }] };
  const { worker } = await loadWorker(t, () => AopContext.currentProxy() === worker, { beans, aop });
  const result = worker.work();
  t.strictSame(log, []);
  t.strictSame([await result, log], [true, ['advice']]);
});

t.test('a failure reaches a caller that awaits, and is otherwise a warning', async (t) => {
  const { ctx, worker } = await loadWorker(t, fail);
  await t.rejects(async () => await worker.work(), failure);
  t.equal(await worker.work().catch((error) => error), failure);
  await t.rejects(Promise.all([worker.work()]), failure);
  await settle();
  t.strictSame(ctx.warnings, []);
  worker.work();
  worker.work().then(t.fail).finally(turn);
  await settle();
  t.strictSame(codesOf(ctx.warnings), ['BW_TASK_FAILED', 'BW_TASK_FAILED']);
  t.equal(ctx.warnings[0].message, "The Async() call to 'worker.work' failed, and nothing awaited it: no luck");
  t.equal(ctx.warnings[0].cause, failure);
});

t.test('behind further proxies it is handed over once, and its failure is one warning', async (t) => {
  const Typed = workerClass(fail);
  Typed.interfaces = [defineInterface('jobs.Worker', ['work'])];
  const proxyOf = (ref) => ({ class: 'ProxyFactoryBean', properties: { target: { ref }, interceptorNames: 'advice' } });
  const beans = {
    ...executor({ poolSize: 1 }).beans,
    advice: { class: classWith({ invoke: async (call) => call.proceed() }) },
    proxy: proxyOf('worker'),
    typed: { class: Typed },
    typedProxy: proxyOf('typed'),
    scoped: { class: workerClass(fail), scope: 'request', scopedProxy: true },
  };
  const { ctx } = await loadWorker(t, fail, { beans });
  for (const name of ['proxy', 'typed', 'typedProxy', 'scoped']) {
    ctx.runInScope('request', () => void ctx.getBean(name).work());
    await settle();
    t.strictSame(codesOf(ctx.warnings.splice(0)), ['BW_TASK_FAILED'], name);
  }
});

t.test("a child context's calls are handed over once, on its parent's executor", async (t) => {
  const { ctx: parent } = await loadWorker(t, () => {}, executor({ poolSize: 1 }));
  const { ctx, worker } = await loadWorker(t, () => 'done', {}, { parent });
  t.equal(await worker.work(), 'done');
  t.match(
    ctx.explain('worker', 'work').methods[0].chain.map(({ detail }) => detail),
    ["on the executor 'pool'"],
  );
  t.strictSame(ctx.warnings, []);
});

t.test('a job that is Async too does not overlap itself', async (t) => {
  const [clock, done] = [fakeClock(t), gate()];
  let runs = 0;
  const Job = workerClass(() => ++runs && done, [Async(), Scheduled({ fixedRate: 1000 })]);
  await load(t, { beans: { job: { class: Job } }, taskAnnotationDriven: true });
  await clock.tickAsync(5000);
  await settle();
  t.equal(runs, 1);
  done.open();
});

t.test('close() waits for calls, for those in a queue, and for the calls that they make', async (t) => {
  const [done, log] = [gate(), []];
  const work = async (name) => {
    await done;
    if (name === 'queued') void worker.work('later');
    log.push(name);
  };
  const store = { class: classWith({ shut: () => log.push('destroyed') }), destroyMethod: 'shut' };
  const { ctx, worker } = await loadWorker(t, work, { beans: { store, ...executor({ poolSize: 1 }).beans } });
  worker.work('running');
  worker.work('queued');
  const closing = ctx.close();
  t.ok(await isPending(closing));
  done.open();
  await closing;
  t.strictSame(log, ['running', 'queued', 'later', 'destroyed']);
  await t.rejects(worker.work(), { code: 'BW_CONTEXT_CLOSED' });
});

t.test('when the grace period is over, a call that is still queued rejects and never begins', async (t) => {
  const [clock, done, log] = [fakeClock(t), gate(), []];
  const work = (name) => log.push(name) && done;
  const { ctx, worker } = await loadWorker(t, work, executor({ poolSize: 1 }), { gracePeriod: 1000 });
  const [running, queued] = [worker.work('running'), t.rejects(worker.work('queued'), { code: 'BW_CONTEXT_CLOSED' })];
  await settle();
  await Promise.all([ctx.close(), queued, clock.tickAsync(1000)]);
  t.match(ctx.warnings, [{ code: 'BW_CUT_SHORT', message: "the Async() call to 'Sample.work' (2 of them)" }]);
  done.open();
  await running;
  await settle();
  t.strictSame(log, ['running']);
});

/** Makes calls that all stay open until each has had its chance to begin. */
async function crowd(worker, done, count) {
  const calls = Promise.allSettled(Array.from({ length: count }, (_, at) => worker.work(at)));
  await settle();
  done.open();
  return (await calls).map(({ value, reason }) => value ?? reason.code);
}

function counting() {
  const state = { done: gate(), running: 0, most: 0 };
  state.work = async (at) => {
    state.most = Math.max(state.most, ++state.running);
    await state.done;
    state.running--;
    return at;
  };
  return state;
}

const REJECTED = 'BW_TASK_REJECTED';
for (const [attributes, most, outcomes] of [
  ['', 4, [0, 1, 2, 3]],
  ['pool-size="2"', 2, [0, 1, 2, 3]],
  ['pool-size="1-3" queue-capacity="10" keep-alive="120"', 3, [0, 1, 2, 3]],
  ['pool-size="${size:1}" queue-capacity="0"', 1, [0, REJECTED, REJECTED, REJECTED]],
  ['pool-size="1" queue-capacity="1" rejection-policy="ABORT"', 1, [0, 1, REJECTED, REJECTED]],
  ['pool-size="1" queue-capacity="1" rejection-policy="DISCARD"', 1, [0, 1, REJECTED, REJECTED]],
  ['pool-size="1" queue-capacity="1" rejection-policy="DISCARD_OLDEST"', 1, [0, REJECTED, REJECTED, 3]],
  ['pool-size="1" queue-capacity="1" rejection-policy="CALLER_RUNS"', 2, [0, 1, 2, 3]],
]) {
  t.test(`<task:executor ${attributes}/>`, async (t) => {
    const state = counting();
    const file = fileOf(`<bean id="worker" class="Worker"/><task:executor id="other" pool-size="1"/>
      <task:executor id="pool" ${attributes}/><task:annotation-driven executor="pool" proxy-target-class="true"/>`);
    const ctx = await load(t, file, { classes: { Worker: workerClass(state.work) } });
    t.strictSame([await crowd(ctx.getBean('worker'), state.done, 4), state.most], [outcomes, most]);
  });
}

t.test('a rejected call that nothing awaits is a warning, unless the policy is to discard it', async (t) => {
  for (const [rejectionPolicy, codes] of Object.entries({ ABORT: ['BW_TASK_FAILED'], DISCARD: [] })) {
    const { ctx, worker } = await loadWorker(t, turn, executor({ poolSize: 1, queueCapacity: 0, rejectionPolicy }));
    worker.work();
    worker.work();
    await settle();
    t.strictSame(codesOf(ctx.warnings), codes);
  }
});

t.test('a method may name its own executor, which may be a scheduler', async (t) => {
  const state = counting();
  const two = { class: 'ThreadPoolTaskScheduler', properties: { poolSize: 2 } };
  const beans = { worker: { class: workerClass(state.work, Async('two')) }, two, ...executor({ poolSize: 1 }).beans };
  const { worker } = await loadWorker(t, undefined, { beans });
  await crowd(worker, state.done, 4);
  t.equal(state.most, 2);
  const misspelt = { ...beans, worker: { class: workerClass(fail, Async('twoo')), lazyInit: true } };
  await t.rejects(load(t, { beans: misspelt, taskAnnotationDriven: true }), {
    code: 'BW_UNKNOWN_BEAN',
    message: "'two'?",
  });
});

t.test("the switch does not have the user's advisor beans applied", async (t) => {
  const advice = { class: classWith({ invoke: () => 'advised' }) };
  const beans = { advisor: { class: 'DefaultPointcutAdvisor', properties: { advice } } };
  t.equal(await (await loadWorker(t, () => 'plain', { beans })).worker.work(), 'plain');
  t.equal(await (await loadWorker(t, () => 'plain', { beans, aspectjAutoproxy: true })).worker.work(), 'advised');
});

t.test('the decorator is warned of without the switch, and on a bean that gets no proxy', async (t) => {
  const off = await load(t, { beans: { worker: { class: workerClass(fail) } } });
  t.match(off.warnings, [{ code: 'BW_DECORATOR_IDLE', message: /Async decorators[^]*taskAnnotationDriven: true/ }]);
  const Config = workerClass(fail);
  annotate(Config, Configuration());
  annotate(Config, EnableScheduling());
  t.match((await load(t, Config)).warnings, [{ code: 'BW_DECORATOR_IDLE', message: 'gets no proxy' }]);
});

t.test('a call that is queued when close() begins still commits its transaction', async (t) => {
  const [done, outcomes] = [gate(), []];
  const work = async () => {
    await done;
    currentTransaction().afterCommit(() => outcomes.push('committed'));
  };
  const beans = {
    ...DATABASE,
    ...executor({ poolSize: 1 }).beans,
    worker: { class: workerClass(work, [Async(), Transactional()]) },
  };
  const { ctx, worker } = await loadWorker(t, undefined, { beans, txAnnotationDriven: true });
  worker.work();
  worker.work();
  const closing = ctx.close();
  await settle();
  done.open();
  await closing;
  t.strictSame([outcomes, ctx.warnings], [['committed', 'committed'], []]);
});

t.test('a publisher does not wait for an Async() listener, whose failure is a warning', async (t) => {
  class Placed {}
  const beans = { worker: { class: workerClass(fail, [Async(), EventListener(Placed)]) } };
  const { ctx } = await loadWorker(t, undefined, { beans });
  t.equal(ctx.publishEvent(new Placed()), undefined);
  await settle();
  t.strictSame(codesOf(ctx.warnings), ['BW_TASK_FAILED']);
});
