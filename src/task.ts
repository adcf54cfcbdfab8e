// The entry point 'beanweave/task'. Its decorators are only warned of as idle once the built-ins are known.
import './features/task/config/built-ins.js';

export { Async, type AsyncOptions } from './features/task/async/decorator.js';
export { EnableScheduling, type SchedulingOptions } from './features/task/config/enable.js';
export { Scheduled } from './features/task/jobs/decorator.js';
export type { ScheduledOptions } from './features/task/jobs/options.js';
export { PostgresTaskLock, type PostgresTaskLockOptions } from './features/task/locks/postgres-lock.js';
export { RedisTaskLock, type RedisTaskLockOptions } from './features/task/locks/redis-lock.js';
export { ThreadPoolTaskExecutor, ThreadPoolTaskScheduler } from './features/task/pools/pools.js';
