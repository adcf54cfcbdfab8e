// What each kind of advice receives, and what it can do to a call.
import assert from 'node:assert/strict';
import { AopContext, getAdvised } from 'beanweave';
import { KINDS } from './ways.js';

class Calculator {
  calls = 0;

  add(a, b) {
    this.calls++;
    return a + b;
  }

  list(...args) {
    return args;
  }

  fail(error) {
    throw error;
  }

  twice(a) {
    return this.add(a, a);
  }

  twiceThroughProxy(a) {
    return AopContext.currentProxy().add(a, a);
  }
}

const around = (run) => ({ kind: 'around', run });
const noting = (log, kind) => ({ kind, run: (call, outcome) => void log.push([kind, outcome]) });

export const adviceClauses = {
  async 'advice is told the method, the arguments and the target'({ advise }) {
    for (const kind of KINDS) {
      const [target, calls] = [new Calculator(), []];
      const run = (call) => (calls.push(call), kind === 'around' ? call.proceed() : undefined);
      const { proxy } = await advise(target, [{ kind, run }]);
      assert.equal(proxy.add(1, 2), 3);
      assert.throws(() => proxy.fail('no'));
      const expected = [
        ...(kind === 'afterThrowing' ? [] : [['add', [1, 2], true]]),
        ...(kind === 'afterReturning' ? [] : [['fail', ['no'], true]]),
      ];
      assert.deepEqual(
        calls.map((call) => [call.method.name, call.args, call.target === target]),
        expected,
      );
      if (kind === 'around') assert.equal(calls[0].proxy, proxy);
    }
  },

  async 'after advice gets the outcome, and its own result is ignored'({ advise }) {
    const log = [];
    const meddling = KINDS.slice(1).map((kind) => ({ kind, run: () => 'ignored' }));
    const pieces = [noting(log, 'after'), noting(log, 'afterReturning'), noting(log, 'afterThrowing'), ...meddling];
    const { proxy } = await advise(new Calculator(), pieces);
    assert.equal(proxy.add(1, 2), 3);
    assert.throws(() => proxy.fail(7));
    assert.deepEqual(log, [
      ['afterReturning', 3],
      ['after', undefined],
      ['afterThrowing', 7],
      ['after', undefined],
    ]);
  },

  async 'whatever a target or advice throws reaches the caller unchanged'({ advise }) {
    for (const thrown of [new RangeError('no'), 'text', null, undefined, Object.create(null)]) {
      const isThrown = (error) => error === thrown;
      const { proxy } = await advise(new Calculator(), [noting([], 'afterThrowing'), noting([], 'after')]);
      assert.throws(() => proxy.fail(thrown), isThrown);
      for (const kind of KINDS) {
        const { proxy } = await advise(new Calculator(), [{ kind, run: () => new Calculator().fail(thrown) }]);
        assert.throws(() => (kind === 'afterThrowing' ? proxy.fail('another') : proxy.add(1, 2)), isThrown);
      }
    }
  },

  async 'the target gets exactly the arguments given, however many'({ advise }) {
    const target = {
      two(a, b) {
        return [...arguments];
      },
      ten(a, b, c, d, e, f, g, h, i, j) {
        return [...arguments];
      },
    };
    const { proxy } = await advise(target, [around((invocation) => invocation.proceed())]);
    for (let count = 0; count < 12; count++) {
      const args = Array.from({ length: count }, (_, at) => (at % 2 ? undefined : at));
      assert.deepEqual([proxy.two(...args), proxy.ten(...args)], [args, args]);
    }
  },

  async 'advice can change the arguments'({ advise }) {
    const { proxy } = await advise(new Calculator(), [
      around((invocation) => invocation.proceed([...invocation.args, 'passed'])),
      around((invocation) => ((invocation.args = [...invocation.args, 'assigned']), invocation.proceed())),
      { kind: 'before', run: ({ args }) => void args.push('pushed') },
    ]);
    assert.deepEqual(proxy.list('given'), ['given', 'passed', 'assigned', 'pushed']);
  },

  async 'proceed() refuses arguments that are not in an array'({ advise }) {
    const { proxy } = await advise(new Calculator(), [around((invocation) => invocation.proceed(1, 2))]);
    assert.throws(() => proxy.add(), { code: 'BW_INVALID_ARGUMENT' });
  },

  async 'an interceptor may answer without the target'({ advise }) {
    const { proxy } = await advise(new Calculator(), [around(() => 'cached')]);
    assert.deepEqual([proxy.add(1, 2), proxy.calls], ['cached', 0]);
  },

  async 'proceed() may be called again or later, and runs the whole rest of the chain'({ advise }) {
    const log = [];
    const later = around((invocation) => () => invocation.proceed());
    const { proxy } = await advise(new Calculator(), [later, noting(log, 'before'), noting(log, 'afterReturning')]);
    const [first, second] = [proxy.add(1, 2), proxy.add(10, 20)];
    assert.deepEqual([second(), first(), first(), proxy.calls], [30, 3, 3, 3]);
    assert.deepEqual(
      log.map(([, outcome]) => outcome),
      [undefined, 30, undefined, 3, undefined, 3],
    );
  },

  async "an object's calls to itself are advised only through the current proxy"({ advise }) {
    const names = [];
    const pieces = [{ kind: 'before', run: ({ method }) => void names.push(method.name) }];
    const { proxy } = await advise(new Calculator(), pieces, { exposeProxy: true });
    assert.deepEqual([proxy.twice(1), proxy.twiceThroughProxy(2)], [2, 4]);
    assert.deepEqual(names, ['twice', 'twiceThroughProxy', 'add']);
    assert.throws(() => AopContext.currentProxy(), { code: 'BW_NOT_EXPOSED' });
    const { proxy: hidden } = await advise(new Calculator(), pieces);
    assert.throws(() => hidden.twiceThroughProxy(2), { code: 'BW_NOT_EXPOSED' });
  },

  async 'a change of advice reaches methods that were already taken'({ advise }) {
    const { proxy } = await advise(new Calculator(), [around((invocation) => invocation.proceed() * 10)]);
    const { add } = proxy;
    assert.equal(add(1, 2), 30);
    const plusOne = { invoke: (invocation) => invocation.proceed() + 1 };
    getAdvised(proxy).addAdvice(0, plusOne);
    assert.deepEqual([add(1, 2), proxy.add(1, 2), proxy.add === add], [31, 31, true]);
    getAdvised(proxy).removeAdvice(plusOne);
    assert.equal(add(1, 2), 30);
  },

  async 'a change of target does too, and the new one can be stubbed'({ advise }) {
    const { proxy } = await advise(new Calculator(), [around((invocation) => invocation.proceed())]);
    const [{ add }, next] = [proxy, new Calculator()];
    getAdvised(proxy).setTarget(next);
    assert.deepEqual([add(1, 2), next.calls, proxy.add === add], [3, 1, true]);
    next.add = () => 'stub';
    assert.equal(proxy.add(1, 2), 'stub');
  },

  async 'proxies of one class share a prototype, but neither advice nor target'({ advise }) {
    const { proxy: first } = await advise(new Calculator(), [around((invocation) => invocation.proceed() + 10)]);
    const { proxy: second } = await advise(new Calculator(), [around((invocation) => invocation.proceed() + 20)]);
    assert.equal(Object.getPrototypeOf(first), Object.getPrototypeOf(second));
    assert.deepEqual([first.add(1, 1), second.add(1, 1), first.add(1, 1)], [12, 22, 12]);
    assert.deepEqual([first.calls, second.calls], [2, 1]);
  },
};
