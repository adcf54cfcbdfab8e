import { matchesWildcard } from '../../aop/pointcuts/wildcard.js';
import { START } from '../built-ins/built-in.js';
import { Host } from '../built-ins/host.js';
import type { Task } from '../creation/flow.js';
import type { Sourced } from '../proxies/origins.js';
import { AutoProxyCreator, type Subject } from './auto-proxy-creator.js';
import { ready } from './candidate.js';

/** Gives the beans whose names match its `interceptorNames`. */
export class BeanNameAutoProxyCreator extends AutoProxyCreator {
  /** Names or aliases, in which `*` stands for any run of characters. `&name` is a FactoryBean itself. */
  beanNames: readonly string[] = [];
  #patterns: { pattern: string; onMatch: () => void }[] = [];

  [START](): Task<void> {
    const host = Host.of(this);
    const { diagnostics, registry } = host.factory;
    this.#patterns = this.beanNames.map((pattern) => {
      const message = `The pattern '${pattern}' in beanNames matches no bean that can be advised.${registry.suggest(pattern)}`;
      const warning = diagnostics.finding(
        'BW_NOTHING_MATCHED',
        message,
        host.definition,
        host.placeOf('beanNames', pattern),
      );
      return { pattern, onMatch: diagnostics.expectMatch(warning) };
    });
    return ready(undefined);
  }

  protected override advisorsFor({ setting }: Subject): Task<Sourced[] | undefined> {
    const matches = (pattern: string, name: string): boolean =>
      pattern.startsWith('&') === name.startsWith('&') && matchesWildcard(pattern, name);
    const matching = this.#patterns.filter(({ pattern }) => setting.beanNames.some((name) => matches(pattern, name)));
    for (const { onMatch } of matching) onMatch();
    return ready(matching.length > 0 ? [] : undefined);
  }
}
