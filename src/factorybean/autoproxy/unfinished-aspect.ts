import { LateAspect } from '../../aop/aspects/aspect-advisor.js';
import { declaredOrder, LOWEST_PRECEDENCE } from '../../aop/shapes/roles.js';
import { BeanweaveError } from '../../errors.js';
import type { Located } from '../container/contracts/container.js';
import { activeFlow, type Task } from '../container/flow/flow.js';
import { shownName, subjectOf, type BeanDefinition } from '../definitions/definition.js';

/** A singleton aspect as a bean that it depends on sees it. That bean has its proxy before the aspect is finished. */
export class UnfinishedAspect extends LateAspect {
  #finished: object | undefined;
  #expectedOrder: number | undefined;

  constructor(
    private readonly aspect: Located,
    private readonly advised: BeanDefinition,
  ) {
    super();
  }

  /** The order that the proxy was built with, which the finished aspect may contradict. */
  expectOrder(order = LOWEST_PRECEDENCE): void {
    this.#expectedOrder = order;
  }

  override finished(): object | undefined {
    if (this.#finished) return this.#finished;
    const { container, definition } = this.aspect;
    if (container.kept(definition) === undefined || container.unfinishedSingleton(definition.name)) return undefined;
    this.#finished = container.now(container.bean(definition.name)) as object;
    this.#checkOrder(declaredOrder(this.#finished) ?? LOWEST_PRECEDENCE);
    return this.#finished;
  }

  override current(): object | undefined {
    const usable = this.finished() ?? this.aspect.container.now(this.#fetch());
    if (usable) return usable;
    const [name, aspect] = [shownName(this.advised), shownName(this.aspect.definition)];
    this.#warn(
      `is called while '${aspect}', which depends on it, is still being made, so that call misses the advice of '${aspect}'.\n` +
        `Make the call later, or leave '${name}' out of the pointcut.`,
    );
    return undefined;
  }

  *#fetch(): Task<object | undefined> {
    const { container, definition } = this.aspect;
    const unfinished = container.unfinishedSingleton(definition.name);
    // Only its own code, such as its init method, can know that it is fit to be called.
    if (unfinished) return unfinished === activeFlow().origin ? (unfinished.raw as object | undefined) : undefined;
    try {
      return (yield container.bean(definition.name)) as object;
    } catch (error) {
      if (error instanceof BeanweaveError && error.code === 'BW_CIRCULAR_DEPENDENCY') return undefined;
      throw error;
    }
  }

  #checkOrder(order: number): void {
    if (this.#expectedOrder === undefined || order === this.#expectedOrder) return;
    const aspect = shownName(this.aspect.definition);
    this.#warn(
      `has the advice of '${aspect}' without its order, ${order}, because '${aspect}' depends on it and so it is made first.\n` +
        'Give the order in the configuration, or with the Order decorator.',
    );
  }

  #warn(problem: string): void {
    const { diagnostics } = this.aspect.container;
    diagnostics.warn(diagnostics.finding('BW_ADVICE_MISSED', `${subjectOf(this.advised)} ${problem}`, this.advised));
  }
}
