// The ready-made advice and a user's, in random orders over a pool, with random delays and failures.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { AopContext } from 'beanweave';
import fc from 'fast-check';
import t from 'tap';
import { load } from '../../factorybean/container/support.js';
import { installApi, registerSdk } from '../resilience/telemetry.js';
import { nextTurn, proxyOf } from './support.js';

const ADVICE = 'timeout innerTimeout retry throttle breaker rate fallback metrics dawdler watcher'.split(' ');
const between = (min, max) => fc.integer({ min, max });
const happenings = fc.array(
  fc.record({ delay: fc.constantFrom(0, 0, 1, 3, 8), fails: fc.constantFrom(false, false, true) }),
  { minLength: 3, maxLength: 7 },
);

const scenarios = fc.record({
  advice: fc.shuffledSubarray(ADVICE, { minLength: 2 }),
  /** How many of them are on a proxy in front of the pool's. */
  inFront: fc.nat(2),
  timeouts: fc.tuple(between(1, 12), between(1, 6)),
  maxSize: between(1, 3),
  concurrencyLimit: between(1, 3),
  maxQueue: fc.constantFrom(-1, -1, 1),
  permits: between(1, 4),
  poolSetting: fc.constantFrom(
    '',
    'p:maxIdle="0"',
    'p:maxWait="4"',
    'p:validateMethod="isAlive"',
    'p:timeBetweenEvictionRunsMillis="1" p:minEvictableIdleTimeMillis="1"',
  ),
  method: fc.constantFrom('declared', 'signed', 'plain', 'rows'),
  starts: fc.array(fc.nat(6), { minLength: 3, maxLength: 7 }),
  closesAfter: fc.option(fc.nat(12), { freq: 2 }),
  opening: happenings,
  working: happenings,
  lingering: happenings,
});

function configOf({ advice, inFront, timeouts, maxSize, concurrencyLimit, maxQueue, permits, poolSetting }) {
  const names = (list) => (list.length > 0 ? `p:interceptorNames="${list}"` : '');
  return `<bean id="timeout" class="TimeoutInterceptor" p:timeout="${timeouts[0]}"/>
    <bean id="innerTimeout" class="TimeoutInterceptor" p:timeout="${timeouts[1]}"/>
    <bean id="retry" class="RetryInterceptor" p:delay="1" p:jitter="0"/>
    <bean id="throttle" class="ConcurrencyThrottleInterceptor" p:concurrencyLimit="${concurrencyLimit}" p:maxQueue="${maxQueue}"/>
    <bean id="breaker" class="CircuitBreakerInterceptor" p:slidingWindowSize="2" p:waitDurationInOpenState="2"
      p:permittedNumberOfCallsInHalfOpenState="1"/>
    <bean id="rate" class="RateLimitInterceptor" p:limit="${permits}" p:period="4" p:maxWait="6"/>
    <bean id="fallback" class="FallbackInterceptor" p:method="spare"/><bean id="metrics" class="MetricsInterceptor"/>
    <bean id="dawdler" class="Dawdler"/><bean id="watcher" class="Watcher"/>
    <bean id="one" class="Connection" scope="prototype" init-method="open" destroy-method="close"/>
    <bean id="pool" class="PoolTargetSource" p:targetBeanName="one" p:maxSize="${maxSize}" ${poolSetting}/>
    <bean id="db" class="ProxyFactoryBean" p:targetSource-ref="pool" ${names(advice.slice(inFront))}/>
    <bean id="front" class="ProxyFactoryBean" p:target-ref="db" ${names(advice.slice(0, inFront))}/>`;
}

function cast({ maxSize, opening, working, lingering }) {
  const [faults, live] = [[], new Set()];
  const check = (holds, fault) => holds || faults.push(fault);
  const player = (script) => {
    let played = 0;
    return async () => {
      const { delay, fails } = script[played++ % script.length];
      if (delay > 0) await sleep(delay);
      return !fails;
    };
  };
  const [opens, works, lingers] = [opening, working, lingering].map(player);

  class Connection {
    static signatures = { signed: { returns: 'Promise' } };
    isBusy = false;
    async open() {
      check(live.add(this).size <= maxSize, 'there are more targets than maxSize');
      if (await opens()) return;
      live.delete(this);
      throw new Error('refused');
    }
    async close() {
      check(!this.isBusy, 'a target was destroyed at work');
      await lingers();
      check(live.delete(this), 'a target was destroyed twice');
    }
    isAlive() {
      return lingers();
    }
    async declared(call) {
      check(!call.hasSettled, 'the target started after its caller had an answer');
      check(!AopContext.currentSignal()?.aborted, 'the target started after its deadline');
      check(call.seen === undefined || call.seen.has(this), "the target is not one that the user's advice saw");
      await this.#work();
      return call.id;
    }
    signed(call) {
      const running = this.declared(call);
      return { then: (...handlers) => running.then(...handlers) };
    }
    plain(call) {
      return this.declared(call);
    }
    async rows(call) {
      await this.declared(call);
      return this.#rows(call);
    }
    async spare(call) {
      check(live.has(this), 'a fallback ran on a target that was destroyed');
      check(!AopContext.currentSignal()?.aborted, 'a fallback started after its deadline');
      return call.wantsRows ? [call.id] : call.id;
    }
    async *#rows(call) {
      await this.#work();
      yield call.id;
    }
    async #work() {
      check(!this.isBusy, 'a target was shared');
      check(live.has(this), 'a target was used after it was destroyed');
      this.isBusy = true;
      const succeeds = await works();
      this.isBusy = false;
      if (!succeeds) throw new Error('failed');
    }
  }
  class Dawdler {
    async invoke(invocation) {
      await lingers();
      return invocation.proceed();
    }
  }
  class Watcher {
    before(method, [call], target) {
      check(target instanceof Connection, "the user's advice saw no target");
      if (live.has(target)) (call.seen ??= new Set()).add(target);
    }
  }
  return { faults, live, classes: { Connection, Dawdler, Watcher } };
}

const EXPECTED =
  /^(answered|failed|BW_TIMEOUT|BW_THROTTLED|BW_CIRCUIT_OPEN|BW_RATE_LIMITED|BW_POOL_EXHAUSTED|BW_POOL_VALIDATION|BW_BEAN_CREATION|BW_CONTEXT_CLOSED)$/;

async function play(scenario) {
  const { faults, live, classes } = cast(scenario);
  const ctx = await load(configOf(scenario), classes);
  const [front, pool, breaker] = ['front', 'pool', 'breaker'].map((name) => ctx.getBean(name));
  const outcomeOf = async (start, id) => {
    const call = { id, hasSettled: false, wantsRows: scenario.method === 'rows' };
    await sleep(start);
    try {
      // A method that is not known to be async is refused at once.
      const calling = new Promise((resolve) => resolve(front[scenario.method](call)));
      const result = await calling.finally(() => (call.hasSettled = true));
      let answer = result;
      if (scenario.method === 'rows') for await (answer of result) await nextTurn();
      return answer === id ? 'answered' : 'the answer of another call';
    } catch ({ code, message }) {
      return code ?? message;
    }
  };
  const closing = scenario.closesAfter === null ? undefined : sleep(scenario.closesAfter).then(() => ctx.close());
  for (const outcome of await Promise.all(scenario.starts.map(outcomeOf))) assert.match(outcome, EXPECTED);
  await (closing ?? ctx.close());
  // No place of a probe has been lost, or the circuit would refuse for a minute.
  const healthy = proxyOf({ ping() {} }, breaker);
  for (let tries = 0; breaker.state !== 'closed'; tries++) {
    assert.ok(tries < 2000, 'the circuit never closes');
    await sleep(2)
      .then(healthy.ping)
      .catch(() => {});
  }
  // A random order is often a bad one.
  const warnings = ctx.warnings.filter(({ code }) => !['BW_ADVICE_ORDER', 'BW_ASYNC_ADVICE'].includes(code));
  assert.deepEqual([faults, warnings, live.size, pool.getActiveCount()], [[], [], 0, 0]);
}

t.test('no target is shared, leaked or destroyed at work, nothing starts late, and every call settles', async (t) => {
  installApi(t);
  const read = registerSdk(t);
  // Several at once, since they mostly wait.
  const property = fc.asyncProperty(fc.array(scenarios, { minLength: 5, maxLength: 5 }), async (batch) => {
    await Promise.all(batch.map(play));
  });
  const options = { seed: 20260105, numRuns: 30, timeout: 60_000, endOnFailure: true, includeErrorInReport: true };
  await t.resolves(fc.assert(property, options));
  t.match((await read()).series.join(), /BeanweaveError \d/);
});
