import { FallbackInterceptor } from 'beanweave';
import t from 'tap';
import { proxyOf } from '../lifetime/support.js';
import {
  codesOf,
  counted,
  Declined,
  declined,
  Down,
  down,
  errorOf,
  gate,
  ok,
  outcomeOf,
  Partner,
  settle,
  start,
  throwing,
  touchy,
} from './support.js';

const fallback = { method: 'spare' };
const byBackup = { fallback: { bean: { ref: 'backup' }, method: 'answer' } };
const backup = (answer) => ({ beans: { backup: { export: { answer } } } });

t.test("the fallback gets the caller's arguments and then the error", async (t) => {
  const rewriter = { export: { before: (_method, args) => void (args[0] = 'rewritten') } };
  const beans = { ...backup((...args) => args).beans, rewriter };
  const advice = { fallback: { ...byBackup.fallback, fallbackOn: [Down], order: 1 }, rewriter: {} };
  const { partner } = await start(t, advice, { beans, methods: { rewriter: 'send' } });
  const error = new Down();
  const work = throwing(error);
  t.strictSame(await partner.send('acme', work), ['acme', work, error]);
  t.strictSame([partner.now(work), await partner.call(ok)], [[work, error], 'ok']);
});

t.test("its error is the caller's, and it runs once", async (t) => {
  const answer = counted(declined);
  const { inTurn } = await start(t, byBackup, backup(answer));
  t.strictSame([await inTurn(down), answer.runs], [['Declined'], 1]);
});

t.test('on the target it runs without advice, also that of a proxy beneath', async (t) => {
  const beans = {
    front: { class: 'ProxyFactoryBean', properties: { target: { ref: 'partner' }, interceptorNames: ['outer'] } },
    outer: { class: 'FallbackInterceptor', properties: fallback },
  };
  const { ctx, inTurn } = await start(t, { breaker: touchy() }, { beans });
  await inTurn(down, down);
  t.equal(await ctx.getBean('front').call(ok), 'spare BW_CIRCUIT_OPEN');
});

t.test('a fallback that returns its target gives the proxy', async (t) => {
  const target = {
    work: down,
    later: async () => down(),
    self() {
      return this;
    },
  };
  const proxy = proxyOf(target, new FallbackInterceptor({ method: 'self' }));
  t.equal(proxy.work(), proxy);
  t.equal(await proxy.later(), proxy);
});

t.test('on a pool it borrows a target of its own, and answers while the circuit is open', async (t) => {
  const waiting = gate();
  class Pooled extends Partner {
    spare() {
      return waiting.opened;
    }
  }
  const beans = {
    one: { class: Pooled, scope: 'prototype' },
    pool: { class: 'PoolTargetSource', properties: { targetBeanName: 'one', maxSize: 1 } },
    partner: { class: 'ProxyFactoryBean', properties: { targetSource: { ref: 'pool' } } },
  };
  const { ctx, inTurn, state } = await start(t, { fallback, breaker: touchy() }, { beans });
  const outcomes = inTurn(down, down, ok);
  await settle();
  t.equal(ctx.getBean('pool').getActiveCount(), 1);
  waiting.open('spare');
  t.strictSame([await outcomes, state(), ctx.getBean('pool').getActiveCount()], [Array(3).fill('spare'), 'open', 0]);
  await t.rejects(start(t, { fallback: { method: 'spar' } }, { beans }), { code: 'BW_UNKNOWN_METHOD' });
});

t.test('fallbackOn takes subclasses, and lets other errors through unchanged', async (t) => {
  const { partner } = await start(t, { fallback: { ...fallback, fallbackOn: [Down] } });
  const other = new Declined();
  t.equal(await partner.call(throwing(new (class Worse extends Down {})())), 'spare Worse');
  t.equal(await errorOf(partner.call(throwing(other))), other);
});

t.test('it does not start beneath a timeout that has fired', async (t) => {
  const [answer, late] = [counted(ok), gate()];
  const { caller } = await start(t, byBackup, { ...backup(answer), deadline: 1 });
  t.equal(await outcomeOf(caller.call(late.wait)), 'BW_TIMEOUT');
  late.fail(new Down());
  await settle();
  t.equal(answer.runs, 0);
});

t.test('a method that promises a promise gives one, and one that does not is warned of', async (t) => {
  class Signed extends Partner {
    static signatures = { now: { returns: 'Promise' } };
  }
  t.type((await start(t, { fallback }, { type: Signed })).partner.now(down), Promise);
  const { partner, warnings } = await start(
    t,
    byBackup,
    backup(async () => 'late'),
  );
  await Promise.all([partner.now(down), partner.now(down)]);
  t.strictSame(codesOf(warnings), ['BW_ASYNC_ADVICE']);
});

t.test('a method that does not exist is an error at load', async (t) => {
  const unknown = { code: 'BW_UNKNOWN_METHOD', message: /Did you mean 'spare'/ };
  await t.rejects(start(t, { fallback: { method: 'spar' } }), unknown);
  const beans = { backup: { class: Partner } };
  await t.rejects(start(t, { fallback: { bean: { ref: 'backup' }, method: 'spar' } }, { beans }), unknown);
  t.throws(() => new FallbackInterceptor({ bean: new Partner(), method: 'spar' }), unknown);
  t.throws(() => proxyOf(new Partner(), new FallbackInterceptor({ method: 'spar' })), unknown);
});

t.test("a field, or a method of a factory's product, is not taken for a mistake", async (t) => {
  class WithField extends Partner {
    other = () => 'field';
  }
  t.strictSame(await (await start(t, { fallback: { method: 'other' } }, { type: WithField })).inTurn(down), ['field']);
  const beans = {
    maker: { export: { make: () => ({ answer: () => 'made' }) } },
    backup: { factoryBean: 'maker', factoryMethod: 'make' },
  };
  t.strictSame(await (await start(t, byBackup, { beans })).inTurn(down), ['made']);
});
