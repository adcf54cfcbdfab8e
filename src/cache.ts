// The entry point 'beanweave/cache'. A class of the user's that extends one of these has to be known as a built-in.
import './features/cache/config/built-ins.js';

export { EnableCaching, type CachingOptions } from './features/cache/config/enable.js';
export type { Cache, CacheStats } from './features/cache/core/cache.js';
export type { CacheEntry, CacheStore, CacheVacancy } from './features/cache/core/store.js';
export { Cacheable, CacheConfig, CacheEvict, CachePut } from './features/cache/operations/decorators.js';
export type {
  CacheableOptions,
  CacheConfigOptions,
  CacheEvictOptions,
  CachePutOptions,
} from './features/cache/operations/decorators.js';
export { RedisCacheManager, type RedisCacheManagerOptions } from './features/cache/redis/manager.js';
export { CacheManager } from './features/cache/stores/manager.js';
export { MemoryCacheManager, type MemoryCacheManagerOptions } from './features/cache/stores/memory-manager.js';
export type { CacheKey } from './features/cache/values/keys.js';
