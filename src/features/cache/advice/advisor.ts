import { Advisor, type Site } from '../../../aop/index.js';
import type { CacheInterceptor } from './interceptor.js';

/** What `<cache:annotation-driven>` applies its interceptor with: just to the methods that have operations. */
export class CacheOperationSourceAdvisor extends Advisor {
  declare advice: CacheInterceptor | undefined;

  verdictAt(site: Site): boolean {
    return this.advice!.operationsAt(site).length > 0;
  }

  explainAt(site: Site): string {
    return this.verdictAt(site) ? 'its cache decorators' : 'having no cache decorators';
  }

  /** A hit must not get past a guard. */
  override goesInsideEquals(): boolean {
    return true;
  }
}
