import type { Shutdown } from '../aop/lifetime/shutdown.js';
import type { Blueprint } from '../factorybean/container/contracts/blueprint.js';
import type { Located } from '../factorybean/container/contracts/container.js';
import type { Disposal } from '../factorybean/container/flow/disposal.js';
import type { Task } from '../factorybean/container/flow/flow.js';
import { BeanFactory } from '../factorybean/container/lookup/bean-factory.js';
import type { EventHub } from '../factorybean/container/lookup/event-hub.js';
import type { BeanDefinition } from '../factorybean/definitions/definition.js';

/**
 * Makes the beans that a reload renews, out of sight of the running container, from which it takes all the others.
 * The built-ins that it made keep it as their container, so once it has handed over, it passes everything on.
 */
export class StagingFactory extends BeanFactory {
  override readonly shutdown: Shutdown;
  override readonly events: EventHub;
  readonly #running: BeanFactory;
  /** Undefined once it has handed over. */
  #renewed: ReadonlySet<BeanDefinition> | undefined;

  constructor(running: BeanFactory, blueprint: Blueprint, renewed: ReadonlySet<BeanDefinition>) {
    super(blueprint, running.stage, running.parent, running.facade);
    this.shutdown = running.shutdown;
    this.events = running.events;
    this.hasStarted = true;
    this.#running = running;
    this.#renewed = renewed;
  }

  handOver(): void {
    this.#renewed = undefined;
    this.recipes = this.#running.recipes;
  }

  override get isClosed(): boolean {
    return this.#running.isClosed;
  }

  override get isIdle(): boolean {
    return super.isIdle && this.#running.isIdle;
  }

  override locate(name: string): Located<BeanFactory> | undefined {
    if (!this.#renewed) return this.#running.locate(name);
    const located = super.locate(name);
    return located && this.#atHome(located);
  }

  override visibleBeans(): Located<BeanFactory>[] {
    return this.#renewed ? super.visibleBeans().map((each) => this.#atHome(each)) : this.#running.visibleBeans();
  }

  override instance(definition: BeanDefinition): Task {
    return this.#makes(definition) ? super.instance(definition) : this.#running.instance(definition);
  }

  override makeUnkept(definition: BeanDefinition, disposals: Disposal[]): Task {
    return this.#renewed ? super.makeUnkept(definition, disposals) : this.#running.makeUnkept(definition, disposals);
  }

  override kept(definition: BeanDefinition): unknown {
    return this.#makes(definition) ? super.kept(definition) : this.#running.kept(definition);
  }

  override needsUnfinished(definition: BeanDefinition): boolean {
    return this.#makes(definition) ? super.needsUnfinished(definition) : this.#running.needsUnfinished(definition);
  }

  override hasDestroySteps(definition: BeanDefinition): boolean {
    return this.#makes(definition) ? super.hasDestroySteps(definition) : this.#running.hasDestroySteps(definition);
  }

  #makes(definition: BeanDefinition): boolean {
    return this.#renewed?.has(definition) === true;
  }

  #atHome(located: Located<BeanFactory>): Located<BeanFactory> {
    const { container, definition } = located;
    return container === this && !this.#makes(definition) ? { container: this.#running, definition } : located;
  }
}
