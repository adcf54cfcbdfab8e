// How events are published. What finds and calls the listeners is a feature, which is only loaded if there are some.
import type { BeanDefinition } from '../../definitions/definition.js';
import type { Task } from '../flow/flow.js';

export interface Events {
  publishEvent(event: object): void | Promise<void>;
  /** For a built-in's own events: the listeners run outside the current call, and a failure is only a warning. */
  announce(event: object): void;
}

/** A bean that has been made. */
export interface MadeBean {
  readonly definition: BeanDefinition;
  /** The object beneath any proxy. Of a bean that the context does not keep, it is only a likeness. */
  readonly raw: unknown;
  /** Undefined for a bean that the context does not keep. */
  readonly bean: unknown;
}

/** What a multicaster is told of its context's beans. */
export interface Audience {
  /** The beans that showed that they listen once they were made. */
  readonly madeListeners: readonly MadeBean[];
  /** Runs `work` now, or else as soon as the load has made every singleton. */
  whenReady(work: () => void | Promise<void>): void | Promise<void>;
  isDestroyed(definition: BeanDefinition): boolean;
  isInScope(definition: BeanDefinition): boolean;
}

export interface Publication {
  /** The container's own events pass over a listener whose scope is not open, since no publisher could open it. */
  readonly isOwn?: boolean;
  /** `enlist` has already dealt with some of the listeners. */
  readonly isEnlisted?: boolean;
}

/** Calls the listeners of one context. It is made anew whenever those change. */
export interface Multicaster {
  readonly hasListeners: boolean;
  /** Checks every listener against what stands for its bean in a rehearsal. */
  check(): Task<void>;
  /** Makes the lazy singletons that get every event, since only they can tell their order. */
  prepare(): Task<void>;
  /** For an event that has to wait for the load: binds the listeners that follow the publisher's work, if it can. */
  enlist(event: object): boolean;
  publish(event: object, publication: Publication): void | Promise<void>;
}

export interface MulticasterSource<Container> {
  /** Whether a bean, or the prototype of its class, shows a listener. */
  listens(bean: unknown): boolean;
  load(): Promise<unknown>;
  /** Undefined until its code has been loaded. */
  create(container: Container, audience: Audience): Multicaster | undefined;
}
