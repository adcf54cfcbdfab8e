import { LONGEST_TIMER, outsideCall, type Class } from '../../../aop/index.js';
import { RedisLink } from '../../../aop/support/redis-link.js';
import { isRedisClient, RedisConnection, surviveOutages, type RedisClient } from '../../../aop/support/redis.js';
import { messageOf } from '../../../errors.js';
import { BuiltInContext, isUnknown, quoteAll } from '../../../seam/index.js';
import type { CacheStore } from '../core/store.js';
import { CacheManager } from '../stores/manager.js';
import { readLimits, refuseSetting, wholeNumber, type LimitsByName } from '../stores/settings.js';
import { RedisStore } from './store.js';

/** What the constructor of `RedisCacheManager` takes. As a bean, the manager has these as properties. */
export interface RedisCacheManagerOptions {
  /** Of ioredis or node-redis. You connect and close it. */
  readonly client: RedisClient;
  /** Begins every key. The processes that have the same one share their caches. The default is `beanweave:`. */
  readonly prefix?: string;
  /** Milliseconds for which an entry is served. The default is an hour. */
  readonly ttl?: number;
  /** Milliseconds to wait for each answer of Redis, before going on without it. The default is 200. */
  readonly timeout?: number;
  /** The `ttl` of single caches, by name. */
  readonly caches?: LimitsByName<{ readonly ttl?: number }>;
  /** The classes whose instances come back as such. */
  readonly classes?: readonly Class[];
}

const HOUR = 3_600_000;

/**
 * Keeps caches in Redis, for several processes. Their methods give promises, and only async methods can use them.
 *
 *     new RedisCacheManager({ client: new Redis(url), prefix: 'shop:', classes: [Money] });
 */
export class RedisCacheManager extends CacheManager<true> implements Partial<RedisCacheManagerOptions> {
  client: RedisClient | undefined;
  prefix = 'beanweave:';
  ttl = HOUR;
  timeout = 200;
  caches: LimitsByName<{ readonly ttl?: number }> = {};
  readonly #stores = new Map<string, RedisStore>();
  #link: RedisLink | undefined;

  constructor(options?: RedisCacheManagerOptions) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const { client, prefix, timeout } = this;
    // A rehearsal only has a stand-in for the client.
    const isRehearsed = BuiltInContext.has(this) && BuiltInContext.of(this).container.stage.check(() => true);
    if (!(isRehearsed ? client : isRedisClient(client)))
      refuseSetting(this, 'client', 'a client of ioredis or node-redis');
    if (typeof prefix !== 'string' && !isUnknown(prefix)) refuseSetting(this, 'prefix', 'text');
    if (!isUnknown(timeout) && wholeNumber(this, 'timeout', timeout) > LONGEST_TIMER)
      refuseSetting(this, 'timeout', `at most ${LONGEST_TIMER}`);
    this.#ttlOf('');
    surviveOutages(client);
  }

  /** Sends the evictions that are still owed, if it can, and warns if it cannot. The client stays open. */
  async [Symbol.asyncDispose](): Promise<void> {
    const owing = async (): Promise<string[]> =>
      (
        await Promise.all(
          Array.from(this.#stores, async ([name, store]) => ((await store.owesEvictions()) ? name : [])),
        )
      ).flat();
    await this.#link?.close();
    const names = await owing();
    if (names.length === 0) return;
    const message = `Evictions from ${quoteAll(names)} never reached Redis.\nOther processes may get the old values until those expire.`;
    this.warn({ code: 'BW_CUT_SHORT', message });
  }

  /** @internal */
  adjustTo({ ttl, caches }: RedisCacheManager): void {
    Object.assign(this, { ttl, caches });
    for (const [name, store] of this.#stores) store.ttl = this.#ttlOf(name);
  }

  protected createStore(name: string): CacheStore {
    const client = this.client ?? refuseSetting(this, 'client', 'a client of ioredis or node-redis');
    this.#link ??= new RedisLink(new RedisConnection(client, this.timeout), `${this.prefix}{cache}`, {
      wentAway: (cause) => this.#warnOfOutage(cause),
      detach: outsideCall,
    });
    const store = new RedisStore(this.#link, this.prefix, name, this.#ttlOf(name));
    this.#stores.set(name, store);
    return store;
  }

  #warnOfOutage(cause: unknown): void {
    const message =
      `The cache cannot use Redis: ${messageOf(cause)}\n` +
      'Until it is back, methods run without the cache, and evictions wait to be sent.';
    this.warn({ code: 'BW_CACHE_UNAVAILABLE', message, cause });
  }

  #ttlOf(name: string): number {
    return readLimits(this, ['ttl'])(name).ttl ?? HOUR;
  }
}
