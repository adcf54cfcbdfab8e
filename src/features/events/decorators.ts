import { isType, type Decorator, type Type } from '../../aop/index.js';
import { BeanweaveError } from '../../errors.js';
import { parseExpression } from '../../expressions/index.js';
import { checkOptions, didYouMean, isFlag, isName, onlyOn, quoteAll } from '../../seam/index.js';
import type { Subscription } from './declared-listener.js';
import { PHASES, type TransactionPhase } from './document.js';
import { LISTENER, noteNewMark } from './marks.js';
import './multicaster.js';

/** The options of `EventListener`. */
export interface EventListenerOptions {
  /** An expression about the event, such as `#event.total > 100`. If it is false, the listener is skipped. */
  readonly condition?: string;
  /** Lower runs first. Listeners without one run last. */
  readonly order?: number;
}

/** The options of `TransactionalEventListener`. */
export interface TransactionalEventListenerOptions extends EventListenerOptions {
  /** The default is `AFTER_COMMIT`. */
  readonly phase?: TransactionPhase;
  /** Outside a transaction, `true` runs the listener at once, and `false` skips it without the warning. */
  readonly fallbackExecution?: boolean;
}

const PLAIN = {
  condition: isName,
  order: (value: unknown) => typeof value === 'number' && !Number.isNaN(value),
};

function listening(name: string, subscription: Subscription): Decorator {
  if (subscription.condition !== undefined) parseExpression(subscription.condition);
  const mark = LISTENER(subscription);
  return onlyOn(['method', 'field'], name, (...use) => {
    mark(...use);
    noteNewMark();
  });
}

function checkEvent(name: string, event: unknown): void {
  if (isType(event)) return;
  const hint = event === undefined ? '\nIf you gave one, check the import, and look for an import cycle.' : '';
  throw new BeanweaveError('BW_INVALID_ARGUMENT', `'${name}' takes the class of the events: @${name}(Placed).${hint}`);
}

/**
 * Has a bean's method called with each event of a class or of its subclasses, at once and in the publisher's flow.
 *
 * @example
 * class Stock {
 *   @EventListener(Placed, { condition: '#event.total > 100', order: 1 })
 *   reserve(event: Placed) {}
 * }
 */
export function EventListener(event: Type, options: EventListenerOptions = {}): Decorator {
  checkEvent('EventListener', event);
  checkOptions('EventListener', options, PLAIN, 'Placed, { order: 1 }');
  return listening('EventListener', { ...options, event });
}

/**
 * Has a bean's method called with each event of a class at a phase of the transaction in which it was published.
 *
 * @example
 * class Mailer {
 *   @TransactionalEventListener(Placed)
 *   async confirm(event: Placed) {}
 * }
 */
export function TransactionalEventListener(event: Type, options: TransactionalEventListenerOptions = {}): Decorator {
  const name = 'TransactionalEventListener';
  checkEvent(name, event);
  checkOptions(
    name,
    options,
    { ...PLAIN, phase: isName, fallbackExecution: isFlag },
    "Placed, { phase: 'AFTER_COMMIT' }",
  );
  const { phase = 'AFTER_COMMIT' } = options;
  if (!PHASES.includes(phase)) {
    const hint = didYouMean(phase, PHASES, `It can be ${quoteAll(PHASES, 'or')}.`);
    throw new BeanweaveError('BW_INVALID_ARGUMENT', `'${name}' has no phase '${phase}'.${hint}`);
  }
  return listening(name, { ...options, phase, event });
}
