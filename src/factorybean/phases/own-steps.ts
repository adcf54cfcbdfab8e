import { AsyncLocalStorage } from 'node:async_hooks';
import { outsideCall } from '../../aop/lifetime/call-local.js';
import { isThenable } from '../../aop/support/promises.js';
import { isInsideCreation } from '../container/flow/flow.js';

/** Tells the code that a context is waiting for, such as a `stop` or a destroy step, which cannot wait for it in turn. */
export class OwnSteps {
  // What a step leaves running, such as a server, inherits the value. So that says whether the step is over.
  readonly #current = new AsyncLocalStorage<{ isOver: boolean }>();
  #count = 0;

  get isInside(): boolean {
    return isInsideCreation() || this.#current.getStore()?.isOver === false;
  }

  /** Runs a step outside the caller's scope, deadline and so on. There is only a promise if the step gives one. */
  run(step: () => unknown): Promise<unknown> | undefined {
    const mark = { isOver: false };
    const end = (): void => {
      mark.isOver = true;
      // While it is enabled, every promise in the process pays for it.
      if (--this.#count === 0) this.#current.disable();
    };
    this.#count++;
    let waiting: Promise<unknown> | undefined;
    try {
      const result = this.#current.run(mark, () => outsideCall(step));
      if (isThenable(result)) waiting = Promise.resolve(result).finally(end);
      return waiting;
    } finally {
      if (!waiting) end();
    }
  }
}
