// Tells advice where a reload is going to put it, so that it can make up for the calls that it has not seen.
import { PREPARE_AT } from '../aop/advice/abilities.js';
import type { Advisor } from '../aop/advisors/advisor.js';
import { sitesOf } from '../aop/proxy/environment.js';
import { siteFor } from '../aop/proxy/layers.js';
import { stateOf } from '../aop/proxy/state.js';
import { hasMethod } from '../aop/shapes/roles.js';
import type { Site } from '../aop/types/site.js';
import { advisorsIn } from '../factorybean/advisors/origins.js';
import { hasNewAdvisors, type NextChain } from './next-chains.js';

type Step = () => Promise<unknown>;

/** Which of a site's calls an advisor applies to: all, none, or those that pass the test with this description. */
function reachOf(advisor: Advisor, site: Site): boolean | string {
  const verdict = advisor.verdictAt(site);
  return typeof verdict === 'boolean' ? verdict : advisor.explainAt(site);
}

function stepsFor({ layer, chain }: NextChain, renewed: ReadonlySet<unknown>): Step[] {
  const { targeting, environment } = layer.advised;
  const seenBy = (advisor: Advisor, site: Site): Site => siteFor(advisor, site, targeting.target);
  return advisorsIn(chain).flatMap((advisor) => {
    const { advice } = advisor;
    if (!hasMethod(advice, PREPARE_AT)) return [];
    return sitesOf(stateOf(layer.proxy)!.shape, targeting.target, environment).flatMap((site) => {
      const reach = reachOf(advisor, seenBy(advisor, site));
      if (reach === false) return [];
      const earlier = advisorsIn(layer.chain)
        .filter((each) => [true, reach].includes(reachOf(each, seenBy(each, site))))
        .map((each) => each.advice);
      return [advice[PREPARE_AT](seenBy(advisor, site), earlier, renewed.has(advice)) as Step];
    });
  });
}

/** Call it before the chains are applied, and what it returns together with that. `renewed` has the reload's beans. */
export function prepareAdvice(chains: readonly NextChain[], renewed: ReadonlySet<unknown>): () => Promise<unknown> {
  const steps = chains.filter(hasNewAdvisors).flatMap((next) => stepsFor(next, renewed));
  return () => Promise.all(steps.map((step) => step()));
}
