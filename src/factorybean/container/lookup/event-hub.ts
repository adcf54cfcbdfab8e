import { outsideCall } from '../../../aop/lifetime/call-local.js';
import { classOf, isObject } from '../../../aop/types/type.js';
import { BeanweaveError, messageOf } from '../../../errors.js';
import type { Events } from '../contracts/events.js';
import { closedError } from '../flow/bean-store.js';
import type { BeanFactory } from './bean-factory.js';

/** Where a context's events are published. */
export class EventHub implements Events {
  constructor(private readonly container: BeanFactory) {}

  publishEvent(event: object): void | Promise<void> {
    if (!isObject(event)) throw new BeanweaveError('BW_INVALID_ARGUMENT', 'publishEvent takes an object.');
    if (this.container.isClosed) throw closedError();
  }

  announce(event: object): void {
    if (this.container.isClosed) return;
    const warn = (cause: unknown): void => {
      const message = `A listener of '${classOf(event).name}' failed: ${messageOf(cause)}`;
      this.container.diagnostics.warnAgain({ code: 'BW_LISTENER_FAILED', message, cause });
    };
    try {
      outsideCall(() => this.publishEvent(event))?.catch(warn);
    } catch (error) {
      warn(error);
    }
  }
}
