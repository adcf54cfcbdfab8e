import type { Class } from '../../../aop/index.js';
import { isUnknown } from '../../../seam/index.js';
import type { RegionCache } from '../core/cache.js';
import type { CacheStore } from '../core/store.js';
import { AS_IT_IS } from '../values/codec.js';
import { CacheManager } from './manager.js';
import { MemoryStore, type MemoryLimits } from './memory-store.js';
import { readLimits, refuseSetting, type Limits, type LimitsByName } from './settings.js';

/** What the constructor of `MemoryCacheManager` takes. As a bean, the manager has these as properties. */
export interface MemoryCacheManagerOptions {
  /** Milliseconds for which an entry is served. By default there is no limit. */
  readonly ttl?: number;
  /** For each cache, which then drops the entry that was used least recently. The default is 10,000. */
  readonly maxEntries?: number;
  /** Gives each caller a copy of its own, rather than the very object. */
  readonly clone?: boolean;
  /** With `clone`, the classes whose instances are copied as such. */
  readonly classes?: readonly Class[];
  /** `ttl` and `maxEntries` for single caches, by name. */
  readonly caches?: LimitsByName<Limits>;
}

const USUAL_MAX_ENTRIES = 10_000;

/**
 * Keeps caches in this process. Their methods are synchronous.
 *
 *     new MemoryCacheManager({ ttl: 60_000, caches: { countries: { ttl: 3_600_000 } } });
 */
export class MemoryCacheManager extends CacheManager<false> implements MemoryCacheManagerOptions {
  ttl: number | undefined;
  maxEntries = USUAL_MAX_ENTRIES;
  clone = false;
  caches: LimitsByName<Limits> = {};
  readonly #stores = new Map<string, MemoryStore>();

  constructor(options?: MemoryCacheManagerOptions) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    if (typeof this.clone !== 'boolean' && !isUnknown(this.clone)) refuseSetting(this, 'clone', 'true or false');
    this.#limitsOf('');
  }

  /** @internal */
  adjustTo({ ttl, maxEntries, caches }: MemoryCacheManager): void {
    Object.assign(this, { ttl, maxEntries, caches });
    for (const [name, store] of this.#stores) store.adjust(this.#limitsOf(name));
  }

  protected createStore(name: string): CacheStore {
    const store = new MemoryStore(this.#limitsOf(name));
    this.#stores.set(name, store);
    return store;
  }

  /** @internal */
  protected override createCache(name: string): RegionCache {
    return this.cacheOn(name, this.clone ? this.copying() : AS_IT_IS, true);
  }

  #limitsOf(name: string): MemoryLimits {
    return { maxEntries: USUAL_MAX_ENTRIES, ...readLimits(this, ['ttl', 'maxEntries'])(name) };
  }
}
