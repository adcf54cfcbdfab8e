// Calls that succeed, one after another, through a closed breaker that has a window of 100 calls.
import assert from 'node:assert/strict';
import { circuitBreaker, CountBreaker, handleAll } from 'cockatiel';
import { CircuitBreakerInterceptor, ProxyFactory } from '../../dist/bundle/index.js';
import { nanosecondsEach } from '../timing.js';

const CALLS = 1000;

class Partner {
  isDown = false;
  async next(number) {
    if (this.isDown) throw new Error('down');
    return number + 1;
  }
}

/** Afterwards the partner fails, to show that the breaker has been counting. */
async function timeCalls(partner, call) {
  const callAll = async () => {
    let number = 0;
    for (let made = 0; made < CALLS; made++) number = await call(number);
    return number;
  };
  const figure = await nanosecondsEach(CALLS, callAll);
  assert.equal(await callAll(), CALLS);
  partner.isDown = true;
  for (let made = 0; made < 100; made++) await call(0).catch(() => {});
  await assert.rejects(call(0), /circuit.* is open/);
  return figure;
}

export function ours() {
  const partner = new Partner();
  const factory = new ProxyFactory(partner);
  factory.addAdvice(new CircuitBreakerInterceptor());
  const proxy = factory.getProxy();
  return timeCalls(partner, (number) => proxy.next(number));
}

export function peer() {
  const partner = new Partner();
  const breaker = new CountBreaker({ threshold: 0.5, size: 100, minimumNumberOfCalls: 10 });
  const policy = circuitBreaker(handleAll, { halfOpenAfter: 30_000, breaker });
  return timeCalls(partner, (number) => policy.execute(() => partner.next(number)));
}
