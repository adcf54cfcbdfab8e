// The entry point 'beanweave/events'.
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
