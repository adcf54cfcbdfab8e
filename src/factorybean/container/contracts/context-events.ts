// The classes of events that every context needs, whether anything listens or not.
import { defineBuiltIns } from '../../definitions/built-in.js';
import { ready, type Task } from '../flow/flow.js';
import { BuiltInContext } from './built-in-context.js';
import type { Events } from './events.js';
import { START } from './extension-points.js';

/** The `ApplicationContext`, which adds its members here since this layer cannot name it. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Facade {}

/** Published once, as the last step of a load: every singleton is ready, and the phases have started. */
export class ContextRefreshedEvent {
  constructor(readonly context: Facade) {}
}

/** Published once, as the first step of `close()`: no bean has been stopped or destroyed yet. */
export class ContextClosedEvent {
  constructor(readonly context: Facade) {}
}

/**
 * Publishes events in the context that it is a bean of. A bean with `setApplicationEventPublisher(publisher)` is given
 * one without a definition.
 *
 * @example
 * beans:
 *   events: { class: ApplicationEventPublisher }
 *   orders: { class: ./orders.js#Orders, args: [{ ref: events }] }
 */
export class ApplicationEventPublisher {
  #events: Events | undefined;

  /** @internal */
  static of(events: Events): ApplicationEventPublisher {
    const publisher = new ApplicationEventPublisher();
    publisher.#events = events;
    return publisher;
  }

  /**
   * Calls the listeners of the event's class, in order, and throws the first error. There is only a promise if a
   * listener returns one, so `await` the result wherever one might.
   */
  publishEvent(event: object): void | Promise<void> {
    return (this.#events ??= BuiltInContext.of(this).container.events).publishEvent(event);
  }

  /** For ready-made advice, whose call must neither wait for a listener nor fail by it. @internal */
  announce(event: object): void {
    this.#events!.announce(event);
  }

  /** By this step a Bean() method's result is known to need its container. @internal */
  [START](): Task<void> {
    return ready(undefined);
  }
}

export const EVENT_BUILT_INS = [
  ...defineBuiltIns('context', {
    ApplicationEventPublisher: { type: ApplicationEventPublisher },
  }),
  ...defineBuiltIns('context.event', {
    ContextRefreshedEvent: { type: ContextRefreshedEvent },
    ContextClosedEvent: { type: ContextClosedEvent },
  }),
];
