// Spring's managers, so that its files load as they are.
import { BeanweaveError } from '../../../errors.js';
import { didYouMean, isUnknown, quoteAll } from '../../../seam/index.js';
import { RegionCache, type Cache } from '../core/cache.js';
import type { CacheStore } from '../core/store.js';
import { CacheManager } from './manager.js';
import { MemoryCacheManager } from './memory-manager.js';
import { refuseSetting } from './settings.js';

function unknownCache(name: string, names: readonly string[]): BeanweaveError {
  const hint = didYouMean(name, names, names.length > 0 ? `It has ${quoteAll(names)}.` : 'It has none.');
  return new BeanweaveError('BW_UNKNOWN_CACHE', `The cache manager has no cache named '${name}'.${hint}`);
}

function requireNullValues(areAllowed: boolean): void {
  if (areAllowed) return;
  const message = 'Null is always allowed as a value.\nTo keep it out of a cache, use unless="#result == null".';
  throw new BeanweaveError('BW_UNSUPPORTED', message);
}

export class ConcurrentMapCacheManager extends MemoryCacheManager {
  #names: readonly string[] | undefined;

  constructor(cacheNames?: readonly string[]) {
    super();
    if (cacheNames) this.setCacheNames(cacheNames);
  }

  /** It then has no others. */
  setCacheNames(names: readonly string[]): void {
    this.#names = isUnknown(names) ? undefined : names;
  }

  setAllowNullValues(areAllowed: boolean): void {
    requireNullValues(areAllowed);
  }

  setStoreByValue(isCopied: boolean): void {
    this.clone = isCopied === true;
  }

  /** @internal */
  override lists(name: string): boolean {
    return this.#names !== undefined || super.lists(name);
  }

  override getCacheNames(): string[] {
    return [...(this.#names ?? super.getCacheNames())];
  }

  protected override createCache(name: string): RegionCache {
    if (this.#names && !this.#names.includes(name)) throw unknownCache(name, this.#names);
    return super.createCache(name);
  }
}

const MILLISECONDS: Readonly<Record<string, number>> = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 };

/** `10m`, or ISO 8601's `PT1H30M`. NaN for anything else. */
function durationOf(text: string): number {
  const isDuration = /^(\d+[dhms]|p(\d+d)?(t(\d+h)?(\d+m)?([\d.]+s)?)?)$/i.test(text);
  const parts = Array.from(
    text.toLowerCase().matchAll(/([\d.]+)([dhms])/g),
    ([, count, unit]) => Number(count) * MILLISECONDS[unit!]!,
  );
  return isDuration ? Math.ceil(parts.reduce((sum, part) => sum + part, 0)) : NaN;
}

export class CaffeineCacheManager extends ConcurrentMapCacheManager {
  #keepsNothing = false;

  /** Such as `maximumSize=500,expireAfterWrite=10m`. */
  setCacheSpecification(specification: string): void {
    if (isUnknown(specification)) return;
    for (const setting of specification.split(',').filter((each) => each.trim() !== '')) {
      const [name = '', text = ''] = setting.split('=').map((each) => each.trim());
      if (name === 'maximumSize') this.maxEntries = this.#limit(name, /^\d+$/.test(text) ? Number(text) : NaN, '500');
      else if (name === 'expireAfterWrite') this.ttl = this.#limit(name, durationOf(text), '10m');
      // These two change nothing that a caller sees.
      else if (name !== 'initialCapacity' && name !== 'recordStats') {
        const message = `'${name}' in a cacheSpecification is not supported.\nUse 'maximumSize' and 'expireAfterWrite'.`;
        throw new BeanweaveError('BW_UNSUPPORTED', message);
      }
    }
  }

  protected override createCache(name: string): RegionCache {
    const cache = super.createCache(name);
    return this.#keepsNothing ? (new NoOpCacheManager().getCache(name) as Cache as RegionCache) : cache;
  }

  #limit(name: string, value: number, example: string): number {
    if (Number.isNaN(value)) refuseSetting(this, name, `written as in '${name}=${example}'`);
    this.#keepsNothing ||= value === 0;
    return Math.max(value, 1);
  }
}

const NO_STORE: CacheStore = { read: () => undefined, write() {}, evict: () => undefined, clear() {} };

export class NoOpCacheManager extends CacheManager<false> {
  protected createStore(): CacheStore {
    return NO_STORE;
  }

  protected override createCache(name: string): RegionCache {
    return this.cacheOn(name, undefined, true);
  }
}

/** Makes one cache in memory, for a SimpleCacheManager. */
export class ConcurrentMapCacheFactoryBean {
  /** By default the bean's name. */
  name: string | undefined;
  readonly #manager = new MemoryCacheManager();

  setBeanName(name: string): void {
    this.name ??= name;
  }

  setAllowNullValues(areAllowed: boolean): void {
    requireNullValues(areAllowed);
  }

  getObject(): Cache {
    return this.#manager.getCache(isUnknown(this.name) ? 'unknown' : this.name!);
  }

  getObjectType(): typeof RegionCache {
    return RegionCache;
  }
}

/** Has just the caches that it is given. */
export class SimpleCacheManager extends NoOpCacheManager {
  /** Undefined where a rehearsal cannot see them all. */
  #caches: readonly RegionCache[] | undefined = [];

  setCaches(given: unknown): void {
    const caches: unknown[] =
      Array.isArray(given) || given instanceof Set ? [...(given as Iterable<unknown>)] : [given];
    if (caches.some(isUnknown)) this.#caches = undefined;
    else if (caches.every((each) => each instanceof RegionCache)) this.#caches = caches;
    else refuseSetting(this, 'caches', 'a list of caches, such as those of ConcurrentMapCacheFactoryBean');
  }

  /** It refuses any other. @internal */
  override lists(): boolean {
    return true;
  }

  override getCacheNames(): string[] {
    return this.#caches?.map(({ name }) => name) ?? [];
  }

  protected override createCache(name: string): RegionCache {
    const cache = this.#caches ? this.#caches.find((each) => each.name === name) : super.createCache(name);
    if (cache) return cache;
    throw unknownCache(name, this.getCacheNames());
  }
}
