import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { AopContext } from 'beanweave';

const FAILURE = new Error('failed');
const isFailure = (error) => error === FAILURE;
const AFTER_KINDS = ['afterReturning', 'afterThrowing', 'after'];

/** Each method gives back what `work` does, but they are declared differently. */
class Service {
  static signatures = { signed: { returns: 'Promise' } };

  async declared(work) {
    return work();
  }

  signed(work) {
    return work();
  }

  plain(work) {
    return work();
  }
}

const METHODS = ['declared', 'signed', 'plain'];
const outcomeFor = (kind) => () => (kind === 'afterThrowing' ? Promise.reject(FAILURE) : Promise.resolve('value'));

/** Clauses that hold whatever the advice is. */
export const settlingClauses = {
  async 'a rejection reaches the caller once'({ watch, seen }) {
    const { proxy } = await watch(new Service());
    for (const name of METHODS) {
      await assert.rejects(
        proxy[name](() => Promise.reject(FAILURE)),
        isFailure,
      );
    }
    assert.deepEqual(seen, METHODS);
  },

  async 'members of a promise reach the caller'({ watch }) {
    const { proxy } = await watch(new Service());
    const promise = proxy.plain(() => Object.assign(Promise.resolve(1), { cancel: 'member' }));
    assert.deepEqual([promise.cancel, await promise], ['member', 1]);
  },

  async 'promise subclasses and other thenables pass through untouched'({ watch, seen }) {
    const then = () => assert.fail('then() was called');
    class Lazy extends Promise {
      then = then;
    }
    class Cancellable extends Promise {}
    const results = [
      { then },
      new Lazy(() => {}),
      Cancellable.resolve(),
      Object.assign(Promise.resolve(), { then }),
      new Proxy(Promise.resolve(), {}),
    ];
    const { proxy } = await watch(new Service());
    for (const result of results) assert.ok(proxy.plain(() => result) === result);
    assert.equal(seen.length, results.length);
  },

  async 'the current proxy holds across await, also when calls overlap'({ watch }) {
    const work = async () => (await nextTurn(), AopContext.currentProxy());
    const options = { exposeProxy: true };
    const proxies = [(await watch(new Service(), options)).proxy, (await watch(new Service(), options)).proxy];
    const found = await Promise.all(proxies.flatMap((proxy) => [proxy.declared(work), proxy.plain(work)]));
    assert.deepEqual(
      found.map((proxy) => proxies.indexOf(proxy)),
      [0, 0, 1, 1],
    );
  },
};

export const asyncClauses = {
  async 'after advice runs when the promise settles'({ advise }) {
    const log = [];
    const pieces = AFTER_KINDS.map((kind) => ({ kind, run: (call, outcome) => void log.push([kind, outcome]) }));
    const { proxy } = await advise(new Service(), pieces.toReversed());
    for (const name of METHODS) {
      for (const Realm of [Promise, runInNewContext('Promise')]) {
        let settle;
        const work = () => new Realm((resolve, reject) => (settle = { resolve, reject }));
        const fulfilled = proxy[name](work);
        await nextTurn();
        assert.deepEqual(log, []);
        settle.resolve(7);
        assert.equal(await fulfilled, 7);
        const rejected = proxy[name](work);
        settle.reject(FAILURE);
        await assert.rejects(async () => rejected, isFailure);
        assert.deepEqual(log.splice(0).flat(), [
          ...['afterReturning', 7, 'after', undefined],
          ...['afterThrowing', FAILURE, 'after', undefined],
        ]);
      }
    }
  },

  async "a promisified execFile's child reaches the caller through an async interceptor"({ advise }) {
    const { proxy } = await advise(new Service(), [
      { kind: 'after', run() {} },
      { kind: 'around', run: async (invocation) => (await invocation.proceed()).stdout.trim() },
    ]);
    const running = proxy.plain(() => promisify(execFile)(process.execPath, ['--version']));
    assert.equal(typeof running.child.pid, 'number');
    assert.equal(await running, process.version);
  },

  async 'a method declared async never throws synchronously, and always gives a promise'({ advise }) {
    const run = () => assert.fail(FAILURE);
    for (const kind of ['around', 'before', 'afterReturning', 'after']) {
      const { proxy } = await advise(new Service(), [{ kind, run }]);
      await assert.rejects(proxy.declared(Date), isFailure);
    }
    const { proxy } = await advise(new Service(), [
      { kind: 'around', run: (invocation) => invocation.proceed().then((value) => `${value}!`) },
      { kind: 'around', run: () => 'cached' },
    ]);
    assert.equal(await proxy.declared().then(String), 'cached!');
  },

  async 'before advice is awaited if the method is async or its signature returns Promise'({ advise }) {
    let allowed;
    const run = async () => (await nextTurn(), allowed || assert.fail(FAILURE));
    const { proxy } = await advise(Object.assign(new Service(), { field: async (work) => work() }), [
      { kind: 'before', run },
    ]);
    for (const name of ['declared', 'signed', 'field']) {
      let runs = 0;
      const work = async () => ++runs;
      allowed = false;
      await assert.rejects(proxy[name](work), isFailure);
      allowed = true;
      assert.equal(await proxy[name](work), 1);
    }
  },

  async 'on any other method it fails the call with both fixes, and the target does not run'({ advise }) {
    for (const run of [async () => {}, () => Promise.reject(FAILURE), () => ({ then: (resolve) => resolve() })]) {
      const { proxy } = await advise(new Service(), [{ kind: 'before', run }]);
      let ran = false;
      const message = /Declare the method async.*signatures = \{ plain: \{ returns: 'Promise' \} \}/;
      assert.throws(() => proxy.plain(() => (ran = true)), { code: 'BW_ASYNC_ADVICE', message });
      await nextTurn();
      assert.equal(ran, false);
    }
  },

  async 'after advice that returns a promise is awaited on an asynchronous call'({ advise }) {
    for (const kind of AFTER_KINDS) {
      const refusal = new Error('refused');
      const run = () => nextTurn().then(() => Promise.reject(refusal));
      const { proxy } = await advise(new Service(), [{ kind, run }]);
      for (const name of METHODS) await assert.rejects(proxy[name](outcomeFor(kind)), (error) => error === refusal);
    }
  },

  async 'on a synchronous call its rejection becomes one warning'({ advise, takeWarnings }) {
    for (const kind of AFTER_KINDS) {
      const { proxy } = await advise(new Service(), [{ kind, run: () => Promise.reject(new Error('disk full')) }]);
      if (kind === 'afterThrowing') assert.throws(() => proxy.plain(() => assert.fail(FAILURE)), isFailure);
      else assert.equal(proxy.plain(Boolean), false);
      const [warning, ...others] = await takeWarnings();
      assert.deepEqual([warning.code, others], ['BW_ADVICE_REJECTED', []]);
      assert.match(warning.message, /'plain' failed: disk full/);
    }
  },
};
