// What the caller of an Async() method calls, outside all of the method's advice.
import { environmentOfCall, provideBackgroundMethods, underDeadline, type Invocation } from '../../../aop/index.js';
import { OptionalPromise } from '../../../aop/support/optional-promise.js';
import { isThenable } from '../../../aop/support/promises.js';
import { messageOf } from '../../../errors.js';
import { asyncOptionsOf } from './decorator.js';

const discarded = new WeakSet<object>();

/** Marks the error of a call that its executor was told to drop. Only a caller that awaits the call hears of that. */
export function asDiscarded(error: Error): Error {
  discarded.add(error);
  return error;
}

provideBackgroundMethods({
  includes: (type, name) => asyncOptionsOf(type, name) !== undefined,

  entryFor(entry, name, proxy) {
    const report = (cause: unknown): void => {
      if (discarded.has(cause as object)) return;
      const { warn, beanNames } = environmentOfCall({ proxy } as Invocation);
      const [bean] = beanNames;
      const message = `The Async() call to '${bean === undefined ? name : `${bean}.${name}`}' failed, and nothing awaited it: ${messageOf(cause)}`;
      warn({ code: 'BW_TASK_FAILED', message, cause, bean });
    };
    return function (this: unknown, ...args) {
      // A call keeps the deadline that it has on entering its chain, whichever flow it goes on in.
      const result = underDeadline(undefined, () => entry.apply(this, args));
      return isThenable(result) && result !== proxy ? OptionalPromise.following(result, report) : result;
    };
  },
});
