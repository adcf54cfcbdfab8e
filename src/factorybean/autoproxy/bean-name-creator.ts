import { matchesWildcard } from '../../aop/support/wildcard.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { START } from '../container/contracts/extension-points.js';
import { ready, type Task } from '../container/flow/flow.js';
import { namesOfBean } from '../advisors/environment.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import { AutoProxyCreator, type BeanToAdvise } from './auto-proxy-creator.js';

/** Gives the beans whose names match its `interceptorNames`. */
export class BeanNameAutoProxyCreator extends AutoProxyCreator {
  /** Names or aliases, in which `*` stands for any run of characters. `&name` is a FactoryBean itself. */
  beanNames: readonly string[] = [];
  #patterns: { pattern: string; onMatch: () => void }[] = [];

  [START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { diagnostics, registry } = context.container;
    this.#patterns = this.beanNames.map((pattern) => {
      const message = `The pattern '${pattern}' in beanNames matches no bean that can be advised.${registry.suggest(pattern)}`;
      const warning = diagnostics.finding(
        'BW_NOTHING_MATCHED',
        message,
        context.definition,
        context.placeOf('beanNames', pattern),
      );
      return { pattern, onMatch: diagnostics.expectMatch(warning, { beanPattern: pattern }) };
    });
    return ready(undefined);
  }

  protected override advisorsFor(subject: BeanToAdvise): Task<AdvisorWithOrigin[] | undefined> {
    return ready(this.concerns(subject) ? [] : undefined);
  }

  protected override concerns({ definition, environment }: BeanToAdvise): boolean {
    const prefix = environment.beanNames[0]!.startsWith('&') ? '&' : '';
    const names = namesOfBean(BuiltInContext.of(this).container.registry, definition);
    const matches = (pattern: string): boolean =>
      pattern.startsWith('&') === (prefix === '&') && names.some((name) => matchesWildcard(pattern, prefix + name));
    const matching = this.#patterns.filter(({ pattern }) => matches(pattern));
    for (const { onMatch } of matching) onMatch();
    return matching.length > 0;
  }
}
