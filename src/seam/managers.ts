// Advice that works through a manager bean finds it here: the usual one, or one that a decorator names.
import { isSubtype, type Type } from '../aop/types/type.js';
import { BeanweaveError } from '../errors.js';
import type { BuiltInContext } from '../factorybean/container/contracts/built-in-context.js';
import type { Located } from '../factorybean/container/contracts/container.js';
import type { Task } from '../factorybean/container/flow/flow.js';
import { didYouMean, quoteAll } from '../suggest.js';

export interface ManagerKind {
  readonly type: Type;
  /** For messages, such as 'cache manager'. */
  readonly noun: string;
  readonly usualName: string;
  /** What to declare where there is none. */
  readonly usualClass: string;
  /** Throws if a bean that has been made will not do. */
  check(manager: unknown): void;
}

/** The managers of a context. They are all started at once, so that no call waits for one. */
export class Managers {
  readonly #made = new Map<object, unknown>();
  readonly #found: Located[];

  constructor(
    private readonly context: BuiltInContext,
    private readonly kind: ManagerKind,
  ) {
    this.#found = context.container.visibleBeans().filter(({ container, definition }) => {
      const type = container.types.classOf(definition);
      return type !== undefined && isSubtype(type, kind.type);
    });
  }

  /** `more` are managers whose class may only show once they are made. */
  *start(more: readonly Located[] = []): Task<void> {
    for (const { container, definition } of [...this.#found, ...more]) {
      // One that a Bean() method makes may be under way, since it is started ahead of the advice.
      if (definition.beanMethod && container.needsUnfinished(definition)) continue;
      const manager = yield container.bean(definition.name);
      this.kind.check(manager);
      this.#made.set(definition, manager);
    }
  }

  /** Without a name: the one that has the usual name, or else the only or the primary one. */
  locate(name: string | undefined): Located {
    const { noun, usualName, usualClass } = this.kind;
    const named = this.context.container.locate(name ?? usualName);
    const names = this.#found.map(({ definition }) => definition.name);
    if (named) return this.#checked(named);
    if (name !== undefined)
      throw new BeanweaveError('BW_UNKNOWN_BEAN', `No ${noun} is named '${name}'.${didYouMean(name, names)}`);
    const [first, second] = this.#found.filter(({ definition }) => names.length === 1 || definition.primary);
    if (first && !second) return first;
    if (names.length === 0)
      throw new BeanweaveError('BW_UNKNOWN_BEAN', `There is no ${noun}.\nDeclare a ${usualClass}.`);
    throw new BeanweaveError(
      'BW_AMBIGUOUS_BEAN',
      `The ${noun}s are ${quoteAll(names)}, and none is named '${usualName}' or primary.\nName the one to use.`,
    );
  }

  get(name: string | undefined): unknown {
    const { container, definition } = this.locate(name);
    if (this.#made.has(definition)) return this.#made.get(definition);
    const manager = container.now(container.bean(definition.name));
    this.kind.check(manager);
    return manager;
  }

  #checked(located: Located): Located {
    const { container, definition } = located;
    const type = container.types.classOf(definition);
    if (!type || isSubtype(type, this.kind.type)) return located;
    throw new BeanweaveError('BW_INVALID_VALUE', `The bean '${definition.name}' is not a ${this.kind.noun}.`);
  }
}
