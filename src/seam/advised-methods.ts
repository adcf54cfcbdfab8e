// Says which methods some advice reaches in a whole configuration. Ask it in one of a rehearsal's `lastChecks`.
import { sitesOf } from '../aop/proxy/environment.js';
import { siteFor } from '../aop/proxy/layers.js';
import { stateOf } from '../aop/proxy/state.js';
import type { Site } from '../aop/types/site.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import type { BeanDefinition } from '../factorybean/definitions/definition.js';
import { withInnerBeans } from '../factorybean/definitions/references.js';
import { chainIn } from '../factorybean/review/proxy-stack.js';
import { Review } from '../factorybean/review/review.js';

interface AdvisedMethod<Advice> {
  readonly advice: Advice;
  readonly site: Site;
  readonly definition: BeanDefinition;
}

interface AdvisedMethods<Advice> {
  readonly methods: readonly AdvisedMethod<Advice>[];
  /** Whether a bean that is seen to have the advice may turn out to have a method of this name. */
  readonly mayGain: (name: string) => boolean;
  /** Whether some bean's class only shows once a user's code has run, so that it may have the advice too. */
  readonly hasUnknownBeans: boolean;
}

function hasUnknownBeans({ registry, types }: Container): boolean {
  return [...registry.definitions()]
    .filter(({ abstract }) => !abstract)
    .flatMap((each) => withInnerBeans(each, registry))
    .some((each) => !builtInOf(each) && !each.collection && (each.override !== undefined || !types.classOf(each)));
}

export function advisedMethods<Advice>(container: Container, all: readonly Advice[]): AdvisedMethods<Advice> {
  const methods: AdvisedMethod<Advice>[] = [];
  const proxies = new Set<object>();
  for (const [proxy, definition] of Review.of(container).rehearsed) {
    const layer = stateOf(proxy)!;
    const { targeting, environment } = layer.advised;
    for (const { advisor } of chainIn(layer)) {
      const advice = all.find((each) => each === advisor.advice);
      if (!advice) continue;
      proxies.add(proxy);
      for (const shown of sitesOf(layer.shape, targeting.target, environment)) {
        const site = siteFor(advisor, shown, targeting.target);
        if (advisor.verdictAt(site) !== false) methods.push({ advice, site, definition });
      }
    }
  }
  return {
    methods,
    mayGain: (name) => [...proxies].some((proxy) => container.stage.mayGainMethod(proxy, name)),
    hasUnknownBeans: hasUnknownBeans(container),
  };
}
