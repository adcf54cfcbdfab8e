import type { OneOrMany } from '../../../seam/index.js';

export interface CacheSections {
  readonly cacheAdvice?: OneOrMany<CacheAdvice>;
  readonly cacheAnnotationDriven?: boolean | CacheAnnotationDriven;
}

/** Without `operations` or `blocks`, the decorators say. */
export interface CacheAdvice {
  readonly id: string;
  readonly cacheManager?: string;
  /** One `<cache:caching>`. */
  readonly operations?: readonly CacheOperation[];
  /** Several of them, which add up. */
  readonly blocks?: readonly { readonly operations: readonly CacheOperation[] }[];
}

/** It has one of `cacheable`, `cachePut` and `cacheEvict`, which names the methods. */
export interface CacheOperation {
  readonly cacheable?: string;
  readonly cachePut?: string;
  readonly cacheEvict?: string;
  /** Text may list several, separated by commas. */
  readonly cache: OneOrMany<string>;
  readonly cacheManager?: string;
  readonly key?: string;
  readonly condition?: boolean | string;
  readonly unless?: boolean | string;
  readonly allEntries?: boolean | string;
  readonly beforeInvocation?: boolean | string;
}

export interface CacheAnnotationDriven {
  readonly cacheManager?: string;
  readonly proxyTargetClass?: boolean | string;
  readonly order?: number | string;
}
