import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import {
  ConcurrencyThrottleInterceptor,
  DebugInterceptor,
  PerformanceMonitorInterceptor,
  ProxyFactory,
  RetryInterceptor,
  SimpleTraceInterceptor,
  TimeoutInterceptor,
} from 'beanweave';

class Service {
  plain(work, ...rest) {
    return work(...rest);
  }

  async declared(work, ...rest) {
    return work(...rest);
  }

  logIn(name, password) {
    return { token: 'secret' };
  }
}

function serviceWith(...advice) {
  const factory = new ProxyFactory(new Service());
  for (const each of advice) factory.addAdvice(each);
  return factory.getProxy();
}

class Logger {
  lines = [];

  info(...args) {
    this.lines.push(...args);
  }
}

const throwing = (thrown) => () => {
  throw thrown;
};

function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

/** Work that throws each of the errors in turn, and then returns. */
function flaky(...errors) {
  const work = () => (work.calls++ < errors.length ? throwing(errors[work.calls - 1])() : 'done');
  return Object.assign(work, { calls: 0 });
}

/** Makes timers fire on the next turn, and returns the list of the times that they were set for. */
function skipWaits(t) {
  const waits = [];
  t.capture(globalThis, 'setTimeout', (fire, wait) => (waits.push(wait), setImmediate(fire)));
  return waits;
}

t.test('a trace shows calls as they start and settle, and no values', async (t) => {
  const logger = new Logger();
  const service = serviceWith(new SimpleTraceInterceptor({ logger }));
  service.logIn('ada', 'hunter2');
  t.throws(() => service.plain(throwing({ message: 'hunter2' })));
  const failing = service.declared(throwing(new RangeError('too big')));
  logger.info('waiting');
  await t.rejects(failing, RangeError);
  t.strictSame(logger.lines, [
    'Entering Service.logIn',
    'Exiting Service.logIn: returned',
    'Entering Service.plain',
    'Exiting Service.plain: threw',
    'Entering Service.declared',
    'waiting',
    'Exiting Service.declared: threw RangeError: too big',
  ]);
});

t.test('logArguments adds arguments and results', async (t) => {
  const logger = new Logger();
  serviceWith(new SimpleTraceInterceptor({ logger, logArguments: true })).logIn('a\nb', 1n);
  t.strictSame(logger.lines, [
    "Entering Service.logIn('a\\nb', 1n)",
    "Exiting Service.logIn: returned { token: 'secret' }",
  ]);
});

t.test("the level picks the logger's method, with info and log to fall back on", async (t) => {
  const used = (level, ...methods) => {
    let last;
    const logger = Object.fromEntries(methods.map((name) => [name, () => (last = name)]));
    serviceWith(new SimpleTraceInterceptor({ logger, level })).logIn();
    return last;
  };
  t.strictSame(
    [used('DEBUG', 'debug', 'info'), used('debug', 'info', 'log'), used('info', 'log')],
    ['debug', 'info', 'log'],
  );
  const printed = t.capture(console, 'info');
  serviceWith(new SimpleTraceInterceptor()).logIn();
  t.equal(printed().length, 2, 'the default is the console');
});

t.test('a logger without methods passes validation, and fails a call before the target runs', async (t) => {
  for (const Advice of [SimpleTraceInterceptor, DebugInterceptor, PerformanceMonitorInterceptor]) {
    const work = flaky();
    t.throws(() => serviceWith(new Advice({ logger: {} })).plain(work), { code: 'BW_INVALID_VALUE' });
    t.equal(work.calls, 0);
  }
});

t.test('the debug trace counts and numbers calls', async (t) => {
  const advice = new DebugInterceptor({ logger: new Logger() });
  const service = serviceWith(advice);
  await Promise.all([service.declared(nextTurn), service.declared(Object)]);
  t.strictSame(
    advice.logger.lines.map((line) => line.split(' ', 2).join(' ')),
    ['#1 Entering', '#2 Entering', '#2 Exiting', '#1 Exiting'],
  );
  t.strictSame([advice.count, advice.getCount(), advice.resetCount(), advice.count], [2, 2, undefined, 0]);
});

t.test('the monitor logs the time until a call has settled', async (t) => {
  let now = 0;
  t.capture(performance, 'now', () => now);
  const logger = new Logger();
  const service = serviceWith(new PerformanceMonitorInterceptor({ logger, prefix: '<', suffix: '>' }));
  await service.plain(() => nextTurn().then(() => (now += 12.5)));
  t.throws(() => service.plain(throwing(new Error('no'))));
  t.strictSame(logger.lines, [
    '<Service.plain> took 12.500 ms and returned',
    '<Service.plain> took 0.000 ms and threw Error: no',
  ]);
});

t.test('throttled async calls wait their turn, and a failure frees its place', async (t) => {
  const service = serviceWith(new ConcurrencyThrottleInterceptor({ concurrencyLimit: 2 }));
  const [gates, started] = [Array.from({ length: 5 }, deferred), []];
  const calls = Promise.allSettled(gates.map((gate, at) => service.declared(() => started.push(at) && gate.promise)));
  t.throws(() => service.plain(Object), { code: 'BW_THROTTLED' });
  t.strictSame(started, [0, 1]);
  gates[1].reject(new Error('failed'));
  await nextTurn();
  t.strictSame(started, [0, 1, 2]);
  for (const gate of gates) gate.resolve();
  t.strictSame([(await calls).map(({ status }) => status[0]).join(''), started], ['frfff', [0, 1, 2, 3, 4]]);
  for (let round = 0; round < 3; round++) t.throws(() => service.plain(throwing(new RangeError())), RangeError);
});

t.test('a newcomer does not start ahead of a call that has just been let in', async (t) => {
  const advice = new ConcurrencyThrottleInterceptor({ concurrencyLimit: 1 });
  const [service, started] = [serviceWith(advice), []];
  const call = (name) => service.declared(() => started.push(name) && nextTurn());
  const calls = [call('first'), call('second')];
  advice.concurrencyLimit = 3;
  await Promise.all([...calls, call('third')]);
  t.strictSame(started, ['first', 'second', 'third']);
});

t.test('a limit of -1 lets everything in, and 0 nothing', async (t) => {
  const open = serviceWith(new ConcurrencyThrottleInterceptor());
  t.equal(open.plain(open.plain, open.plain, flaky()), 'done');
  const shut = serviceWith(new ConcurrencyThrottleInterceptor({ concurrencyLimit: 0 }));
  t.throws(() => shut.logIn(), { code: 'BW_THROTTLED' });
  await t.rejects(shut.declared(Object), { code: 'BW_THROTTLED' });
});

t.test('a synchronous method is retried at once, and the last error comes out', async (t) => {
  const service = serviceWith(new RetryInterceptor());
  t.equal(service.plain(flaky('a', 'b')), 'done');
  t.throws(() => service.plain(flaky('a', 'b', new RangeError())), RangeError);
});

t.test('a promise is retried after waits that grow up to maxDelay', async (t) => {
  const waits = skipWaits(t);
  const options = { maxAttempts: 5, delay: 10, multiplier: 3, maxDelay: 100, jitter: 0 };
  const service = serviceWith(new RetryInterceptor(options));
  t.equal(await service.declared(flaky(1, 2, 3, 4)), 'done');
  t.strictSame(waits, [10, 30, 90, 100]);
  const work = flaky(1, 2, 3, 4, new RangeError());
  await t.rejects(
    service.plain(async () => work()),
    RangeError,
  );
  t.equal(work.calls, 5);
});

t.test('jitter shortens a wait by up to its share', async (t) => {
  const waits = skipWaits(t);
  t.capture(Math, 'random', () => 0.5);
  await serviceWith(new RetryInterceptor()).declared(flaky(1, 2));
  t.strictSame(waits, [75, 150]);
});

t.test('retryOn and noRetryOn choose by class', async (t) => {
  class Fatal extends RangeError {}
  const service = serviceWith(new RetryInterceptor({ retryOn: [RangeError], noRetryOn: [Fatal], delay: 0 }));
  for (const name of ['plain', 'declared']) {
    t.equal(await service[name](flaky(new RangeError())), 'done');
    for (const error of [new Fatal('a'), new TypeError('b')])
      await t.rejects(async () => service[name](flaky(error)), error);
  }
});

t.test('each attempt starts from the original arguments', async (t) => {
  const service = serviceWith(new RetryInterceptor(), { before: (method, args) => void (args[1] *= 2) });
  const work = flaky('a');
  t.equal(
    service.plain((amount) => work() && amount, 1),
    2,
  );
});

t.test('a timeout rejects, and drops the outcome that comes late', async (t) => {
  const [waits, late] = [skipWaits(t), deferred()];
  const call = serviceWith(new TimeoutInterceptor({ timeout: 250 })).plain(() => late.promise);
  await t.rejects(call, { code: 'BW_TIMEOUT', message: "The call to 'Service.plain' took over 250 ms." });
  late.reject(new Error('late'));
  await nextTurn();
  t.strictSame(waits, [250]);
});

t.test('a call that settles in time leaves no timer', async (t) => {
  const timers = () => process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length;
  const [service, before] = [serviceWith(new TimeoutInterceptor()), timers()];
  t.strictSame([service.plain(flaky()), await service.declared(flaky())], ['done', 'done']);
  await t.rejects(service.declared(flaky(new RangeError())), RangeError);
  t.equal(timers(), before);
});

t.test('nonsense settings are refused by name', async (t) => {
  const nonsense = [
    [SimpleTraceInterceptor, { logger: 'console', level: '', logArguments: 'no', order: NaN }],
    [PerformanceMonitorInterceptor, { logger: null, prefix: 1, suffix: null }],
    [ConcurrencyThrottleInterceptor, { concurrencyLimit: -2 }],
    [ConcurrencyThrottleInterceptor, { concurrencyLimit: 1.5 }],
    [RetryInterceptor, { maxAttempts: 0, delay: -1, multiplier: 0.5, maxDelay: NaN, jitter: 2 }],
    [RetryInterceptor, { retryOn: Error, noRetryOn: ['Error'] }],
    ...[0, '5', 2 ** 31].map((timeout) => [TimeoutInterceptor, { timeout }]),
  ];
  for (const [Advice, settings] of nonsense) {
    t.doesNotThrow(() => new Advice().afterPropertiesSet());
    for (const [key, value] of Object.entries(settings)) {
      const refusal = { code: 'BW_INVALID_VALUE', message: `The '${key}' of a ${Advice.name} must be` };
      t.throws(() => Object.assign(new Advice(), { [key]: value }).afterPropertiesSet(), refusal);
      t.throws(() => new Advice({ [key]: value }), refusal);
    }
  }
  t.throws(() => new RetryInterceptor({ maxAttemps: 2 }), { code: 'BW_INVALID_ARGUMENT', message: /'maxAttempts'\?/ });
  t.throws(() => new TimeoutInterceptor(500), { code: 'BW_INVALID_ARGUMENT' });
});
