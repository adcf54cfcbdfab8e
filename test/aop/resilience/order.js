import {
  annotate,
  CircuitBreakerInterceptor,
  FallbackInterceptor,
  getAdvised,
  loadContext,
  RetryInterceptor,
} from 'beanweave';
import { Cacheable } from 'beanweave/cache';
import { Bean, Configuration, Import } from 'beanweave/decorators';
import { Async } from 'beanweave/task';
import { Transactional } from 'beanweave/tx';
import Database from 'libsql';
import t from 'tap';
import { proxyOf } from '../lifetime/support.js';
import {
  codesOf,
  counted,
  declared,
  Down,
  down,
  ok,
  OPEN,
  outcomeOf,
  Partner,
  settle,
  start,
  touchy,
} from './support.js';
import { installApi } from './telemetry.js';

const PROPER = 'metrics fallback retry breaker rate timeout throttle';
const MISPLACED = ['BW_ADVICE_ORDER'];
const ordersOf = (names) => Object.fromEntries(names.split(' ').map((name, at) => [name, at]));

const DATABASE = {
  db: { class: Database, args: [':memory:'], destroyMethod: 'close' },
  transactionManager: { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } },
};
const CACHE = { cacheManager: { class: 'MemoryCacheManager' } };

function partnerWith(...decorators) {
  class Decorated extends Partner {
    async send(tenant, work) {
      return work();
    }
  }
  for (const decorator of decorators) annotate(Decorated, 'send', decorator);
  return Decorated;
}

t.test('with no order, the new advice takes its place round the old and inside the own', async (t) => {
  installApi(t);
  for (const [given, expected] of [
    ['retry timeout throttle rate breaker fallback metrics', PROPER],
    ['rate breaker retry metrics timeout fallback throttle', PROPER],
    ['throttle retry timeout rate breaker fallback', 'fallback breaker rate throttle retry timeout'],
    ['breaker monitor retry fallback metrics', 'metrics fallback monitor retry breaker'],
    ['metrics fallback breaker guard', 'metrics guard fallback breaker'],
    ['fallback monitor guard retry', 'monitor guard fallback retry'],
    ['fallbackA breakerA breakerB fallbackB', 'fallbackA fallbackB breakerA breakerB'],
  ]) {
    const app = await start(t, declared(given));
    t.strictSame([app.chain(), app.warnings], [expected, []], given);
  }
});

t.test('a fallback that has to be outside a guard gets a warning, unless it has fallbackOn', async (t) => {
  const advice = declared('retry guard fallback');
  t.match((await start(t, advice)).warnings, [
    { code: MISPLACED[0], message: /'fallback' is outside 'guard'.*\n.*fallbackOn/ },
  ]);
  const app = await start(t, { ...advice, fallback: { method: 'spare', fallbackOn: [Down] } });
  t.strictSame([await app.inTurn(ok), app.warnings], [['Declined'], []]);
});

t.test('advice on other methods has no say in the order, or in a warning', async (t) => {
  const app = await start(t, declared('retry guard fallback'), { methods: { retry: 'send', fallback: 'call' } });
  t.strictSame([await app.inTurn(ok), app.warnings], [['Declined'], []]);
  const apart = { methods: { retry: 'send', fallback: 'call' }, orders: ordersOf('retry fallback') };
  t.strictSame((await start(t, declared('retry fallback'), apart)).warnings, []);
});

t.test("an aspect's guard is a user's own advice too", async (t) => {
  const loading = (order) =>
    loadContext(
      {
        beans: {
          partner: { class: Partner },
          security: { export: { check: down } },
          fallback: { class: 'FallbackInterceptor', properties: { method: 'spare' } },
        },
        aop: {
          advisors: [{ adviceRef: 'fallback', pointcut: 'bean(partner)', ...order }],
          aspects: [{ ref: 'security', advice: [{ before: 'check', pointcut: 'bean(partner)' }] }],
        },
      },
      { strict: true },
    );
  t.equal(await outcomeOf((await loading()).getBean('partner').call(ok)), 'Down');
  await t.rejects(loading({ order: 1 }), { code: MISPLACED[0] });
});

t.test('an explicit order is obeyed, with a warning where it defeats the new advice', async (t) => {
  installApi(t);
  for (const [given, codes] of [
    [PROPER, []],
    ['throttle timeout retry', []],
    ['timeoutOfAll fallback retry breaker timeout', []],
    ['retry fallback', MISPLACED],
    ['breaker fallback', MISPLACED],
    ['timeout fallback', MISPLACED],
    ['timeout breaker', MISPLACED],
    ['fallback guard', MISPLACED],
  ]) {
    const app = await start(t, declared(given.split(' ').sort().join(' ')), { orders: ordersOf(given) });
    t.strictSame([app.chain(), codesOf(app.warnings)], [given, codes], given);
  }
});

t.test('interceptorNames is an explicit order, and so is one proxy round another', async (t) => {
  const beans = (interceptorNames) => ({
    partner: { class: 'ProxyFactoryBean', properties: { target: { class: Partner }, interceptorNames } },
    again: { class: 'RetryInterceptor' },
    spare: { class: 'FallbackInterceptor', properties: { method: 'spare' } },
  });
  const listed = await start(t, {}, { beans: beans(['again', 'spare']) });
  t.strictSame([listed.chain(), codesOf(listed.warnings)], ['RetryInterceptor FallbackInterceptor', MISPLACED]);
  t.strictSame(codesOf((await start(t, declared('retry'), { beans: beans(['spare']) })).warnings), MISPLACED);
});

t.test('so is addAdvice, before or after the proxy is made', async (t) => {
  const warnings = t.capture(process, 'emitWarning');
  const fallback = () => new FallbackInterceptor({ method: 'spare' });
  proxyOf(new Partner(), fallback(), new RetryInterceptor());
  t.strictSame(warnings(), []);
  const advice = [new RetryInterceptor(), fallback()];
  for (let made = 0; made < 2; made++) proxyOf(new Partner(), ...advice);
  t.match(warnings.args(), [[{ code: MISPLACED[0], message: /FallbackInterceptor is inside RetryInterceptor/ }]]);
  const app = await start(t, declared('breaker'));
  getAdvised(app.partner).addAdvice(fallback());
  t.strictSame(codesOf(app.warnings), MISPLACED);
});

t.test('subclasses and the products of Bean() methods have the places and the events of their kind', async (t) => {
  class Patient extends RetryInterceptor {}
  class Advice {
    circuit() {
      return new CircuitBreakerInterceptor(touchy());
    }
  }
  annotate(Advice, Configuration());
  annotate(Advice, 'circuit', Bean());
  const { config, events } = await start(t, declared('fallback'));
  config.beans.patient = { class: Patient, properties: { delay: 0 } };
  config.aop.advisors.push(...['circuit', 'patient'].map((adviceRef) => ({ adviceRef, pointcut: 'bean(partner)' })));
  annotate(Advice, Import(config));
  const ctx = await loadContext(Advice, { strict: true });
  t.teardown(() => ctx.close());
  t.strictSame([await ctx.getBean('partner').call(down), events], [`spare ${OPEN}`, ['circuit: closed > open']]);
});

t.test('the new advice is outside a transaction, so a call that the fallback answers is rolled back', async (t) => {
  const options = { type: partnerWith(Transactional()), beans: DATABASE, more: { txAnnotationDriven: true } };
  const app = await start(t, declared('rate breaker fallback'), options);
  t.strictSame([app.chain(), app.warnings], ['fallback breaker rate TransactionInterceptor', []]);
  const db = app.ctx.getBean('db');
  db.exec('create table sent (n)');
  t.equal(await app.partner.send('a', () => db.prepare('insert into sent values (1)').run() && down()), 'spare Down');
  t.strictSame(db.prepare('select n from sent').all(), []);
  const inside = await start(t, declared('fallback'), { ...options, more: { txAnnotationDriven: { order: 1 } } });
  t.match(inside.warnings, [{ code: MISPLACED[0], message: /is committed/ }]);
});

t.test("a fallback's answer is not cached, and a hit needs no permit and no closed circuit", async (t) => {
  const options = {
    type: partnerWith(Cacheable({ cacheNames: ['sent'], key: '#p0' })),
    beans: CACHE,
    more: { cacheAnnotationDriven: true },
  };
  const advice = { ...declared('timeout fallback'), breaker: touchy(), rate: { limit: 2, period: 60_000 } };
  const { partner, warnings } = await start(t, advice, options);
  const outcomes = [];
  for (const [key, work] of [
    ['a', ok],
    ['a', down],
    ['b', down],
    ['b', ok],
    ['a', down],
  ])
    outcomes.push(await partner.send(key, work));
  t.strictSame([outcomes, warnings], [['ok', 'ok', 'spare Down', `spare ${OPEN}`, 'ok'], []]);
  t.equal(
    (await start(t, declared('breaker timeout guard'), options)).chain(),
    'breaker timeout guard CacheInterceptor',
  );
  const more = { cacheAdvice: { id: 'caching', operations: [{ cacheable: 'send', cache: 'sent', key: '#p0' }] } };
  t.equal(
    (await start(t, declared('breaker caching fallback'), { beans: CACHE, more })).chain(),
    'fallback caching breaker',
  );
});

t.test('a fallback inside caching is warned of only on a method that is cached', async (t) => {
  const more = { cacheAdvice: { id: 'caching', operations: [{ cacheable: 'send', cache: 'sent', key: '#p0' }] } };
  for (const [method, codes] of Object.entries({ send: MISPLACED, call: [] })) {
    const options = { beans: CACHE, more, orders: { caching: 1 }, methods: { fallback: method } };
    t.strictSame(codesOf((await start(t, declared('caching fallback'), options)).warnings), codes);
  }
});

t.test('under Async(), all of it runs in the background and sees the real outcome', async (t) => {
  const options = { type: partnerWith(Async()), more: { taskAnnotationDriven: true } };
  const app = await start(t, { ...declared('fallback retry'), breaker: touchy() }, options);
  const work = counted(down);
  const answer = app.partner.send('a', work);
  t.equal(work.runs, 0);
  t.equal(await answer, `spare ${OPEN}`);
  await settle();
  t.strictSame([work.runs, app.warnings], [2, []]);
});
