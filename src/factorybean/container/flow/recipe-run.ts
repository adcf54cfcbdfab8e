// A recipe makes its bean without a `Creation`, which would cost many times what the bean does. It only notes that it
// is running. If the bean's code then looks something up, a creation stands in for as long as that lookup takes, so that
// cycles are found and errors name their path as they do for any bean.
import type { BeanDefinition } from '../../definitions/definition.js';
import type { BeanStore } from './bean-store.js';
import { Creation } from './creation.js';
import { isFlowMaking, run, withoutFlow, type Boxed, type MakingWithoutFlow, type Task } from './flow.js';

/** The recipe of a prototype, while it runs. A recipe never runs within itself, so it needs only one. */
export class RecipeRun implements MakingWithoutFlow {
  #isRunning = false;
  #outer: MakingWithoutFlow | undefined;

  constructor(readonly definition: BeanDefinition) {}

  /** False if a bean of the definition is being made already. Only the life cycle can tell whether that is a cycle. */
  begin(): boolean {
    if (this.#isRunning || isFlowMaking(this.definition)) return false;
    this.#isRunning = true;
    this.#outer = withoutFlow.innermost;
    withoutFlow.innermost = this;
    return true;
  }

  end(): void {
    withoutFlow.innermost = this.#outer;
    this.#outer = undefined;
    this.#isRunning = false;
  }

  asCreation<T>(start: () => T): T {
    // The recipes further out get their creations as this flow starts.
    withoutFlow.innermost = this.#outer;
    try {
      return (run(this.#standIn(start)) as Boxed<T>).value;
    } finally {
      withoutFlow.innermost = this;
    }
  }

  /** Puts a creation where a lookup of the same bean finds it. */
  protected openCreation(): Creation {
    const creation = new Creation(this.definition);
    creation.flow.prototypes.set(this.definition, creation);
    return creation;
  }

  protected closeCreation(creation: Creation): void {
    creation.end();
  }

  // eslint-disable-next-line require-yield
  *#standIn<T>(start: () => T): Task<T> {
    const creation = this.openCreation();
    try {
      return start();
    } finally {
      this.closeCreation(creation);
    }
  }
}

/** A bean that a scope keeps may be part of a cycle, whose other beans get it as soon as it is constructed. */
export class ScopedRecipeRun extends RecipeRun {
  /** The recipe sets this. */
  raw: object | undefined;
  /** Once this is set, the life cycle has to finish the bean. */
  early: Creation['early'];
  #store: BeanStore | undefined;

  constructor(
    definition: BeanDefinition,
    private readonly activeStore: () => BeanStore | undefined,
  ) {
    super(definition);
  }

  override begin(): boolean {
    if (!super.begin()) return false;
    this.#store = this.activeStore();
    return true;
  }

  override end(): void {
    this.raw = this.early = this.#store = undefined;
    super.end();
  }

  protected override openCreation(): Creation {
    const creation = new Creation(this.definition, this.#store);
    creation.raw = this.raw;
    creation.early = this.early;
    this.#store!.making.set(this.definition.name, creation);
    return creation;
  }

  protected override closeCreation(creation: Creation): void {
    this.early = creation.early;
    creation.end();
    this.#store!.finish(this.definition.name, creation);
  }
}
