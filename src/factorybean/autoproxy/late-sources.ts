// An aspect or an advisor that a Bean() method makes only shows what it is once that method has run.
import type { Container } from '../container/contracts/container.js';
import type { Task } from '../container/flow/flow.js';
import { scopeOf, shownName, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import type { BeanToAdvise } from './auto-proxy-creator.js';

export class LateSources {
  /** The singletons that have been given their advice, which any source that shows later has missed. */
  readonly passed: BeanToAdvise[] = [];
  readonly mayHaveAny: boolean;
  /** The beans that may well be sources, and are still to be made. */
  readonly #likely: Set<BeanDefinition>;

  constructor(private readonly container: Container) {
    const all = [...container.registry.definitions()].filter(({ beanMethod }) => beanMethod);
    const needsNoScope = (each: BeanDefinition): boolean => !container.blueprint.scopes.has(scopeOf(each));
    this.mayHaveAny = all.length > 0;
    this.#likely = new Set(all.filter((each) => each.beanMethod!.likelyRole === 'advice' && needsNoScope(each)));
  }

  get hasLikely(): boolean {
    return this.#likely.size > 0;
  }

  notePassed(subject: BeanToAdvise): void {
    const { definition } = subject;
    const isKept = definition.owner === undefined && scopeOf(definition) === 'singleton';
    if (this.mayHaveAny && isKept) this.passed.push(subject);
  }

  /** Makes those that can be made now. */
  *makeLikely(): Task<void> {
    for (const definition of this.#likely) {
      if (this.container.needsUnfinished(definition)) continue;
      this.#likely.delete(definition);
      yield this.container.bean(definition.name);
    }
  }
}

export function warnOfLateMiss(
  { diagnostics, types }: Pick<Container, 'diagnostics' | 'types'>,
  missing: BeanDefinition,
  source: BeanDefinition,
): void {
  const message =
    `${subjectOf(missing)} misses the advice of '${shownName(source)}', whose class only showed after it had been made.\n` +
    `Give that method its class: Bean({ type: ${types.classOf(source)!.name} }).`;
  diagnostics.warn(diagnostics.finding('BW_ADVICE_MISSED', message, missing));
}
