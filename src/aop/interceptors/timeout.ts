import { BeanweaveError } from '../../errors.js';
import type { Invocation } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { declareRole } from '../engine/roles.js';
import { Deadline, underDeadline } from '../lifetime/deadline.js';
import { takeHeadStart } from '../lifetime/head-start.js';
import { noteOverdueWork } from '../lifetime/overdue-work.js';
import { nameOfCall, promiseFrom } from './calls.js';
import { ConfigurableInterceptor, isBetween, LONGEST_TIMER, type Options } from './configurable.js';

/** Stops waiting for a call's promise. Nothing new starts beneath it from then on, and its signal aborts. */
export class TimeoutInterceptor extends ConfigurableInterceptor {
  /** In milliseconds, from when the method has returned its promise. */
  timeout = 30_000;

  static {
    declareRole(this.prototype, 'guard');
    declareKind(this.prototype, 'timeout');
  }

  constructor(options?: Options<TimeoutInterceptor, 'timeout'>) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    this.demand('timeout', isBetween(this.timeout, 1, LONGEST_TIMER), `from 1 to ${LONGEST_TIMER} milliseconds`);
  }

  invoke(invocation: Invocation): unknown {
    const deadline = new Deadline(invocation.method);
    const timeLeft = Math.max(this.timeout - takeHeadStart(invocation.method, this), 0);
    let work: Promise<unknown> | undefined;
    try {
      const result = underDeadline(deadline, () => {
        const returned = invocation.proceed();
        // A library's promise may start its work only when it is asked for its outcome.
        return (work = promiseFrom(invocation, returned)) ?? returned;
      });
      return work ? this.#race(invocation, work, deadline, timeLeft) : result;
    } finally {
      if (!work) deadline.meet();
    }
  }

  #race(invocation: Invocation, work: Promise<unknown>, deadline: Deadline, timeLeft: number): Promise<unknown> {
    const { timeout } = this;
    return new Promise((resolve, reject) => {
      const tellCaller = (reason: Error): void => {
        noteOverdueWork(invocation.proxy as object, work);
        reject(reason);
      };
      const timer = setTimeout(() => {
        const message = `The call to '${nameOfCall(invocation)}' took over ${timeout} ms.`;
        deadline.pass(new BeanweaveError('BW_TIMEOUT', message), tellCaller);
      }, timeLeft);
      const settleBy = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
        clearTimeout(timer);
        deadline.meet();
        settle(outcome);
      };
      work.then(settleBy(resolve), settleBy(reject));
    });
  }
}
