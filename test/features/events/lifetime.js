// Events from the first init method to the last destroy method.
import { ContextClosedEvent, ContextRefreshedEvent } from 'beanweave/events';
import t from 'tap';
import { tick } from '../../factorybean/container/support.js';
import { parts } from '../../factorybean/phases/support.js';
import { bean, boom, errorOf, explode, never } from '../../support/beans.js';
import { on, Placed, publishing } from './support.js';

const publishes = (word) =>
  function () {
    void this.publisher.publishEvent(new Placed(word));
  };
const OWN = [on('ready', { event: ContextRefreshedEvent }), on('bye', { event: 'ContextClosedEvent' })];

t.test("the context's own events come once, round the starts and stops", async (t) => {
  const { load, part, say, log } = parts(t);
  const note =
    (word) =>
    async ({ context }) =>
      say(`${word} while ${await tick().then(() => context.state)}`);
  const ctx = await load({
    beans: { a: part('a', 1), ear: bean({ ready: note('ready'), bye: note('bye') }) },
    listeners: OWN,
  });
  await ctx.stop().then(() => ctx.start());
  await Promise.all([ctx.close(), ctx.close()]);
  t.strictSame(log, [
    'start a',
    'ready while running',
    'stop a',
    'start a',
    'bye while stopping',
    'stop a',
    'destroy a',
  ]);
});

t.test('a listener of those that fails or hangs keeps no bean from being stopped', async (t) => {
  const { load, part, log, codes } = parts(t);
  const loadWith = (ready, bye) =>
    load({ beans: { a: part('a', 1), ear: bean({ ready, bye }) }, listeners: OWN }, { gracePeriod: 10 });
  const quiet = () => {};
  t.equal(await errorOf(() => loadWith(explode, quiet)), boom);
  const failing = await loadWith(quiet, async () => explode());
  t.match(await errorOf(() => failing.close()), { code: 'BW_DESTROY_FAILED', cause: boom });
  await (await loadWith(quiet, never)).close();
  const quitting = await loadWith(
    ({ context }) => tick().then(() => context.close()),
    ({ context }) => context.close(),
  );
  await quitting.close();
  t.strictSame([log, codes()], [Array(4).fill(['start a', 'stop a', 'destroy a']).flat(), ['BW_CUT_SHORT']]);
});

t.test('a load that fails publishes neither', async (t) => {
  const { load, part, say, log } = parts(t);
  const ear = bean({ onApplicationEvent: (event) => say(event instanceof ContextClosedEvent) });
  await errorOf(() => load({ beans: { ear, a: part('a', 1, { start: explode }) } }));
  t.strictSame(log, ['destroy a']);
});

t.test('events from an init method and a start arrive before the load resolves, awaited or not', async (t) => {
  const { load, say, log } = parts(t);
  const early = bean(
    { ...publishing, open: publishes('init'), start: publishes('start') },
    { initMethod: 'open', lifecycle: true },
  );
  const members = {
    open: () => tick().then(() => say('ready')),
    wait: () => tick().then(tick),
    hear: ({ total }) => say(total),
  };
  await load({
    beans: { early, ear: bean(members, { initMethod: 'open', dependsOn: ['early'] }) },
    listeners: [on('wait'), on('hear')],
  });
  t.strictSame(log, ['ready', 'init', 'start']);
});

t.test('an event from the init method of a lazy bean waits for the listeners that are or need that bean', async (t) => {
  const { load, say, log } = parts(t);
  const open = function () {
    this.publisher.publishEvent(new Placed());
    say('opened');
  };
  const beans = {
    lazy: bean({ ...publishing, open, hear: () => say('itself') }, { lazyInit: true, initMethod: 'open' }),
    ear: bean({ hear: () => say('dependent') }, { lazyInit: true, dependsOn: ['lazy'] }),
  };
  (await load({ beans, listeners: [on('hear', { ref: 'lazy' }), on('hear')] })).getBean('lazy');
  t.strictSame(log, ['opened', 'itself', 'dependent']);
});

t.test('during close() a listener gets events until it is destroyed, and afterwards they are refused', async (t) => {
  const { load, say, log } = parts(t);
  const ear = (name) => bean({ hear: ({ total }) => say(`${name} ${total}`), shut() {} }, { destroyMethod: 'shut' });
  const talker = bean(
    { ...publishing, stop: publishes('stop'), shut: publishes('destroy') },
    { lifecycle: true, destroyMethod: 'shut' },
  );
  const ctx = await load({
    beans: { ear: ear('lasting'), talker, gone: ear('gone') },
    listeners: [on('hear'), on('hear', { ref: 'gone' })],
  });
  await ctx.close();
  t.strictSame(log, ['lasting stop', 'gone stop', 'lasting destroy']);
  t.throws(() => ctx.publishEvent(new Placed()), { code: 'BW_CONTEXT_CLOSED' });
});
