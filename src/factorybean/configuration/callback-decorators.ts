import { misused } from '../../aop/aspects/aspect-decorators.js';
import type { Decorator } from '../../aop/types/annotations.js';
import { POST_CONSTRUCT, PRE_DESTROY } from '../definitions/callback-marks.js';
import { onlyOn } from './decorator-arguments.js';

/**
 * Has the container call a method once the bean's properties are set, and wait for its promise. It takes effect under
 * annotation config or a scan.
 *
 * @example
 * class Prices {
 *   \@PostConstruct() async load() { this.rates = await this.db.rates(); }
 * }
 */
export function PostConstruct(...none: never[]): Decorator {
  if (none.length > 0) throw misused('PostConstruct', '');
  return onlyOn(['method'], 'PostConstruct', POST_CONSTRUCT());
}

/** Has the container call a method when the bean is destroyed, before its `destroy-method`. */
export function PreDestroy(...none: never[]): Decorator {
  if (none.length > 0) throw misused('PreDestroy', '');
  return onlyOn(['method'], 'PreDestroy', PRE_DESTROY());
}
