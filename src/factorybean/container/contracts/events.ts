// How events are published. What finds and calls the listeners is a feature, which is only loaded if there are some.

/** Publishes events in one context. A bean gets one by reference, or in `setApplicationEventPublisher(publisher)`. */
export interface EventPublisher {
  /**
   * Calls the listeners of the event's class, in order, and throws the first error. There is only a promise if a
   * listener returns one, so `await` the result wherever one might.
   */
  publishEvent(event: object): void | Promise<void>;
}

export interface Events extends EventPublisher {
  /** For a built-in's own events: the listeners run outside the current call, and a failure is only a warning. */
  announce(event: object): void;
}
