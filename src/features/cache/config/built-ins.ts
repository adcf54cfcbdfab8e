import { defineBuiltIns, needsSwitch, type BuiltIn, type Kinds } from '../../../seam/index.js';
import { CacheOperationSourceAdvisor } from '../advice/advisor.js';
import { CacheInterceptor } from '../advice/interceptor.js';
import { Cacheable, CacheEvict, CachePut } from '../operations/decorators.js';
import { AnnotationCacheOperationSource } from '../operations/sources.js';
import { RedisCacheManager } from '../redis/manager.js';
import { MemoryCacheManager } from '../stores/memory-manager.js';
import {
  CaffeineCacheManager,
  ConcurrentMapCacheFactoryBean,
  ConcurrentMapCacheManager,
  NoOpCacheManager,
  SimpleCacheManager,
} from '../stores/spring-managers.js';

function adjustable(...properties: string[]): BuiltIn['adjustable'] {
  return { properties, adjust: (running: { adjustTo(twin: unknown): void }, twin) => running.adjustTo(twin) };
}

const NAMED: Kinds = { cacheNames: 'strings', allowNullValues: 'boolean' };

// Only the sections make these, so a file cannot name them.
defineBuiltIns(undefined, {
  CacheInterceptor: {
    type: CacheInterceptor,
    properties: { cacheManagerName: 'beanName', blocks: 'anything', decorators: 'object' },
    retire: (interceptor: CacheInterceptor, wasInUse) => interceptor.retire(wasInUse),
  },
  CacheOperationSourceAdvisor: { type: CacheOperationSourceAdvisor, properties: { advice: 'advice', order: 'number' } },
  AnnotationCacheOperationSource: { type: AnnotationCacheOperationSource, shapesAdvice: true },
});

export const CACHE_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns(undefined, {
    MemoryCacheManager: {
      type: MemoryCacheManager,
      properties: { ttl: 'number', maxEntries: 'number', clone: 'boolean', classes: 'types', caches: 'anything' },
      adjustable: adjustable('ttl', 'maxEntries', 'caches'),
    },
    RedisCacheManager: {
      type: RedisCacheManager,
      properties: {
        client: 'object',
        prefix: 'string',
        ttl: 'number',
        timeout: 'number',
        classes: 'types',
        caches: 'anything',
      },
      adjustable: adjustable('ttl', 'caches'),
    },
  }),
  ...defineBuiltIns('cache.concurrent', {
    ConcurrentMapCacheManager: {
      type: ConcurrentMapCacheManager,
      properties: { ...NAMED, storeByValue: 'boolean' },
      args: { cacheNames: 'strings' },
    },
    ConcurrentMapCacheFactoryBean: {
      type: ConcurrentMapCacheFactoryBean,
      properties: { name: 'string', allowNullValues: 'boolean' },
    },
  }),
  ...defineBuiltIns('cache.caffeine', {
    CaffeineCacheManager: {
      type: CaffeineCacheManager,
      properties: { ...NAMED, cacheSpecification: 'string' },
      args: { cacheNames: 'strings' },
    },
  }),
  ...defineBuiltIns('cache.support', {
    SimpleCacheManager: { type: SimpleCacheManager, properties: { caches: 'anything' } },
    NoOpCacheManager: { type: NoOpCacheManager },
  }),
];

needsSwitch([Cacheable, CachePut, CacheEvict], {
  reader: AnnotationCacheOperationSource,
  fix: 'Add <cache:annotation-driven/> (in YAML, cacheAnnotationDriven: true; on a class, EnableCaching()).',
});
