// Finds a fallback, a breaker or a rate limit whose place defeats it, in all the proxies that a call goes through.
import { linkAt, misplacementsIn } from '../../aop/advisors/misplaced.js';
import { findsItsPlace } from '../../aop/advisors/proper-order.js';
import { sitesOf } from '../../aop/proxy/environment.js';
import type { ProxyState } from '../../aop/proxy/state.js';
import type { AdviceFault } from './advice-fault.js';
import { appliedIn, beanNameOf, matchedSite, placeOf } from './proxy-stack.js';

export function misplacedAdvice(layers: readonly ProxyState[]): AdviceFault[] {
  const applied = layers.flatMap(appliedIn);
  if (!applied.some(({ advisor }) => findsItsPlace(advisor))) return [];
  const outermost = layers[0]!;
  const { shape, advised } = outermost;
  return sitesOf(shape, advised.targeting.target, advised.environment).flatMap(({ method }) => {
    const chain = applied.flatMap((each) => {
      const site = matchedSite(each.layer, each.advisor, method.name);
      const link = site && linkAt(site, each.advisor, each.layer.advised.advisorAdapterRegistry);
      return link ? [{ ...each, ...link }] : [];
    });
    return misplacementsIn(chain).map(({ misplaced, other, describe }): AdviceFault => ({
      code: 'BW_ADVICE_ORDER',
      key: `${misplaced.origin.name}\n${other.origin.name}`,
      place: placeOf(misplaced),
      bean: beanNameOf(outermost),
      method: method.name,
      describe: (methods) => describe(({ origin }) => `'${origin.name}'`, methods),
    }));
  });
}
