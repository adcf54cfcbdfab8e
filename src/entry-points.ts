// What a user's sources can import from the package, for `generate`, which reads those sources without running them.
import * as cache from './cache.js';
import * as decorators from './decorators.js';
import * as events from './events.js';
import * as main from './index.js';
import * as task from './task.js';
import * as tx from './tx.js';

export const ENTRY_POINTS = new Map<string, object>([
  ['beanweave', main],
  ['beanweave/cache', cache],
  ['beanweave/decorators', decorators],
  ['beanweave/task', task],
  ['beanweave/events', events],
  ['beanweave/tx', tx],
]);

/** These only make a decorator or a token, so `generate` may call them. */
export const DECLARING_FUNCTIONS = new Set<unknown>([
  ...Object.values(decorators),
  cache.Cacheable,
  cache.CacheConfig,
  cache.CacheEvict,
  cache.CachePut,
  cache.EnableCaching,
  events.EventListener,
  events.TransactionalEventListener,
  main.annotate,
  main.defineAnnotation,
  main.defineInterface,
  task.Async,
  task.EnableScheduling,
  task.Scheduled,
  tx.Transactional,
]);
