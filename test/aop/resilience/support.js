import FakeTimers from '@sinonjs/fake-timers';
import { getAdvised, loadContext } from 'beanweave';

export { gate, settle } from '../lifetime/support.js';

export const HOUR = 3_600_000;
export const [OPEN, LIMITED] = ['BW_CIRCUIT_OPEN', 'BW_RATE_LIMITED'];

export class Down extends Error {}
export class Declined extends Error {}

export class Guard {
  before() {
    throw new Declined();
  }
}

export class Partner {
  async call(work) {
    return work();
  }
  async send(tenant, work = ok) {
    return work();
  }
  now(work) {
    return work();
  }
  spare(...args) {
    return `spare ${nameOf(args.at(-1))}`;
  }
}

/** Advice on this bean lies round all of the partner's. */
class Caller {
  constructor(partner) {
    this.partner = partner;
  }
  async call(work) {
    return this.partner.call(work);
  }
}

/** A bean's class goes by the start of its name. */
const CLASSES = {
  metrics: 'MetricsInterceptor',
  fallback: 'FallbackInterceptor',
  retry: 'RetryInterceptor',
  breaker: 'CircuitBreakerInterceptor',
  rate: 'RateLimitInterceptor',
  timeout: 'TimeoutInterceptor',
  throttle: 'ConcurrencyThrottleInterceptor',
  expose: 'ExposeInvocationInterceptor',
  monitor: 'PerformanceMonitorInterceptor',
  guard: Guard,
};

const USUAL = { fallback: { method: 'spare' }, rate: { limit: 100, period: HOUR }, retry: { delay: 0 } };
const kindOf = (name) => /^[a-z]+/.exec(name)[0];

/** Advice of these names, with settings that let calls through. */
export const declared = (names) => Object.fromEntries(names.split(' ').map((name) => [name, USUAL[kindOf(name)]]));

/** A breaker that two failures open. */
export const touchy = (more) => ({ slidingWindowSize: 2, waitDurationInOpenState: 1000, ...more });

export const ok = () => 'ok';
export const never = () => new Promise(() => {});
export const throwing = (error) => () => {
  throw error;
};
export const down = throwing(new Down());
export const declined = throwing(new Declined());

const nameOf = (error) => (typeof error.code === 'string' ? error.code : error.constructor.name);
export const outcomeOf = (promise) => promise.catch(nameOf);
export const errorOf = (promise) => promise.catch((error) => error);
export const codesOf = (warnings) => warnings.map(({ code }) => code);

/** Does each of `works` in turn, and the last from then on. */
export function counted(...works) {
  const work = () => works[Math.min(work.runs++, works.length - 1)]();
  return Object.assign(work, { runs: 0 });
}

export function fakeClock(t) {
  const toFake = ['setTimeout', 'clearTimeout', 'performance'];
  const clock = FakeTimers.install({ toFake, shouldClearNativeTimers: true });
  t.teardown(() => clock.uninstall());
  return clock;
}

/**
 * Loads a partner under `advice`, which has the properties of each bean in order of declaration. `methods` and `orders`
 * are by the name of the advice, `deadline` is a timeout on `caller`, and `more` has other keys of the configuration.
 */
export async function start(t, advice, options = {}) {
  const { beans, methods = {}, orders = {}, deadline = HOUR, type = Partner, more, ...loadOptions } = options;
  const [warnings, events] = [[], []];
  class Listener {
    onApplicationEvent({ bean, from, to }) {
      if (to) events.push(`${bean}: ${from} > ${to}`);
    }
  }
  const config = {
    beans: {
      partner: { class: type },
      caller: { class: Caller, args: [{ ref: 'partner' }] },
      deadline: { class: 'TimeoutInterceptor', properties: { timeout: deadline } },
      listener: { class: Listener },
      ...beans,
    },
    aop: { advisors: [{ adviceRef: 'deadline', pointcut: 'bean(caller)' }] },
    ...more,
  };
  for (const [name, properties] of Object.entries(advice)) {
    if (kindOf(name) in CLASSES) config.beans[name] = { class: CLASSES[kindOf(name)], properties: { ...properties } };
    const pointcut = `bean(partner) and execution(* ${methods[name] ?? '*'}(..))`;
    config.aop.advisors.push({ adviceRef: name, pointcut, ...(name in orders && { order: orders[name] }) });
  }
  const ctx = await loadContext(config, { gracePeriod: 0, onWarning: (each) => warnings.push(each), ...loadOptions });
  t.teardown(() => ctx.close());
  const partner = ctx.getBean('partner');
  return {
    ...{ ctx, config, warnings, events, partner, caller: ctx.getBean('caller') },
    state: () => ctx.getBean('breaker').state,
    reload(name, properties) {
      Object.assign(config.beans[name].properties, properties);
      return ctx.reload();
    },
    async inTurn(...works) {
      const outcomes = [];
      for (const work of works) outcomes.push(await outcomeOf(partner.call(work)));
      return outcomes;
    },
    /** Each call lasts until its `end(work)`, which gives its outcome. */
    begin: (length) => Array.from({ length }, () => begin(partner)),
    /** From the outside in. Advice with no name here goes by its class. */
    chain: () =>
      getAdvised(partner)
        .getAdvisors()
        .map((each) => Object.keys(advice).find((name) => ctx.getBean(name) === each.advice) ?? nameOf(each.advice))
        .join(' '),
  };
}

function begin(partner) {
  const call = { hasStarted: false };
  let finish;
  const ending = new Promise((resolve) => (finish = resolve));
  call.outcome = outcomeOf(
    partner.call(async () => {
      call.hasStarted = true;
      return (await ending)();
    }),
  );
  call.end = (work = ok) => {
    finish(work);
    return call.outcome;
  };
  return call;
}

export const started = (calls) => calls.filter(({ hasStarted }) => hasStarted).length;
export const endAll = (calls, work) => Promise.all(calls.map((call) => call.end(work)));
