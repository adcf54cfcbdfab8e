// Destroys a context's singletons, and waits between them for the work that needs them.
import type { Shutdown } from '../../../aop/lifetime/shutdown.js';
import type { BeanStore } from '../flow/bean-store.js';
import { disposalBy, type Disposal, type StepFailure, type StepWatcher } from '../flow/disposal.js';

/** Names a destroy step that outlasts the grace period, since the process would otherwise hang without a word. */
export function lateStepWatcher({ grace }: Shutdown): StepWatcher {
  return ({ beanName, method }, ended) => {
    const name = typeof method === 'string' ? `.${method}` : `[${method.description}]`;
    return grace.waitWithoutEnd(ended, `the destroy step '${beanName}${name}'`);
  };
}

/** `last` is the key of the step that runs after all beans. `failures` are those of the earlier steps of closing. */
export function destroySingletons(
  singletons: BeanStore,
  shutdown: Shutdown,
  last: string,
  failures: StepFailure[] | undefined,
): Promise<void> | undefined {
  // A bean that has only a destroy method may begin work up to that step, and the work needs what the bean needs.
  const needed = new Set(singletons.dependencies.filter((_, at) => at % 2 === 0));
  let isFirst = true;
  const waitIfNeeded = (name: string): Disposal[] => {
    const mustWait = name === last || (needed.has(name) && !isFirst);
    isFirst = false;
    return mustWait ? [disposalBy('', () => shutdown.waitForOpenWork())] : [];
  };
  singletons.destroyed = new Set();
  return singletons.close(lateStepWatcher(shutdown), waitIfNeeded, failures);
}
