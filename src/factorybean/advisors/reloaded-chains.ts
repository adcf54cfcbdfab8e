// What reloads have made of the chains of proxy beans. The container holds only the proxy beans that are singletons, so
// each one asks here before it makes a proxy.
import type { BeanDefinition } from '../definitions/definition.js';
import type { AdvisorWithOrigin } from './origins.js';

/** A part is undefined where it stays as the proxy bean has it. */
export interface ReloadedChain {
  readonly interceptorNames: readonly string[] | undefined;
  readonly ownAdvice: readonly AdvisorWithOrigin[] | undefined;
}

const latest = new WeakMap<BeanDefinition, { readonly chain: ReloadedChain; readonly moment: number }>();
let now = 0;

/** The moment that `chainReloadedSince` takes, for a proxy bean that is up to date. */
export function currentMoment(): number {
  return now;
}

export function noteReloadedChain(definition: BeanDefinition, chain: ReloadedChain): void {
  latest.set(definition, { chain, moment: ++now });
}

/** Without a moment, the latest that there has ever been. */
export function chainReloadedSince(definition: BeanDefinition, moment = 0): ReloadedChain | undefined {
  const found = latest.get(definition);
  return found && found.moment > moment ? found.chain : undefined;
}
