import {
  CircuitBreakerInterceptor,
  ConcurrencyThrottleInterceptor,
  FallbackInterceptor,
  RateLimitInterceptor,
  RetryInterceptor,
} from 'beanweave';
import t from 'tap';
import { node, project } from '../../support/project.js';
import { codesOf, declared, down, HOUR, LIMITED, ok, start } from './support.js';
import { installApi } from './telemetry.js';

const CLASSES = {
  breaker: CircuitBreakerInterceptor,
  fallback: FallbackInterceptor,
  rate: RateLimitInterceptor,
  retry: RetryInterceptor,
  throttle: ConcurrencyThrottleInterceptor,
};
const rate = { limit: 1, period: HOUR };

t.test('a setting that makes no sense is refused, at load and by the constructor', async (t) => {
  for (const [name, properties] of [
    ['breaker', { failureRateThreshold: 0 }],
    ['breaker', { failureRateThreshold: 101 }],
    ['breaker', { slidingWindowSize: 0 }],
    ['breaker', { minimumNumberOfCalls: 1.5 }],
    ['breaker', { waitDurationInOpenState: -1 }],
    ['breaker', { permittedNumberOfCallsInHalfOpenState: 0 }],
    ['breaker', { failWhen: {} }],
    ['fallback', {}],
    ['fallback', { method: 'spare', bean: 'backup' }],
    ['rate', { limit: 1 }],
    ['rate', { period: 1 }],
    ['rate', { ...rate, limit: 0 }],
    ['rate', { ...rate, maxWait: -1 }],
    ['rate', { ...rate, client: {} }],
    ['throttle', { maxQueue: -2 }],
  ]) {
    const label = JSON.stringify([name, properties]);
    await t.rejects(start(t, { [name]: properties }), { code: 'BW_INVALID_VALUE' }, label);
    t.throws(() => new CLASSES[name](properties), { code: 'BW_INVALID_VALUE' }, label);
  }
});

t.test('so is an expression that is malformed, or names what a method does not have', async (t) => {
  for (const [name, property, others] of [
    ['breaker', 'failWhen'],
    ['retry', 'retryWhen'],
    ['rate', 'key', rate],
  ]) {
    await t.rejects(start(t, { [name]: { ...others, [property]: '#p0 >' } }), { code: 'BW_SYNTAX' });
    t.throws(() => new CLASSES[name]({ ...others, [property]: '#p0 >' }), { code: 'BW_SYNTAX' });
    const misspelt = start(t, { [name]: { ...others, [property]: '#tenent' } }, { methods: { [name]: 'send' } });
    await t.rejects(misspelt, { code: 'BW_UNKNOWN_VARIABLE', message: /'partner.send'[^]*Did you mean '#tenant'/ });
  }
  await t.rejects(start(t, { rate: { ...rate, key: '#result' } }), { code: 'BW_UNKNOWN_VARIABLE' });
});

t.test('a synchronous method stays synchronous under all of it', async (t) => {
  installApi(t);
  const { partner } = await start(t, declared('metrics fallback retry breaker rate timeout throttle'));
  t.strictSame([partner.now(ok), partner.now(down)], ['ok', 'spare Down']);
});

t.test('with a client, a synchronous method is limited locally, with one warning', async (t) => {
  const beans = { redis: { export: { eval: () => t.fail('Redis was asked'), evalSha: ok } } };
  const { partner, warnings } = await start(t, { rate: { ...rate, client: { ref: 'redis' } } }, { beans });
  t.equal(partner.now(ok), 'ok');
  t.throws(() => partner.now(ok), { code: LIMITED });
  t.strictSame(codesOf(warnings), ['BW_RATE_LIMIT_LOCAL']);
});

t.test('a program loads what counts only when it needs it, waits for a permit, and then ends by itself', async (t) => {
  const main = `
    import { createRequire } from 'node:module';
    import { CircuitBreakerInterceptor, ProxyFactory, RateLimitInterceptor, RetryInterceptor } from 'beanweave';
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('resilience-counting'));
    const call = (advice, work) => {
      const factory = new ProxyFactory({ work });
      factory.addAdvice(advice);
      return factory.getProxy().work().catch((error) => error.code);
    };
    await call(new RetryInterceptor(), async () => {});
    const seen = [isLoaded()];
    const breaker = new CircuitBreakerInterceptor({ minimumNumberOfCalls: 1, waitDurationInOpenState: ${HOUR} });
    await call(breaker, async () => null.fail);
    await call(new RateLimitInterceptor({ limit: 1, period: ${HOUR} }), async () => {});
    const rate = new RateLimitInterceptor({ limit: 1, period: 50, maxWait: ${HOUR} });
    for (const name of ['first', 'second']) seen.push(await call(rate, async () => name));
    console.log(...seen, breaker.state, isLoaded());`;
  t.equal((await node(project({ 'main.mjs': main }), 'main.mjs')).stdout, 'false first second open true\n');
});
