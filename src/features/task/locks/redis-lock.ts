// Version 1 of what is stored: a hash for each job, with its `holder`, the time `until` which that has it by the
// server's clock, and the last `instant` that was claimed. Times are milliseconds since 1970.
import { isRedisClient, RedisConnection, surviveOutages, type RedisClient } from '../../../aop/support/redis.js';
import { isUnknown } from '../../../seam/index.js';
import { TaskLock, type Claim, type TaskLockOptions } from './task-lock.js';

const KEY_START = 'beanweave:task-lock:v1:';
/** How long a job's key outlasts its lease: a replica that is later than this may run an instant again. */
const MEMORY = 7 * 86_400_000;

const READ = `
  local holder, lease = ARGV[1], tonumber(ARGV[2])
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local stored = redis.call('HMGET', KEYS[1], 'holder', 'until', 'instant')`;
const HOLD = `
  redis.call('HSET', KEYS[1], 'holder', holder, 'until', now + lease)
  redis.call('PEXPIRE', KEYS[1], lease + ${MEMORY})
  return 1`;
// A client that has reconnected may send a claim a second time, and must get the same answer.
const CLAIM = `${READ}
  local instant, horizon, last = tonumber(ARGV[3]), tonumber(ARGV[4]), tonumber(stored[3])
  if stored[1] ~= holder then
    if stored[1] and tonumber(stored[2]) > now then return 0 end
    if instant and last and last >= instant and last <= horizon then return 0 end
  end
  if instant then redis.call('HSET', KEYS[1], 'instant', ARGV[3]) end
  ${HOLD}`;
// A server that has lost its data has no holder, and the job is still this one's.
const RENEW = `${READ}
  if stored[1] ~= holder and redis.call('EXISTS', KEYS[1]) == 1 then return 0 end
  ${HOLD}`;
const RELEASE = `
  if redis.call('HGET', KEYS[1], 'holder') == ARGV[1] then redis.call('HSET', KEYS[1], 'holder', '', 'until', 0) end`;

/** What the constructor of `RedisTaskLock` takes. */
export interface RedisTaskLockOptions extends TaskLockOptions {
  /** A client of ioredis or node-redis. Its owner connects and closes it. */
  readonly client: RedisClient;
}

/**
 * Has a job that names it as its `lock` run on one replica at a time, and each instant of a cron run once.
 *
 * @example
 * new RedisTaskLock({ client: new Redis(url), lease: 10_000 });
 */
export class RedisTaskLock extends TaskLock {
  /** A client of ioredis or node-redis. */
  client: RedisClient | undefined;

  constructor(options?: RedisTaskLockOptions) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const { client } = this;
    this.demand('client', isUnknown(client) || isRedisClient(client), 'a client of ioredis or node-redis');
    surviveOutages(client);
  }

  /** @internal */
  protected claim(claim: Claim): Promise<boolean> {
    return this.#run(CLAIM, claim);
  }

  /** @internal */
  protected renew(claim: Claim): Promise<boolean> {
    return this.#run(RENEW, claim);
  }

  /** @internal */
  protected release(claim: Claim): Promise<boolean> {
    return this.#run(RELEASE, claim);
  }

  async #run(script: string, { job, holder, instant, horizon }: Claim): Promise<boolean> {
    const redis = new RedisConnection(this.client!, Infinity);
    return Number(await redis.run(script, [KEY_START + job], [holder, this.lease, instant ?? '', horizon])) === 1;
  }
}
