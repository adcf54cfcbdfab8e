import { innermostTarget } from '../../../aop/index.js';
import { BuiltInContext, isUnknown, Managers } from '../../../seam/index.js';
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

export function transactionManagersOf(context: BuiltInContext): Managers {
  return new Managers(context, {
    type: DataSourceTransactionManager,
    noun: 'transaction manager',
    usualName: USUAL_MANAGER,
    usualClass: 'DataSourceTransactionManager',
    check: (manager) => checkManager(context, manager, USUAL_MANAGER),
  });
}
