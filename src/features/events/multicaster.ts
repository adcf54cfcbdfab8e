// Calls the listeners of an event: at once, or at a phase of the transaction in which it was published.
import { classOf, isInstance, isObject, isType, prototypeOf, sortedByOrder } from '../../aop/index.js';
import { catching } from '../../aop/support/promises.js';
import {
  openTransactions,
  scopeOf,
  type Audience,
  type Container,
  type Multicaster,
  type Outcome,
  type Task,
  type TransactionPart,
} from '../../seam/index.js';
import { checkListener } from './check-listener.js';
import type { TransactionPhase } from './document.js';
import { findListeners } from './find-listeners.js';
import type { Listener } from './listener.js';
import { hasMarks } from './marks.js';
import { provideMulticaster } from './source.js';

type Step = (listener: Listener) => void | Promise<void>;
type Publication = Parameters<Multicaster['publish']>[1];

const PHASE_AFTER: Readonly<Record<Outcome, TransactionPhase | undefined>> = {
  committed: 'AFTER_COMMIT',
  'rolled back': 'AFTER_ROLLBACK',
  unknown: undefined,
};

/** One after the other, and synchronously until a step gives a promise. */
function inTurn(listeners: readonly Listener[], step: Step, from = 0): void | Promise<void> {
  for (let at = from; at < listeners.length; at++) {
    const waiting = step(listeners[at]!);
    if (waiting) return waiting.then(() => inTurn(listeners, step, at + 1));
  }
}

const isTransactional = ({ subscription }: Listener): boolean => subscription.phase !== undefined;

/** Of listeners with the same order, those of the outcome come before those of any completion. */
function afterTheEnd(listeners: readonly Listener[], outcome: Outcome): Listener[] {
  const inPhase = (phase: TransactionPhase | undefined): Listener[] =>
    listeners.filter(({ subscription }) => phase !== undefined && subscription.phase === phase);
  return sortedByOrder(
    [...inPhase(PHASE_AFTER[outcome]), ...inPhase('AFTER_COMPLETION')],
    ({ subscription }) => subscription.order,
  );
}

class ContextMulticaster implements Multicaster {
  readonly #all: readonly Listener[];
  /** By the prototype of the events. */
  readonly #byClass = new WeakMap<object, readonly Listener[]>();

  constructor(
    private readonly container: Container,
    private readonly audience: Audience,
  ) {
    this.#all = findListeners(container, audience);
  }

  get hasListeners(): boolean {
    return this.#all.length > 0;
  }

  *check(): Task<void> {
    for (const listener of this.#all) yield* checkListener(this.container, listener);
  }

  *prepare(): Task<void> {
    for (const listener of this.#all) {
      if (!listener.subscription.event && scopeOf(listener.host.definition) === 'singleton') yield* listener.bean();
    }
  }

  enlist(event: object): boolean {
    return this.#enlist(event, this.#listenersOf(event)) !== undefined;
  }

  publish(event: object, { isOwn, isEnlisted }: Publication): void | Promise<void> {
    let listeners = this.#listenersOf(event);
    if (isOwn) listeners = listeners.filter(({ host }) => this.audience.isInScope(host.definition));
    if (isEnlisted) listeners = listeners.filter((each) => !isTransactional(each));
    // They join now, since the transaction may be over by their turn if the publisher does not wait.
    const enlisted = this.#enlist(event, listeners);
    if (!enlisted) return inTurn(listeners, (listener) => this.#deliverAtOnce(listener, event));
    return inTurn(listeners, (listener) => {
      if (isTransactional(listener)) return;
      const dropLater = (error: unknown): never => {
        for (const later of listeners.slice(listeners.indexOf(listener))) enlisted.delete(later);
        throw error;
      };
      return catching(() => this.#deliver(listener, event), dropLater);
    });
  }

  #listenersOf(event: object): readonly Listener[] {
    const prototype = prototypeOf(event) ?? Object.prototype;
    const known = this.#byClass.get(prototype);
    if (known) return known;
    const listeners = this.#all.filter(({ subscription: { event: type } }) => !type || isInstance(event, type));
    // Object literals have one prototype, and each may fit other interfaces.
    if (classOf(event) !== Object) this.#byClass.set(prototype, listeners);
    return listeners;
  }

  /** Gives the listeners that now follow the open transaction. Undefined if there is none, or none of them. */
  #enlist(event: object, listeners: readonly Listener[]): Set<Listener> | undefined {
    const part: TransactionPart | undefined = listeners.some(isTransactional) ? openTransactions().at(-1) : undefined;
    if (!part) return undefined;
    const enlisted = new Set(listeners.filter(isTransactional));
    const isBefore = ({ subscription }: Listener): boolean => subscription.phase === 'BEFORE_COMMIT';
    if (listeners.some(isBefore))
      part.beforeCommit(() => inTurn([...enlisted].filter(isBefore), (listener) => this.#deliver(listener, event)));
    part.whenEnded((outcome) =>
      this.audience.whenReady(() =>
        inTurn(afterTheEnd([...enlisted], outcome), (listener) =>
          listener.callAndWarn(event, () => this.#deliver(listener, event)),
        ),
      ),
    );
    return enlisted;
  }

  #deliver(listener: Listener, event: object): void | Promise<void> {
    const { container, definition } = listener.host;
    const isGone = container.isClosed || (container === this.container && this.audience.isDestroyed(definition));
    if (!isGone && listener.wants(event)) return listener.call(event);
  }

  /** For an event that no transaction holds back. */
  #deliverAtOnce(listener: Listener, event: object): void | Promise<void> {
    const { phase, fallbackExecution } = listener.subscription;
    if (phase === undefined || fallbackExecution) return this.#deliver(listener, event);
    if (fallbackExecution === false || !listener.wants(event)) return;
    const message =
      `The listener ${listener.name} is for ${phase}, and did not run for an event that was published outside a transaction.\n` +
      'Publish it inside one, or set fallbackExecution: true runs the listener at once, and false ends this warning.';
    const { place, beanName: bean } = listener;
    this.container.diagnostics.warn({
      code: 'BW_LISTENER_SKIPPED',
      message,
      place,
      bean,
    });
  }
}

function isDecorated(bean: unknown): boolean {
  if (!isObject(bean)) return false;
  // `classOf` would take the prototype of a class for an instance of its superclass.
  const own: unknown = Object.hasOwn(bean, 'constructor') ? bean.constructor : undefined;
  return hasMarks(isType(own) ? own : classOf(bean));
}

provideMulticaster({
  isDecorated,
  create: (container, audience) => new ContextMulticaster(container, audience),
});
