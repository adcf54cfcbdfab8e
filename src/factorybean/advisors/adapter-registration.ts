import { GlobalAdvisorAdapterRegistry, type AdvisorAdapter } from '../../aop/proxy/adapter-registry.js';
import { hasMethod } from '../../aop/shapes/roles.js';

/** Registers each bean that is an adapter with the global registry. */
export class AdvisorAdapterRegistrationManager {
  postProcessAfterInitialization(bean: unknown): void {
    if (!hasMethod(bean, 'supportsAdvice') || !hasMethod(bean, 'getInterceptor')) return;
    GlobalAdvisorAdapterRegistry.getInstance().registerAdvisorAdapter(bean as AdvisorAdapter);
  }
}
