// Targets that are borrowed from a source of the user's own.
import { PassThrough, Readable, Writable } from 'node:stream';
import { ProxyFactory, RetryInterceptor, SimpleTraceInterceptor, TimeoutInterceptor } from 'beanweave';
import t from 'tap';
import { Eventual, gate, proxyOf, quickRetry, Service, settle, shortTimeout, TIMED_OUT, until } from './support.js';

class Lender {
  lent = new Set();
  fetched = 0;
  make = () => new Service();

  getTargetClass() {
    return Service;
  }

  getTarget() {
    this.fetched++;
    return this.lend(this.make());
  }

  lend(target) {
    this.lent.add(target);
    return target;
  }

  releaseTarget(target) {
    if (!this.lent.delete(target)) throw new Error('It was released twice.');
  }
}

class AsyncLender extends Lender {
  async getTarget() {
    this.fetched++;
    return this.lend(await this.make());
  }
}

function borrowing(source, ...advice) {
  const factory = new ProxyFactory();
  factory.setTargetSource(source);
  for (const each of advice) factory.addAdvice(each);
  return factory.getProxy();
}

function watcher() {
  const seen = [];
  return { seen, invoke: (call) => (seen.push(call.target), call.proceed()) };
}

const racing = { invoke: (call) => Promise.race([call.proceed(), Promise.reject({ code: 'BW_TIMEOUT' })]) };

t.test('a target is held until the work that timed out has ended', async (t) => {
  const layouts = {
    'under a timeout': (source) => borrowing(source, shortTimeout()),
    "under a timeout inside a user's advice": (source) => borrowing(source, watcher(), shortTimeout()),
    "under a timeout of the user's own": (source) => borrowing(source, racing),
    'that is a proxy with a timeout': (source) => {
      source.make = () => proxyOf(new Service(), shortTimeout());
      return borrowing(source);
    },
  };
  for (const [where, layOut] of Object.entries(layouts)) {
    for (const source of [new Lender(), new AsyncLender()]) {
      const held = gate();
      await t.rejects(layOut(source).declared(held.wait), TIMED_OUT);
      await settle();
      const during = source.lent.size;
      held.fail(new Error('late'));
      await settle();
      t.strictSame([during, source.lent.size], [1, 0], where);
    }
  }
});

t.test('a timeout covers the wait for a target, and one that comes late is given back unused', async (t) => {
  for (const outer of [[], [watcher()]]) {
    const [source, held] = [new AsyncLender(), gate()];
    source.make = held.wait;
    await t.rejects(borrowing(source, ...outer, shortTimeout()).declared(t.fail), TIMED_OUT);
    held.open(new Service());
    await settle();
    t.strictSame([source.fetched, source.lent.size], [1, 0]);
  }
});

t.test("the wait counts towards a timeout inside a user's advice", async (t) => {
  let now = 0;
  t.capture(performance, 'now', () => now);
  const timers = t.capture(globalThis, 'setTimeout', setTimeout);
  const source = new AsyncLender();
  source.make = async () => ((now += 40_000), new Service());
  await borrowing(source, watcher(), new TimeoutInterceptor({ timeout: 60_000 })).declared(Object);
  t.strictSame(
    timers().map(({ args }) => args[1]),
    [60_000, 20_000],
  );
});

t.test("a retry covers a failure to make a target, and a user's advice sees the one that is called", async (t) => {
  class Subclass extends RetryInterceptor {
    seen = [];
    invoke(call) {
      this.seen.push(call.target);
      return call.proceed();
    }
  }
  for (const Source of [Lender, AsyncLender]) {
    for (const advice of [
      [quickRetry(), watcher()],
      [watcher(), quickRetry()],
      [quickRetry(), new Subclass()],
    ]) {
      const source = new Source();
      source.make = () => {
        if (source.fetched < 3) throw new Error('refused');
        return new Service();
      };
      const { called } = await borrowing(source, ...advice).declared((target) => ({ called: target }));
      const { seen } = advice.find((each) => each.seen);
      t.strictSame([seen.length, seen[0] === called, source.lent.size], [1, true, 0]);
    }
  }
});

t.test('attempts never share a target', async (t) => {
  const logger = { lines: [], info: (line) => logger.lines.push(line) };
  const [source, held, used] = [new AsyncLender(), gate(), []];
  const work = (target) => (used.push(target) === 1 ? held.opened : 'done');
  const service = borrowing(source, new SimpleTraceInterceptor({ logger }), quickRetry(), shortTimeout());
  t.equal(await service.declared(work), 'done');
  t.ok(used[0] !== used[1], 'each borrows its own');
  t.equal(logger.lines[0], 'Entering Service.declared');

  used.length = 0;
  const call = borrowing(source, watcher(), quickRetry({ maxAttempts: 1000 }), shortTimeout()).declared(work);
  await until(() => used.length === 1);
  await new Promise((resolve) => setTimeout(resolve, 20));
  t.equal(used.length, 1, "inside a user's advice, the next waits for the target that the advice saw");
  held.open();
  t.strictSame([await call, used[0] === used[1]], ['done', true]);
  t.equal(source.lent.size, 0);
});

t.test('advice that proceeds after its call has ended gets a target that is lent to it', async (t) => {
  let later;
  const source = new Lender();
  await borrowing(source, { invoke: (call) => void (later = () => call.proceed()) }).declared((target) =>
    source.lent.has(target),
  );
  t.strictSame([await later(), source.fetched, source.lent.size], [true, 2, 0]);
});

const STREAMS = {
  'a Node stream that is read': [() => Readable.from([1, 2]), (stream) => stream.toArray()],
  'a Node stream that is destroyed': [() => Readable.from([1, 2]), (stream) => void stream.destroy()],
  'a Node stream that fails': [
    () => new PassThrough(),
    (stream) => void stream.on('error', Object).destroy(new Error()),
  ],
  'a Node stream that is written': [
    () => new Writable({ write: (chunk, _, done) => done() }),
    (stream) => void stream.end('a'),
  ],
  'a web stream that is read': [() => new Blob(['ab']).stream(), (stream) => new Response(stream).text()],
  'a web stream that is cancelled': [() => new ReadableStream(), (stream) => stream.cancel()],
  'a web stream that is written': [() => new WritableStream(), (stream) => stream.close()],
  'a web stream that transforms': [() => new TransformStream(), (stream) => stream.writable.close()],
  'a web stream that compresses': [() => new CompressionStream('gzip'), (stream) => stream.readable.cancel()],
  'a generator': [
    function* () {
      yield 1;
    },
    (generator) => [...generator],
  ],
};

t.test('a target is held until the stream that it returned has ended', async (t) => {
  for (const [what, [make, finish]] of Object.entries(STREAMS)) {
    const counts = [];
    for (const [Source, method, ...advice] of [
      [Lender, 'plain'],
      [Lender, 'declared', watcher()],
      [AsyncLender, 'plain'],
    ]) {
      const source = new Source();
      const stream = await borrowing(source, ...advice)[method](make);
      await settle();
      counts.push(source.lent.size);
      await finish(stream);
      await until(() => source.lent.size === 0);
    }
    t.strictSame(counts, [1, 1, 1], what);
  }
});

t.test("a stream's error is still the caller's to handle", async (t) => {
  t.equal(
    borrowing(new Lender())
      .plain(() => new PassThrough())
      .listenerCount('error'),
    0,
  );
});

t.test('a stream that no caller is going to get does not keep the target', async (t) => {
  const refusing = { afterReturning: () => Promise.reject(TIMED_OUT) };
  for (const [what, [make]] of Object.entries(STREAMS)) {
    const counts = [];
    for (const advice of [[shortTimeout()], [watcher(), shortTimeout()], [racing], [refusing]]) {
      const [source, held] = [new AsyncLender(), gate()];
      if (advice[0] === refusing) held.open();
      await borrowing(source, ...advice)
        .declared(() => held.opened.then(make))
        .then(t.fail, Object);
      held.open();
      await settle();
      counts.push(source.lent.size);
    }
    t.strictSame(counts, [0, 0, 0, 0], what);
  }
});

t.test("a target is held through a library's promise, which runs once", async (t) => {
  class Subclass extends Promise {}
  for (const [Source, method] of [
    [Lender, 'signed'],
    [Lender, 'plain'],
    [AsyncLender, 'plain'],
  ]) {
    for (const advice of [[], [watcher()]]) {
      const [source, held] = [new Source(), gate()];
      const eventual = new Eventual(held.wait);
      const service = borrowing(source, ...advice);
      const calls = Promise.all([
        service[method](() => eventual),
        service[method](() => Subclass.resolve(held.opened)),
      ]);
      await settle();
      const during = source.lent.size;
      held.open('rows');
      const values = await calls;
      await settle();
      t.strictSame([during, values, eventual.runs, source.lent.size], [2, ['rows', 'rows'], 1, 0]);
    }
  }
});

t.test('a thenable that nobody awaits is not run, and does not keep the target', async (t) => {
  const [source, builder] = [new Lender(), new Eventual(Object)];
  borrowing(source, watcher()).plain(() => builder);
  await settle();
  t.strictSame([builder.runs, source.lent.size, Object.hasOwn(builder, 'then')], [0, 0, false]);
});
