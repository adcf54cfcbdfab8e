// Targets that are fetched from a target source for each call.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { HotSwappableTargetSource, isAopProxy, ProxyFactory } from 'beanweave';

const FAILURE = new Error('failed');
const fail = () => assert.fail(FAILURE);

class Connection {
  label = 'open';

  run(work) {
    return work(this);
  }

  async runAsync(work) {
    return work(this);
  }

  *rows(work = Number) {
    yield 1;
    yield work(2);
  }

  async *stream(work = Number) {
    yield 1;
    yield work(2);
  }
}

class Lender {
  fetched = 0;
  released = 0;

  getTargetClass() {
    return Connection;
  }

  getTarget() {
    this.fetched++;
    return new Connection();
  }

  releaseTarget(target) {
    assert.ok(target instanceof Connection && !isAopProxy(target));
    this.released++;
  }

  get counts() {
    return [this.fetched, this.released];
  }
}

async function borrowing(watch, targetSource = new Lender()) {
  return { source: targetSource, ...(await watch(undefined, { targetSource })) };
}

export const borrowingClauses = {
  async 'a borrowed target is released once, when the call has returned, thrown or settled'({ watch }) {
    const { proxy, source } = await borrowing(watch);
    assert.equal(proxy.run(Object), proxy);
    assert.throws(() => proxy.run(fail), FAILURE);
    assert.deepEqual(source.counts, [2, 2]);
    const calls = ['run', 'runAsync'].flatMap((name) => [
      proxy[name](() => nextTurn()),
      proxy[name](() => nextTurn().then(fail)),
    ]);
    const settled = Promise.allSettled(calls);
    await null;
    assert.deepEqual(source.counts, [6, 2]);
    assert.deepEqual(
      (await settled).map(({ reason }) => reason),
      [undefined, FAILURE, undefined, FAILURE],
    );
    assert.equal(await proxy.runAsync(Object), proxy);
    assert.deepEqual(source.counts, [7, 7]);
  },

  async 'it is held until a generator ends, however it does'({ watch }) {
    for (const name of ['rows', 'stream']) {
      const { proxy, source } = await borrowing(watch);
      const endings = [
        async (rows) => (await rows.next(), rows.next()),
        async (rows) => rows.return(),
        (rows) => assert.rejects(async () => rows.throw(FAILURE), FAILURE),
      ];
      for (const [done, end] of endings.entries()) {
        const rows = proxy[name]();
        await rows.next();
        assert.deepEqual(source.counts, [done + 1, done]);
        await end(rows);
        await rows.next();
        assert.deepEqual(source.counts, [done + 1, done + 1]);
      }
      await assert.rejects(async () => {
        for await (const row of proxy[name](fail)) assert.equal(row, 1);
      }, FAILURE);
      assert.deepEqual(source.counts, [4, 4]);
    }
  },

  async 'role detection, a then probe and inspect fetch no target, but a field does'({ watch }) {
    const { proxy, source } = await borrowing(watch);
    assert.equal(await proxy, proxy);
    assert.deepEqual(
      [inspect(proxy), `${proxy}`, JSON.stringify(proxy)],
      ['[proxy of Connection]', '[object Object]', '{}'],
    );
    assert.throws(() => new ProxyFactory().addAdvice(proxy), { code: 'BW_UNKNOWN_ADVICE' });
    assert.equal(await (await watch(proxy)).proxy.then, undefined);
    assert.deepEqual([proxy instanceof Connection, proxy.run.name, source.counts], [true, 'run', [0, 0]]);
    assert.deepEqual([proxy.label, source.counts], ['open', [1, 1]]);
  },

  async 'a source that fails releases nothing, and an async method still rejects'({ watch, seen }) {
    const { proxy, source } = await borrowing(watch, Object.assign(new Lender(), { getTarget: fail }));
    assert.throws(() => proxy.run(Object), FAILURE);
    await assert.rejects(proxy.runAsync(Object), FAILURE);
    assert.deepEqual([source.released, seen], [0, []]);
  },

  async 'with an async source every call gives a promise, and fields are refused'({ watch }) {
    class Pool extends Lender {
      async getTarget() {
        return super.getTarget();
      }
    }
    const { proxy, source } = await borrowing(watch, new Pool());
    assert.equal(await proxy.run(({ label }) => label).then(String), 'open');
    await assert.rejects(proxy.run(fail), FAILURE);
    assert.throws(() => proxy.label, { code: 'BW_NO_TARGET' });
    assert.deepEqual(source.counts, [2, 2]);
  },

  async 'a target that comes too late for a synchronous method is given back'({ watch }) {
    class Slow extends Lender {
      getTarget() {
        return Promise.resolve(super.getTarget());
      }
    }
    const { proxy, source } = await borrowing(watch, new Slow());
    assert.throws(() => proxy.run(fail), { code: 'BW_ASYNC_ADVICE' });
    assert.throws(() => proxy.label, { code: 'BW_NO_TARGET' });
    assert.equal(await proxy.runAsync(({ label }) => label), 'open');
    assert.deepEqual(source.counts, [3, 3]);
  },

  async "a swappable target's function-valued fields keep their length and their being async"({ watch, seen }) {
    const make = (id) => ({
      id,
      async find(key) {
        return key ? id : this;
      },
    });
    const { proxy, source } = await borrowing(watch, new HotSwappableTargetSource(make('old')));
    const { find } = proxy;
    assert.deepEqual([find.length, await find(1), (await find()) === proxy], [1, 'old', true]);
    source.swap(make('new'));
    assert.deepEqual([await find(1), proxy.id, seen.length], ['new', 'new', 3]);
  },
};
