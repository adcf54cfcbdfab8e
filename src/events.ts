// The entry point 'beanweave/events'. The context's module gives the `context` of its events a type.
import './context.js';

export {
  ApplicationEventPublisher,
  ContextClosedEvent,
  ContextRefreshedEvent,
} from './factorybean/container/contracts/context-events.js';
export {
  EventListener,
  TransactionalEventListener,
  type EventListenerOptions,
  type TransactionalEventListenerOptions,
} from './features/events/decorators.js';
export type { TransactionPhase } from './features/events/document.js';
