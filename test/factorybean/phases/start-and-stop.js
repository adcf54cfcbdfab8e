import t from 'tap';
import { gate, seeded } from '../../features/tx/support.js';
import { bean, boom, errorOf, explode, never } from '../../support/beans.js';
import { tick } from '../container/support.js';
import { parts } from './support.js';

t.test(
  'lowest phase first and the default last, unless a dependency says otherwise, even through plain beans',
  async (t) => {
    const { load, part, moves } = parts(t);
    const beans = {
      last: part('last', undefined),
      web: part('web', 100, {}, { dependsOn: ['plain'] }),
      plain: bean({}, { properties: { cache: { ref: 'cache' } } }),
      cache: part('cache', 2147483647),
      middle: part('middle', 200),
      first: part('first', undefined, { getPhase: () => -5 }),
    };
    await (await load({ beans })).close();
    t.strictSame(moves().slice(0, 5), ['start first', 'start cache', 'start web', 'start middle', 'start last']);
    t.strictSame(moves().slice(5), ['stop last', 'stop web', 'stop cache', 'stop middle', 'stop first']);
  },
);

t.test('in random graphs each bean starts once after what it needs, and stops once before that', async (t) => {
  const random = seeded(24);
  for (let round = 0; round < 30; round++) {
    const { load, part, log } = parts(t);
    const needs = Array.from({ length: 8 }, (_, at) => [...Array(at).keys()].filter(() => random(4) === 0));
    const entries = needs.map((names, at) => [
      `b${at}`,
      part(at, random(4), {}, { dependsOn: names.map((name) => `b${name}`) }),
    ]);
    await (await load({ beans: Object.fromEntries(entries.reverse()) })).close();
    const comesFirst = (a, b) => log.indexOf(a) < log.indexOf(b);
    const isSound = needs.every((names, at) =>
      names.every((name) => comesFirst(`start ${name}`, `start ${at}`) && comesFirst(`stop ${at}`, `stop ${name}`)),
    );
    t.ok(isSound && log.length === 24 && new Set(log).size === 24, `graph ${round}`);
  }
});

t.test('when a start fails, those that started are stopped in reverse, and all are destroyed', async (t) => {
  const { load, part, log, moves, codes } = parts(t);
  const failing = part('c', 3, { start: async () => explode() });
  const beans = {
    a: part('a', 1),
    b: part('b', 2),
    bad: part('bad', 2, { stop: explode }),
    c: failing,
    d: part('d', 4),
  };
  t.match(await errorOf(() => load({ beans })), {
    code: 'BW_BEAN_CREATION',
    cause: boom,
    message: /'c' failed in start\(\)/,
  });
  t.strictSame(moves(), ['start a', 'start b', 'start bad', 'stop b', 'stop a']);
  t.strictSame([log.length, codes()], [10, ['BW_DESTROY_FAILED']]);
});

t.test('start() starts what the load left, and a failure leaves the context as it was', async (t) => {
  const { load, part, moves } = parts(t);
  const manual = { isAutoStartup: () => false };
  let isBroken = true;
  const beans = {
    a: part('a', 2),
    m: part('m', 1, manual),
    n: part('n', 3, { ...manual, start: () => isBroken && explode() }),
  };
  const ctx = await load({ beans });
  t.equal((await errorOf(() => ctx.start())).cause, boom);
  t.strictSame([ctx.state, moves()], ['running', ['start a', 'start m', 'stop m']]);
  isBroken = false;
  await ctx.start();
  await ctx.close();
  t.strictSame(moves().slice(3), ['start m', 'stop n', 'stop a', 'stop m']);
  t.equal((await errorOf(() => ctx.start())).code, 'BW_CONTEXT_CLOSED');
  await ctx.stop();
  t.equal(ctx.state, 'closed');
});

t.test('the state changes with the call, and calls take turns and run each step once', async (t) => {
  const { load, part, say, log } = parts(t);
  const note = (step) => () => tick().then(() => say(`${step} while ${ctx.state}`));
  const ctx = await load(
    { beans: { a: part('a', 1, { start: note('start'), stop: note('stop') }) } },
    { autoStart: false },
  );
  t.equal(ctx.state, 'stopped');
  const calls = [ctx.start(), ctx.start().then(() => say('second call')), ctx.stop(), ctx.stop(), ctx.start()];
  t.equal(ctx.state, 'starting');
  await Promise.all(calls);
  t.strictSame(
    log.filter((line) => line !== 'second call'),
    ['start while starting', 'stop while stopping', 'start while starting'],
  );
  t.ok(log.indexOf('second call') > 0);
  t.equal(ctx.state, 'running');
  const closing = ctx.close();
  t.equal(ctx.state, 'stopping');
  await closing;
  t.equal(ctx.state, 'closed');
});

t.test('stop() goes past a stop that fails or hangs', async (t) => {
  const { load, part, moves, warnings } = parts(t);
  const beans = { a: part('a', 1), b: part('b', 2, { stop: explode }), c: part('c', 3, { stop: never }) };
  const ctx = await load({ beans }, { gracePeriod: 10 });
  t.match(await errorOf(() => ctx.stop()), { code: 'BW_DESTROY_FAILED', errors: [boom] });
  t.strictSame([ctx.state, moves().at(-1)], ['stopped', 'stop a']);
  t.match(warnings, [{ code: 'BW_CUT_SHORT', message: /^stop\(\) went on .* 'c.stop'/ }]);
});

t.test('a start or a stop may close its context, and what a start leaves running can wait for that', async (t) => {
  const { load, part, log, say } = parts(t);
  const quit = async () => (await tick(), ctx.close());
  let ctx = await load(
    { beans: { a: part('a', 1, { stop: quit }), b: part('b', 2, { start: quit }), c: part('c', 3) } },
    { autoStart: false },
  );
  await ctx.start();
  await ctx.close();
  t.strictSame(log.splice(0), ['start a', 'stop b', 'destroy c', 'destroy b', 'destroy a']);

  const [asked, answered] = [gate(), gate()];
  const start = () => void asked.then(() => ctx.close()).then(() => answered.open(say('closed')));
  ctx = await load({ beans: { a: part('a', 1, { start, stop: () => tick() }) } });
  await asked.open();
  await answered;
  t.strictSame(log, ['destroy a', 'closed']);
});

t.test("a start does not inherit its caller's scope", async (t) => {
  const { load, part } = parts(t);
  const beans = { a: part('a', 1, { start: () => ctx.getBean('cart') }), cart: bean({}, { scope: 'request' }) };
  const ctx = await load({ beans }, { autoStart: false });
  t.equal((await errorOf(() => ctx.runInScope('request', () => ctx.start()))).code, 'BW_SCOPE_NOT_ACTIVE');
});
