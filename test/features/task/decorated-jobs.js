import { annotate } from 'beanweave';
import { Bean, Configuration, Lazy } from 'beanweave/decorators';
import { EnableScheduling, Scheduled, ThreadPoolTaskScheduler } from 'beanweave/task';
import t from 'tap';
import { classWith, codesOf, fakeClock, gate, HOUR, load } from './support.js';

const HOURLY = { fixedRate: HOUR };

/** Classes whose one job writes a word in the log. */
function logged() {
  const log = [];
  const jobClass = (word, options = HOURLY) => classWith({ run: () => log.push(word) }, { run: Scheduled(options) });
  return { log, jobClass };
}

function configurationOf(methods, options, decorators) {
  const Config = classWith(methods, {
    ...Object.fromEntries(Object.keys(methods).map((name) => [name, Bean()])),
    ...decorators,
  });
  annotate(Config, Configuration());
  annotate(Config, EnableScheduling(options));
  return Config;
}

t.test('a Scheduled method runs once, however its bean is declared', async (t) => {
  const [clock, { log, jobClass }] = [fakeClock(t), logged()];
  const advice = { class: classWith({ invoke: (call) => log.push(`advised ${call.proceed() && log.pop()}`) }) };
  const proxyOf = (target) => ({ class: 'ProxyFactoryBean', properties: { target, interceptorNames: 'advice' } });
  const Product = jobClass('product');
  const Made = jobClass('made');
  const beans = {
    advice,
    plain: { class: jobClass('plain') },
    lazy: { class: jobClass('lazy'), lazyInit: true },
    prototype: { class: jobClass('prototype'), scope: 'prototype' },
    scoped: { class: jobClass('scoped', { ...HOURLY, scope: 'request' }), scope: 'request', scopedProxy: true },
    exported: { export: new (jobClass('exported'))() },
    owner: { class: Array, args: [{ class: jobClass('inner') }] },
    target: { class: jobClass('target') },
    proxy: proxyOf({ ref: 'target' }),
    outer: proxyOf({ class: jobClass('inner target') }),
    factory: { class: classWith({ getObject: () => new Product(), getObjectType: () => Product }) },
    maker: { class: classWith({ make: () => new Made() }) },
    made: { factoryBean: 'maker', factoryMethod: 'make' },
    faked: { class: jobClass('faked') },
    template: { class: jobClass('template'), abstract: true },
  };
  const ctx = await load(t, { beans, taskAnnotationDriven: true }, { fakes: { faked: {} } });
  await clock.tickAsync(1000);
  const expected = ['plain', 'lazy', 'prototype', 'scoped', 'exported', 'inner', 'product', 'made'];
  t.strictSame(log.sort(), [...expected, 'advised target', 'advised inner target'].sort());
  t.strictSame(ctx.warnings, []);
});

t.test('a method has all of its decorators, and inherits them unless it has its own', async (t) => {
  const [clock, log] = [fakeClock(t), []];
  const say = (word) => () => log.push(`${word} ${clock.seconds()}`);
  const after = (initialDelay) => Scheduled({ ...HOURLY, initialDelay });
  const Base = classWith({ kept() {}, replaced() {} }, { kept: [after(1000), after(2000)], replaced: after(3000) });
  class Derived extends Base {
    kept = say('kept');
    replaced = say('replaced');
  }
  annotate(Derived, 'replaced', after(4000));
  await load(t, { beans: { job: { class: Derived } }, taskAnnotationDriven: true });
  await clock.tickAsync(10_000);
  t.strictSame(log, ['kept 1', 'kept 2', 'replaced 4']);
});

t.test("a decorator's text has placeholders, and '-' turns a cron off", async (t) => {
  const [clock, { log, jobClass }] = [fakeClock(t), logged()];
  const beans = {
    on: { class: jobClass('on', { fixedDelay: '${delay}' }) },
    off: { class: jobClass('off', { cron: '${cron:-}' }) },
  };
  await load(t, { beans, taskAnnotationDriven: true }, { properties: { delay: '1000' } });
  await clock.tickAsync(1500);
  t.strictSame(log, ['on', 'on']);
  await t.rejects(load(t, { beans, taskAnnotationDriven: true }), { code: 'BW_UNRESOLVED_PLACEHOLDER' });
});

t.test('a lazy bean whose class only shows when it is made is scheduled from then on', async (t) => {
  const [clock, { log, jobClass }] = [fakeClock(t), logged()];
  const [Eager, Late] = [jobClass('eager'), jobClass('late')];
  const Config = configurationOf({ eager: () => new Eager(), late: () => new Late() }, {}, { late: [Bean(), Lazy()] });
  const ctx = await load(t, Config);
  await clock.tickAsync(10);
  ctx.getBean('late');
  await clock.tickAsync(10);
  t.strictSame(log, ['eager', 'late']);
});

t.test('what is wrong in the class that a Bean() method makes fails the load', async (t) => {
  const Wrong = logged().jobClass('', { ...HOURLY, lock: 'lokc' });
  await t.rejects(load(t, configurationOf({ job: () => new Wrong() })), { code: 'BW_UNKNOWN_BEAN', message: "'lokc'" });
});

for (const options of [{ scheduler: 'one' }, {}]) {
  t.test(`decorated jobs share ${options.scheduler ? 'the named' : 'the only'} scheduler`, async (t) => {
    const [clock, done] = [fakeClock(t), gate()];
    let runs = 0;
    const run = () => ++runs && done;
    const Job = classWith({ a: run, b: run }, { a: Scheduled(HOURLY), b: Scheduled(HOURLY) });
    const one = () => new ThreadPoolTaskScheduler({ poolSize: 1 });
    await load(t, configurationOf({ job: () => new Job(), one }, options));
    await clock.tickAsync(10);
    t.equal(runs, 1);
    done.open();
    await clock.tickAsync(10);
    t.equal(runs, 2);
  });
}

t.test('decorators that can have no effect are warned of', async (t) => {
  const job = { class: logged().jobClass('') };
  const off = await load(t, { beans: { job } });
  t.match(off.warnings, [{ code: 'BW_DECORATOR_IDLE', message: /Scheduled decorators[^]*taskAnnotationDriven: true/ }]);
  const owner = { class: Array, scope: 'prototype', args: [job] };
  const unkept = await load(t, { beans: { owner }, taskAnnotationDriven: true });
  t.strictSame(codesOf(unkept.warnings), ['BW_DECORATOR_IDLE']);
});

t.test('a misused decorator throws where it is written', async (t) => {
  t.throws(() => Scheduled({ fixedRat: 1 }), { code: 'BW_INVALID_ARGUMENT', message: "Did you mean 'fixedRate'?" });
  t.throws(() => Scheduled('0 * * * * *'), { code: 'BW_INVALID_ARGUMENT' });
  t.throws(() => annotate(class {}, Scheduled(HOURLY)), { message: "'Scheduled' only goes on a method" });
});
