// Binds advice to each of its methods ahead of their first call, so that what it refuses is known at load.
import { ADVICE_AT } from '../../aop/advice/abilities.js';
import { sitesOf } from '../../aop/proxy/environment.js';
import { siteFor } from '../../aop/proxy/layers.js';
import type { ProxyState } from '../../aop/proxy/state.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import type { Reporter } from '../container/contracts/container.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { chainIn } from './proxy-stack.js';

export function bindAdvice(layer: ProxyState, definition: BeanDefinition, { stage, diagnostics }: Reporter): void {
  const { shape, advised } = layer;
  const { target } = advised.targeting;
  for (const { advisor } of chainIn(layer)) {
    if (!hasMethod(advisor.advice, ADVICE_AT)) continue;
    for (const site of sitesOf(shape, target, advised.environment)) {
      try {
        advisor.stepsAt(siteFor(advisor, site, target), advised.advisorAdapterRegistry);
      } catch (error) {
        stage.recover(diagnostics.blame(error, definition, `the advice of '${site.method.name}'`));
      }
    }
  }
}
