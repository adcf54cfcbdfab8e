import { allOfKind, defineBuiltIns, needsSwitch, type BuiltIn, type Kinds } from '../../../seam/index.js';
import { AsyncAnnotationAdvisor, AsyncExecutionInterceptor } from '../async/advice.js';
import { ASYNC } from '../async/decorator.js';
import { SCHEDULED, ScheduledMethodFinder } from '../jobs/decorator.js';
import { Schedule } from '../jobs/schedule.js';
import { PostgresTaskLock } from '../locks/postgres-lock.js';
import { RedisTaskLock } from '../locks/redis-lock.js';
import { POOL_SIZE, ThreadPoolTaskExecutor, ThreadPoolTaskScheduler } from '../pools/pools.js';

const LOCK: Kinds = { lease: 'number', prefix: 'string' };

export const TASK_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns(undefined, {
    RedisTaskLock: { type: RedisTaskLock, properties: { ...LOCK, client: 'object' } },
    PostgresTaskLock: { type: PostgresTaskLock, properties: { ...LOCK, dataSource: 'object' } },
  }),
  ...defineBuiltIns('scheduling.concurrent', {
    ThreadPoolTaskExecutor: {
      type: ThreadPoolTaskExecutor,
      properties: {
        ...allOfKind('string', ['poolSize', 'rejectionPolicy']),
        ...allOfKind('number', ['queueCapacity', 'keepAliveSeconds']),
      },
      ownKinds: { poolSize: POOL_SIZE },
    },
    ThreadPoolTaskScheduler: {
      type: ThreadPoolTaskScheduler,
      properties: { poolSize: 'string' },
      ownKinds: { poolSize: POOL_SIZE },
    },
  }),
];

// No file names these.
defineBuiltIns(undefined, {
  Schedule: {
    type: Schedule,
    properties: { entries: 'anything', finder: 'object', scheduler: 'beanName' },
    unfinished: (schedule: Schedule) => schedule.runningJobs().map((name) => `the job '${name}'`),
    // Its timers are running, and a job may be too.
    fixedAs: 'a list of jobs',
  },
  ScheduledMethodFinder: { type: ScheduledMethodFinder, fixedAs: 'a switch for jobs' },
  AsyncAnnotationAdvisor: { type: AsyncAnnotationAdvisor, properties: { advice: 'advice' } },
  AsyncExecutionInterceptor: { type: AsyncExecutionInterceptor, properties: { executor: 'beanName' } },
});

const SWITCH = {
  reader: ScheduledMethodFinder,
  fix: 'Add <task:annotation-driven/> (in YAML, taskAnnotationDriven: true; on a class, EnableScheduling()).',
};
needsSwitch([SCHEDULED], SWITCH);
needsSwitch([ASYNC], { ...SWITCH, needsProxy: true });
