// The container's target sources, and its closing.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import {
  AopContext,
  LazyInitTargetSource,
  PoolTargetSource,
  PrototypeBasedTargetSource,
  PrototypeTargetSource,
} from 'beanweave';
import t from 'tap';
import { brief, load, refusal } from '../../factorybean/container/support.js';
import { gate, nextTurn, settle, TIMED_OUT, until } from './support.js';

function connections({ onClose = () => {} } = {}) {
  const stats = { made: 0, closed: 0, most: 0 };
  class Connection {
    id = ++stats.made;
    answer = () => true;
    constructor() {
      stats.most = Math.max(stats.most, stats.made - stats.closed);
    }
    async run(work) {
      return work(this);
    }
    isAlive() {
      return this.answer();
    }
    async close() {
      await onClose();
      stats.closed++;
    }
  }
  return { stats, Connection };
}

const sourced = (source, proxy = '') => `
  <bean id="one" class="Connection" scope="prototype" destroy-method="close"/>
  <bean id="source" p:targetBeanName="one" class=${source.replace(/^\w+/, '"$&"')}/>
  <bean id="limit" class="TimeoutInterceptor" p:timeout="2"/>
  <bean id="again" class="RetryInterceptor" p:delay="60000"/>
  <bean id="db" class="ProxyFactoryBean" p:targetSource-ref="source" ${proxy}/>`;

async function open(source, { proxy, onClose, classes, ...options } = {}) {
  const { stats, Connection } = connections({ onClose });
  const ctx = await load(sourced(source, proxy), { Connection, ...classes }, options);
  return { ctx, stats, db: ctx.getBean('db'), source: ctx.getBean('source') };
}

const idOf = ({ id }) => id;
const EVICTING = 'p:timeBetweenEvictionRunsMillis="1" p:minEvictableIdleTimeMillis="1"';

t.test(
  'a call that times out leaves the queue of a pool, and its target is not lent while it is at work',
  async (t) => {
    const { db, source } = await open('PoolTargetSource p:maxSize="1"', { proxy: 'p:interceptorNames="limit"' });
    const held = gate();
    await t.rejects(db.run(held.wait), TIMED_OUT);
    await t.rejects(db.run(t.fail), TIMED_OUT);
    t.equal(source.getActiveCount(), 1);
    held.open();
    await settle();
    t.strictSame([source.getActiveCount(), source.getIdleCount(), await db.run(idOf)], [0, 1, 1]);
  },
);

t.test('a target that fails its validateMethod is destroyed and replaced', async (t) => {
  const { db, stats } = await open('PoolTargetSource p:maxSize="1" p:validateMethod="isAlive"');
  const answers = [
    () => 0,
    async () => false,
    () => JSON.parse('{'),
    () => Promise.reject(new Error()),
    async () => 'yes',
  ];
  const ids = [];
  for (const answer of answers) {
    await db.run((connection) => void (connection.answer = answer));
    ids.push(await db.run(idOf));
  }
  t.strictSame([ids, stats], [[2, 3, 4, 5, 5], { made: 5, closed: 4, most: 1 }]);
});

t.test('a pool whose new targets all fail gives up, and says why', async (t) => {
  const { stats, Connection } = connections();
  Connection.prototype.isAlive = () => Promise.reject(new Error('The server is down.'));
  const ctx = await load(sourced('PoolTargetSource p:maxSize="1" p:validateMethod="isAlive"'), { Connection });
  const message = "3 new 'one' targets in a row failed isAlive().\nThe server is down.";
  for (const call of ['first', 'second'])
    await t.rejects(ctx.getBean('db').run(t.fail), { code: 'BW_POOL_VALIDATION', message }, call);
  t.strictSame(stats, { made: 6, closed: 6, most: 1 });
});

t.test('a validateMethod that the target lacks is refused at load', async (t) => {
  const { problems } = await refusal(sourced('PoolTargetSource p:validateMethod="isAliv"'), connections());
  t.match(brief(problems), [/^BW_UNKNOWN_METHOD 4: .*validateMethod 'isAliv'.*Did you mean 'isAlive'\?/]);
});

t.test('maxSize counts a target that is being destroyed, and close() waits for it', async (t) => {
  for (const settings of [EVICTING, 'p:maxIdle="0"']) {
    let closing;
    const onClose = () => (closing = gate()).opened;
    const { ctx, db, stats } = await open(`PoolTargetSource p:maxSize="1" ${settings}`, { onClose, gracePeriod: 0 });
    const first = db.run(idOf);
    await until(() => closing);
    const second = db.run(idOf);
    await settle();
    closing.open();
    closing = undefined;
    await until(() => closing);
    const closed = ctx.close().then(() => stats.closed);
    await sleep(10);
    closing.open();
    t.strictSame([await first, await second, await closed, stats.most, ctx.warnings], [1, 2, 2, 1, []]);
  }
});

t.test('minIdle counts idle targets only', async (t) => {
  const { db, source, stats } = await open(`PoolTargetSource p:minIdle="1" ${EVICTING}`);
  const held = gate();
  const [busy, ...others] = [db.run(held.wait), db.run(nextTurn), db.run(nextTurn), db.run(nextTurn)];
  await Promise.all(others);
  await until(() => stats.closed >= 2);
  await sleep(10);
  t.strictSame([source.getActiveCount(), source.getIdleCount()], [1, 1]);
  held.open();
  await busy;
});

t.test('an eviction time of 0 turns eviction off', async (t) => {
  for (const setting of ['timeBetweenEvictionRunsMillis', 'minEvictableIdleTimeMillis']) {
    const { db, stats } = await open(`PoolTargetSource ${EVICTING.replace(`${setting}="1"`, `${setting}="0"`)}`);
    await db.run(idOf);
    await sleep(15);
    t.equal(stats.closed, 0, setting);
  }
});

const LENDERS = ['PoolTargetSource', 'PrototypeTargetSource', 'AsyncLocalTargetSource'];

t.test('close() lets a call, and the stream that it returned, finish', async (t) => {
  for (const source of LENDERS) {
    const { ctx, db, stats } = await open(source);
    const rows = await db.run(() => Readable.from([1, 2]));
    const closed = ctx.close();
    await settle();
    t.strictSame(
      [stats.closed, await rows.toArray(), await closed, stats.closed, ctx.warnings],
      [0, [1, 2], undefined, 1, []],
      source,
    );
  }
});

t.test('after its grace period it goes on, and reports what it cut short', async (t) => {
  for (const source of LENDERS) {
    const { ctx, db, stats } = await open(source, { gracePeriod: 5 });
    const generator = await db.run(function* () {});
    await db.run(() => Readable.from([1]));
    await ctx.close();
    t.match(
      brief(ctx.warnings),
      [/^BW_CUT_SHORT .*a call that uses a 'one', or the generator or stream.*\(2 of them\)/],
      source,
    );
    generator.return();
    await settle();
    t.equal(stats.closed, stats.made, 'each target is destroyed once');
  }
});

t.test('a call that still waits for a target by then is refused', async (t) => {
  const { ctx, db } = await open('PoolTargetSource p:maxSize="1"', { gracePeriod: 0 });
  await db.run(function* () {});
  await Promise.all([t.rejects(db.run(t.fail), { code: 'BW_CONTEXT_CLOSED' }), ctx.close()]);
});

t.test('the grace period is 30 seconds unless it is set to a number', async (t) => {
  const { ctx, db } = await open('PoolTargetSource');
  await db.run(function* () {});
  const waits = [];
  t.capture(
    globalThis,
    'setTimeout',
    (fire, wait, ...args) => (waits.push(Math.ceil(wait / 10_000)), setImmediate(fire, ...args)),
  );
  await ctx.close();
  t.strictSame(waits, [3, 1], 'the period, and then the moment before a slow destroy step is named');
  for (const gracePeriod of ['5', NaN, -2])
    t.equal((await refusal('<bean class="Map"/>', {}, { gracePeriod })).code, 'BW_INVALID_ARGUMENT');
});

t.test('a retry starts nothing after close(), and does not hold it up', async (t) => {
  const { ctx, db } = await open('PoolTargetSource', { proxy: 'p:interceptorNames="again"' });
  const [held, error] = [gate(), new Error('down')];
  let attempts = 0;
  const calls = [() => Promise.reject(error), held.wait].map((work) =>
    db.run(() => (attempts++, work())).catch((thrown) => thrown),
  );
  await settle();
  const closed = ctx.close();
  held.fail(error);
  t.strictSame([await Promise.all(calls), await closed, attempts], [[error, error], undefined, 2]);
});

t.test('a target is destroyed free of the deadline that its call missed', async (t) => {
  const [signals, held] = [[], gate()];
  const onClose = () => signals.push(AopContext.currentSignal());
  const { db } = await open('PrototypeTargetSource', { proxy: 'p:interceptorNames="limit"', onClose });
  await t.rejects(db.run(held.wait), TIMED_OUT);
  held.open();
  await settle();
  t.strictSame(signals, [undefined]);
});

t.test('outside a scope, the ticks of one timer are one flow', async (t) => {
  const { db, stats } = await open('AsyncLocalTargetSource');
  let ticks = 0;
  const timer = setInterval(() => db.run(() => ticks++), 1);
  await until(() => ticks >= 10);
  clearInterval(timer);
  t.equal(stats.made, 1);
});

t.test('only maxFlows of them keep a target, none is destroyed at work, and a loss is reported', async (t) => {
  const { ctx, db, source, stats } = await open('AsyncLocalTargetSource p:maxFlows="3"');
  const inOwnFlow = (work) => new Promise((resolve) => setImmediate(() => resolve(work())));
  const held = gate();
  const first = inOwnFlow(async () => [await db.run(held.wait), await db.run(idOf)]);
  await Promise.all(Array.from({ length: 20 }, () => inOwnFlow(() => db.run(idOf))));
  await settle();
  t.strictSame([stats.made - stats.closed, source.getObjectCount(), ctx.warnings], [4, 4, []]);
  held.open();
  t.equal((await first)[1], 22);
  t.match(brief(ctx.warnings), [/^BW_CUT_SHORT 4: .*raise 'maxFlows'/]);
});

t.test("a scope's target outlasts the scope while a call that timed out is using it", async (t) => {
  const { ctx, db, stats } = await open('AsyncLocalTargetSource', { proxy: 'p:interceptorNames="limit"' });
  const held = gate();
  await t.rejects(
    ctx.runInScope('request', () => db.run(held.wait)),
    TIMED_OUT,
  );
  await settle();
  t.equal(stats.closed, 0);
  held.open();
  await settle();
  t.equal(stats.closed, 1);
});

t.test('a mixin shows the state of a source through its proxy', async (t) => {
  const withMixin = async (source, method) => {
    const mixin = `<bean id="mixin" factory-bean="source" factory-method="${method}"/>`;
    const ctx = await load(sourced(source, 'p:interceptorNames="mixin" p:proxyTargetClass="true"') + mixin, {
      Connection: connections().Connection,
    });
    return ctx.getBean('db');
  };
  const pooled = await withMixin('CommonsPool2TargetSource p:maxSize="25"', 'getPoolingConfigMixin');
  t.strictSame(
    [await pooled.run(idOf), await pooled.getMaxSize(), await pooled.getActiveCount(), await pooled.getIdleCount()],
    [1, 25, 1, 0],
  );
  const local = await withMixin('ThreadLocalTargetSource', 'getStatsMixin');
  await local.run(idOf);
  t.strictSame([local.getInvocationCount(), local.getHitCount(), local.getObjectCount()], [2, 2, 1]);
});

t.test('the sources can be extended', async (t) => {
  const log = [];
  const noting = (Source) =>
    class extends Source {
      getTarget() {
        log.push('get');
        return super.getTarget();
      }
    };
  const classes = {
    Pooling: noting(PoolTargetSource),
    Fresh: noting(PrototypeTargetSource),
    Lazy: class extends LazyInitTargetSource {
      postProcessTargetObject(target) {
        log.push(`process ${target.id}`);
      }
    },
    Own: class extends PrototypeBasedTargetSource {
      getTarget() {
        return (this.kept ??= this.newPrototypeInstance());
      }
    },
  };
  const seen = [];
  for (const source of ['Pooling p:maxSize="1"', 'Fresh', 'Lazy', 'Own']) {
    const { ctx, db, stats } = await open(source, { classes });
    const ids = [await db.run(idOf), await db.run(idOf), await db.isAlive()];
    await ctx.close();
    seen.push([...ids, log.splice(0).join(), stats.closed]);
  }
  t.strictSame(seen, [
    [1, 1, true, 'get,get,get', 1],
    [1, 2, true, 'get,get,get', 3],
    [1, 1, true, 'process 1', 0],
    [1, 1, true, '', 1],
  ]);
});

t.test('a scoped bean that is a function can be called through its proxy', async (t) => {
  let made = 0;
  const make = () => {
    const id = ++made;
    return Object.assign((text) => `${text} ${id}`, { level: 'info' });
  };
  const classes = {
    Maker: class {
      static make = make;
      static plain() {
        return { level: 'info' };
      }
      make() {
        return make();
      }
    },
    Factory: class {
      getObject() {
        return make();
      }
      getObjectType() {}
    },
    Returning: class {
      constructor() {
        return make();
      }
    },
    Holder: class {
      log;
    },
  };
  const scoped = (
    attributes,
  ) => `<bean id="log" scope="request" ${attributes}><aop:scoped-proxy/></bean><bean id="maker" class="Maker"/>
    <bean id="holder" class="ProxyFactoryBean"><property name="target"><bean class="Holder" p:log-ref="log"/></property></bean>`;
  for (const way of [
    'class="Maker" factory-method="make"',
    'factory-bean="maker" factory-method="make"',
    'class="Factory"',
    'class="Returning"',
  ]) {
    made = 0;
    const ctx = await load(scoped(way), classes);
    const { log } = ctx.getBean('holder');
    const use = () => ctx.runInScope('request', () => [log('a'), log.call(null, 'b'), log.level, log.length].join());
    t.strictSame(
      [use(), use(), typeof inspect(log), (await log) === log],
      ['a 1,b 1,info,1', 'a 2,b 2,info,1', 'string', true],
      way,
    );
    t.throws(() => log('a'), { code: 'BW_SCOPE_NOT_ACTIVE' });
  }
  t.equal(typeof (await load(scoped('class="Maker" factory-method="plain"'), classes)).getBean('log'), 'object');
  const pooled = await load(
    sourced('PoolTargetSource')
      .replace('class="Connection"', 'class="Maker" factory-method="make"')
      .replace(' destroy-method="close"', ''),
    classes,
  );
  t.match(await pooled.getBean('db')('pooled'), /^pooled \d+$/);
});
