import { setTimeout as sleep } from 'node:timers/promises';
import { AopContext, ConcurrencyThrottleInterceptor, SimpleTraceInterceptor } from 'beanweave';
import t from 'tap';
import {
  Eventual,
  gate,
  longTimeout,
  METHODS,
  proxyOf,
  quickRetry,
  serviceWith,
  settle,
  shortTimeout,
  slowRetry,
  TIMED_OUT,
} from './support.js';

const oneAtATime = () => new ConcurrencyThrottleInterceptor({ concurrencyLimit: 1 });

function counted(work = async () => {}) {
  const run = (...args) => (run.calls++, work(...args));
  return Object.assign(run, { calls: 0 });
}

const failing = (error = new Error('down')) => counted(() => Promise.reject(error));

t.test('the target does not start after the timeout, whatever lies in between', async (t) => {
  const delays = {
    'an async interceptor': (wait) => ({ invoke: async (call) => (await wait(), call.proceed()) }),
    'an interceptor that returns a promise': (wait) => ({ invoke: (call) => wait().then(() => call.proceed()) }),
    'before advice': (wait) => ({ before: wait }),
  };
  const layouts = {
    'in its chain': (delay) => serviceWith(shortTimeout(), delay),
    'in a further proxy': (delay) => proxyOf(serviceWith(delay), shortTimeout()),
    'round a further proxy': (delay) => proxyOf(serviceWith(), shortTimeout(), delay),
    'round a longer timeout': (delay) => serviceWith(shortTimeout(), delay, longTimeout()),
    'inside a longer timeout': (delay) => serviceWith(shortTimeout(), longTimeout(), delay),
  };
  for (const [what, delayBy] of Object.entries(delays)) {
    for (const [where, layOut] of Object.entries(layouts)) {
      for (const method of what === 'before advice' ? ['declared', 'signed'] : METHODS) {
        const [held, work] = [gate(), counted()];
        const service = layOut(delayBy(held.wait));
        const outcome = await service[method](work).catch(({ code }) => code);
        held.open();
        await settle();
        t.strictSame([outcome, work.calls], ['BW_TIMEOUT', 0], `${what} ${where}, on a ${method} method`);
      }
    }
  }
});

t.test('a call that times out leaves the queue of a throttle, which goes on with the others', async (t) => {
  const [throttle, held, late, next] = [oneAtATime(), gate(), counted(), counted()];
  const first = serviceWith(throttle).declared(held.wait);
  const timed = serviceWith(shortTimeout(), throttle).declared(late);
  const last = serviceWith(throttle).declared(next);
  await t.rejects(timed, TIMED_OUT);
  held.open();
  await Promise.all([first, last]);
  t.strictSame([late.calls, next.calls], [0, 1]);
});

t.test("advice with a queue of its own keeps each call's deadline apart", async (t) => {
  const queued = [];
  const queue = { invoke: (call) => new Promise((resolve) => queued.push(() => resolve(call.proceed()))) };
  const [late, inTime, held] = [counted(), counted(AopContext.currentSignal), gate()];
  const patient = serviceWith(queue).declared(inTime);
  await t.rejects(serviceWith(shortTimeout(), queue).declared(late), TIMED_OUT);
  queued.pop()();
  // The queue is drained by a call whose own time is up.
  await t.rejects(
    serviceWith(shortTimeout()).declared(() => held.opened.then(queued.pop())),
    TIMED_OUT,
  );
  held.open();
  t.strictSame([await patient, inTime.calls, late.calls], [undefined, 1, 0]);
});

t.test('so it does on a method that returns a promise without saying so', async (t) => {
  const queued = [];
  const inner = serviceWith({ invoke: (call) => new Promise((resolve) => queued.push(() => resolve(call.proceed()))) });
  const [late, held, signals] = [counted(), gate(), []];
  const noteSignal = () => signals.push(AopContext.currentSignal()?.aborted);
  const patient = [inner.plain(noteSignal), serviceWith(longTimeout()).declared(() => inner.plain(noteSignal))];
  await t.rejects(
    serviceWith(shortTimeout()).declared(() => inner.plain(late)),
    TIMED_OUT,
  );
  t.throws(queued.pop(), TIMED_OUT);
  const drain = () => queued.forEach((proceed) => proceed());
  await t.rejects(
    serviceWith(shortTimeout()).declared(() => held.opened.then(drain)),
    TIMED_OUT,
  );
  held.open();
  await Promise.all(patient);
  t.strictSame([signals, late.calls], [[undefined, false], 0]);
});

t.test("a timeout that a user's advice holds stops each later attempt on such a method", async (t) => {
  const [timeout, held, work] = [shortTimeout(), gate(), counted()];
  const twice = {
    invoke: (call) => Promise.all([Promise.resolve(), held.opened].map((each) => each.then(() => call.proceed()))),
  };
  const service = serviceWith({ invoke: (call) => timeout.invoke(call) }, twice);
  await t.rejects(service.plain(work), TIMED_OUT);
  held.open();
  await settle();
  t.equal(work.calls, 1);
});

t.test('a target whose time is up cannot start asynchronous calls, unless it is cleaning up', async (t) => {
  const [other, held, seen] = [serviceWith({ before() {} }), gate(), []];
  const work = async () => {
    await held.opened;
    seen.push(await other.declared(() => 'started').catch(({ code }) => code));
    t.throws(() => proxyOf({ async *rows() {} }, { before() {} }).rows(), TIMED_OUT);
    seen.push(other.plain(() => 'synchronous'));
    seen.push(await AopContext.withoutDeadline(() => other.declared(AopContext.currentSignal)));
  };
  await t.rejects(serviceWith(shortTimeout()).declared(work), TIMED_OUT);
  held.open();
  await settle();
  t.strictSame(seen, ['BW_TIMEOUT', 'synchronous', undefined]);
  t.throws(() => AopContext.withoutDeadline(), { code: 'BW_INVALID_ARGUMENT' });
});

t.test('what a call that was in time has left running is not cut off', async (t) => {
  let later;
  const other = serviceWith({ before() {} });
  await serviceWith(shortTimeout()).declared(() => {
    later = sleep(10).then(() => other.declared(() => AopContext.currentSignal().aborted));
  });
  t.equal(await later, false);
});

t.test('the signal aborts with the error that the caller gets, from the nearest timeout or one round it', async (t) => {
  t.equal(AopContext.currentSignal(), undefined);
  t.equal(await serviceWith(quickRetry()).declared(AopContext.currentSignal), undefined);
  for (const timeouts of [[shortTimeout()], [shortTimeout(), longTimeout()], [longTimeout(), shortTimeout()]]) {
    let signal;
    const work = async () => {
      await null;
      signal = AopContext.currentSignal();
      await sleep(60_000, null, { signal });
    };
    const error = await serviceWith(...timeouts)
      .declared(work)
      .catch((thrown) => thrown);
    t.strictSame([error.code, signal instanceof AbortSignal, signal.reason === error], ['BW_TIMEOUT', true, true]);
  }
});

t.test('a timeout inside a retry times each attempt', async (t) => {
  const signals = [];
  const work = () => (signals.push(AopContext.currentSignal()) < 3 ? gate().opened : 'done');
  t.equal(await serviceWith(quickRetry(), shortTimeout()).declared(work), 'done');
  t.strictSame(
    signals.map(({ aborted }) => aborted),
    [true, true, false],
  );
});

t.test('a timeout round a retry ends its wait, and leaves no timer', async (t) => {
  const timers = () => process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length;
  for (const service of [serviceWith(shortTimeout(), slowRetry()), proxyOf(serviceWith(slowRetry()), shortTimeout())]) {
    const [before, work] = [timers(), failing()];
    await t.rejects(service.declared(work), TIMED_OUT);
    await settle();
    t.strictSame([work.calls, timers()], [1, before]);
  }
});

t.test('an aborted call is not retried', async (t) => {
  const service = serviceWith(quickRetry({ retryOn: [Error] }));
  const aborted = AbortSignal.abort(new RangeError('a reason of its own'));
  const cases = [[AbortSignal.abort().reason], [aborted.reason, aborted], [aborted.reason, { signal: aborted }]];
  for (const [error, ...args] of cases) {
    const work = failing(error);
    t.strictSame([await service.declared(work, ...args).catch((thrown) => thrown), work.calls], [error, 1]);
  }
  const work = failing(new DOMException('one attempt was too slow', 'TimeoutError'));
  await t.rejects(service.declared(work, new AbortController().signal));
  t.equal(work.calls, 3, 'but a signal that has not aborted stops nothing');
});

t.test('an abort ends the wait for the next attempt', async (t) => {
  const [controller, work] = [new AbortController(), failing()];
  const call = serviceWith(slowRetry()).declared(work, controller.signal);
  await settle();
  controller.abort();
  await t.rejects(call, /down/);
  t.equal(work.calls, 1);
});

t.test("where a signature says Promise, a library's promise counts as one", async (t) => {
  class Subclass extends Promise {}
  const libraries = [(work) => new Eventual(work), (work) => Subclass.resolve().then(work)];
  for (const promiseFor of libraries) {
    const [work, log] = [failing(), []];
    const trace = new SimpleTraceInterceptor({ logger: { info: (line) => log.push(line) } });
    const after = { afterReturning: (value) => log.push(value), afterThrowing: ({ message }) => log.push(message) };
    const service = serviceWith(trace, quickRetry({ maxAttempts: 2 }), after);
    await t.rejects(
      service.signed(() => promiseFor(work)),
      /down/,
    );
    t.equal(await service.signed(() => promiseFor(() => 7)), 7);
    t.strictSame(log, [
      ...['Entering Service.signed', 'down', 'down', 'Exiting Service.signed: threw Error: down'],
      ...['Entering Service.signed', 7, 'Exiting Service.signed: returned'],
    ]);
    await t.rejects(
      serviceWith(shortTimeout()).signed(() => promiseFor(gate().wait)),
      TIMED_OUT,
    );
  }
});

t.test('it is run once, under the deadline, and keeps its members', async (t) => {
  const eventual = new Eventual(AopContext.currentSignal);
  const call = serviceWith(quickRetry(), { afterReturning() {} }, longTimeout()).signed(() => eventual);
  t.strictSame([call.cancel(), (await call) instanceof AbortSignal, eventual.runs], ['cancelled', true, 1]);
});

t.test('it is left alone without a signature, or where no advice waits for it', async (t) => {
  const eventual = new Eventual(Object);
  t.ok(serviceWith(quickRetry(), longTimeout(), { afterReturning() {} }).plain(() => eventual) === eventual);
  t.ok(serviceWith({ before() {} }, { invoke: (call) => call.proceed() }).signed(() => eventual) === eventual);
  await settle();
  t.equal(eventual.runs, 0);
});
