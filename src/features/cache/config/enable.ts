import type { Decorator } from '../../../aop/index.js';
import { enabling, isFlag, isName } from '../../../seam/index.js';

/** The options of `EnableCaching`. */
export interface CachingOptions {
  /** Makes class proxies even for beans that have interfaces. */
  readonly proxyTargetClass?: boolean;
  /** Lower runs outermost. */
  readonly order?: number;
  /** The name of the manager's bean. */
  readonly cacheManager?: string;
}

/** On a configuration class: applies `Cacheable`, `CachePut` and `CacheEvict`, as `<cache:annotation-driven>` does. */
export function EnableCaching(options: CachingOptions = {}): Decorator {
  const checks = { proxyTargetClass: isFlag, order: Number.isInteger, cacheManager: isName };
  return enabling('EnableCaching', 'cacheAnnotationDriven', options, checks);
}
