import { isObject } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { FORGET, type Container, type Located, type Task } from '../../../seam/index.js';
import { DataSourceTransactionManager } from '../advice/manager.js';
import { joinedOf } from '../clients/join.js';
import type { Source } from '../core/source.js';
import { DEFAULT_POLICY, type Policy } from '../core/transaction.js';
import { TestedSource } from './tested-source.js';

/** What `beginTestTransaction` resolves to. It can be held with `await using`. */
export interface TestTransaction extends AsyncDisposable {
  /** Undoes all that was written since the test transaction began, and empties the caches. A second call does nothing. */
  rollback(): Promise<void>;
}

interface Manager extends Located {
  readonly manager: DataSourceTransactionManager;
}

/** The context and its ancestors. */
function containersOf(container: Container): Container[] {
  return container.parent ? [container, ...containersOf(container.parent)] : [container];
}

function singletonsOf(container: Container): unknown[] {
  return containersOf(container).flatMap((each) =>
    each.visibleBeans().map((located) => located.container.kept(located.definition)),
  );
}

/** Makes the lazy ones too, since the test may be the first to use them. */
function* managersOf(home: Container): Task<Manager[]> {
  const managers: Manager[] = [];
  for (const container of containersOf(home)) {
    for (const definition of yield* container.types.all(DataSourceTransactionManager)) {
      const manager = yield container.bean(definition.name);
      if (manager instanceof DataSourceTransactionManager) managers.push({ container, definition, manager });
    }
  }
  return managers;
}

/** A data source whose manager is an inner bean is only found by its own bean. */
function sourcesOf(container: Container, managers: readonly Manager[]): Map<Source, Policy> {
  const joined = singletonsOf(container).flatMap((bean) => (isObject(bean) && joinedOf(bean)) || []);
  return new Map<Source, Policy>([
    ...joined.map(({ source }) => [source, DEFAULT_POLICY] as const),
    ...managers.map(({ manager }) => [manager.source, manager] as const),
  ]);
}

async function forgetCopies(container: Container): Promise<void> {
  for (const bean of new Set(singletonsOf(container))) {
    if (isObject(bean) && FORGET in bean) await (bean[FORGET] as () => Promise<void>).call(bean);
  }
}

/** Rolls every data source back, whichever of them fails. */
async function rollBack(container: Container, parts: readonly TestedSource[]): Promise<void> {
  const outcomes = await Promise.allSettled(parts.map((part) => part.rollBack()));
  await forgetCopies(container);
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
}

export async function beginTest(container: Container): Promise<TestTransaction> {
  const managers = await container.run(managersOf(container));
  const parts = [...sourcesOf(container, managers)].map(([source, policy]) => new TestedSource(source, policy));
  if (parts.length === 0) {
    const message =
      'The context has no transaction manager, so a test transaction would undo nothing.\n' +
      'Declare a DataSourceTransactionManager for each database client.';
    throw new BeanweaveError('BW_UNKNOWN_BEAN', message);
  }
  try {
    for (const part of parts) await part.open();
  } catch (error) {
    await Promise.allSettled(parts.map((part) => part.rollBack()));
    throw error;
  }
  // Only now, since one client may take its connection from another.
  for (const part of parts) part.takeOver();
  let ending: Promise<void> | undefined;
  const rollback = async (): Promise<void> => {
    if (ending) await Promise.allSettled([ending]);
    else await (ending = rollBack(container, parts));
  };
  const test = { rollback, [Symbol.asyncDispose]: rollback };
  // A pool does not end while the test has its connection.
  for (const { container: home, definition } of managers)
    home.destroyWith(definition, [{ beanName: definition.name, bean: test, method: 'rollback' }]);
  return test;
}
