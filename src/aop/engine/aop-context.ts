import { BeanweaveError } from '../../errors.js';
import { CallLocal } from '../lifetime/call-local.js';
import { currentDeadline, underDeadline } from '../lifetime/deadline.js';

const current = new CallLocal<object>();

export function withCurrentProxy<T>(proxy: object, work: () => T): T {
  return current.run(proxy, work);
}

export function exposedProxy(): object | undefined {
  return current.get();
}

/** What the running call carries, such as its proxy and its deadline. */
export const AopContext = {
  /** The proxy that the running call came through. It holds across `await`. */
  currentProxy<T = unknown>(): T {
    const proxy = current.get();
    if (proxy) return proxy as T;
    throw new BeanweaveError(
      'BW_NOT_EXPOSED',
      'There is no current proxy.\nSet exposeProxy (expose-proxy on <aop:config>), and ask during a call through it.',
    );
  },

  /** It aborts when a timeout round the running call fires. Undefined where there is no timeout. */
  currentSignal(): AbortSignal | undefined {
    return currentDeadline()?.signal;
  },

  /** Runs `work` free of the timeouts round the running call, as cleaning up after one needs. */
  withoutDeadline<T>(work: () => T): T {
    if (typeof work !== 'function')
      throw new BeanweaveError('BW_INVALID_ARGUMENT', 'withoutDeadline takes a function.');
    return underDeadline(undefined, work);
  },
};
