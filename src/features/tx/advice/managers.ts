import { innermostTarget, isSubtype } from '../../../aop/index.js';
import { BuiltInContext, didYouMean, isUnknown, quoteAll, type Located, type Task } from '../../../seam/index.js';
import { BeanweaveError } from '../../../errors.js';
import { joinedOf } from '../clients/join.js';
import { DataSourceTransactionManager } from './manager.js';

const USUAL_MANAGER = 'transactionManager';

/** Throws unless the bean is a manager whose transactions the other beans join. */
export function checkManager(context: BuiltInContext, manager: unknown, property: string): void {
  const { container } = context;
  if (isUnknown(manager) || container.stage.mayHaveMore(manager)) return;
  if (!(manager instanceof DataSourceTransactionManager)) {
    throw context.error('BW_INVALID_VALUE', `needs a DataSourceTransactionManager as its '${property}'.`, property);
  }
  if (BuiltInContext.has(manager)) return;
  container.stage.perform(() => {
    const joined = joinedOf(manager.dataSource);
    const isPlainClient = (bean: unknown): boolean =>
      joinedOf(bean) === joined && innermostTarget(bean) !== joined?.proxy;
    const plain = container.visibleBeans().find((each) => isPlainClient(each.container.kept(each.definition)));
    if (!plain) return;
    const problem =
      `has a manager that a factory or an override supplied, so the users of '${plain.definition.name}' would not join its transactions.\n` +
      'Declare the manager with its class and a dataSource property.';
    throw context.error('BW_INVALID_DEFINITION', problem, property);
  });
}

/** The managers of a context, for decorators that name one. They are all started at once, so that no call waits for one. */
export class Managers {
  readonly #made = new Map<object, unknown>();
  readonly #found: Located[];

  constructor(private readonly context: BuiltInContext) {
    this.#found = context.container.visibleBeans().filter(({ container, definition }) => {
      const type = container.types.classOf(definition);
      return type !== undefined && isSubtype(type, DataSourceTransactionManager);
    });
  }

  *start(): Task<void> {
    for (const { container, definition } of this.#found) {
      // One that a Bean() method makes may be under way, since it is started ahead of the advice.
      if (definition.beanMethod && container.needsUnfinished(definition)) continue;
      const manager = yield container.bean(definition.name);
      checkManager(this.context, manager, USUAL_MANAGER);
      this.#made.set(definition, manager);
    }
  }

  /** Without a name: the one called transactionManager, or else the only or the primary one. */
  locate(name: string | undefined): Located {
    const named = this.context.container.locate(name ?? USUAL_MANAGER);
    const names = this.#found.map(({ definition }) => definition.name);
    if (named) return this.#checked(named);
    if (name !== undefined) {
      throw new BeanweaveError(
        'BW_UNKNOWN_BEAN',
        `No transaction manager is named '${name}'.${didYouMean(name, names)}`,
      );
    }
    const [first, second] = this.#found.filter(({ definition }) => names.length === 1 || definition.primary);
    if (first && !second) return first;
    if (names.length === 0) {
      throw new BeanweaveError(
        'BW_UNKNOWN_BEAN',
        'There is no transaction manager.\nDeclare a DataSourceTransactionManager.',
      );
    }
    throw new BeanweaveError(
      'BW_AMBIGUOUS_BEAN',
      `The transaction managers are ${quoteAll(names)}, and none is named '${USUAL_MANAGER}' or primary.\nName the one to use.`,
    );
  }

  get(name: string | undefined): unknown {
    const { container, definition } = this.locate(name);
    if (this.#made.has(definition)) return this.#made.get(definition);
    const manager = container.now(container.bean(definition.name));
    checkManager(this.context, manager, USUAL_MANAGER);
    return manager;
  }

  #checked(located: Located): Located {
    const { container, definition } = located;
    const type = container.types.classOf(definition);
    if (!type || isSubtype(type, DataSourceTransactionManager)) return located;
    throw new BeanweaveError('BW_INVALID_VALUE', `The bean '${definition.name}' is not a transaction manager.`);
  }
}
