import { setImmediate as nextTurn } from 'node:timers/promises';
import { ProxyFactory, RetryInterceptor, TimeoutInterceptor } from 'beanweave';

export { nextTurn };

export const TIMED_OUT = { code: 'BW_TIMEOUT' };

/** It fires only for work that a test holds up, since all other work settles without a turn of the event loop. */
export const shortTimeout = () => new TimeoutInterceptor({ timeout: 2 });
export const longTimeout = () => new TimeoutInterceptor({ timeout: 60_000 });
export const quickRetry = (options) => new RetryInterceptor({ delay: 0, ...options });
export const slowRetry = () => new RetryInterceptor({ delay: 60_000 });

export function gate() {
  const made = {};
  made.opened = new Promise((resolve, reject) => Object.assign(made, { open: resolve, fail: reject }));
  made.wait = () => made.opened;
  return made;
}

export async function settle() {
  for (let turn = 0; turn < 4; turn++) await nextTurn();
}

export async function until(condition) {
  while (!condition()) await nextTurn();
}

/** Each method gives back what `work` does, but they are declared differently. */
export class Service {
  static signatures = { signed: { returns: 'Promise' } };

  async declared(work) {
    return work(this);
  }

  signed(work) {
    return work(this);
  }

  plain(work) {
    return work(this);
  }
}

export const METHODS = ['declared', 'signed', 'plain'];

export function proxyOf(target, ...advice) {
  const factory = new ProxyFactory(target);
  for (const each of advice) factory.addAdvice(each);
  return factory.getProxy();
}

export const serviceWith = (...advice) => proxyOf(new Service(), ...advice);

/** A library's promise, which starts its work when it is first asked for the outcome. */
export class Eventual {
  runs = 0;

  constructor(work) {
    this.work = work;
  }

  then(onValue, onError) {
    this.runs++;
    return new Promise((resolve) => resolve(this.work())).then(onValue, onError);
  }

  cancel() {
    return 'cancelled';
  }
}
