import { isThenable } from '../../../aop/support/promises.js';
import { BeanweaveError, messageOf } from '../../../errors.js';

export interface Disposal {
  readonly beanName: string;
  readonly bean: object;
  readonly method: string | symbol;
  /** The step is the container's own, so its method means nothing to a user. */
  readonly isOwn?: boolean;
}

/** Is given each step of a bean's that has to be waited for, and gives what to wait for in its place. */
export type StepWatcher = (step: Disposal, ended: Promise<unknown>) => Promise<unknown>;

export interface StepFailure {
  readonly beanName: string;
  readonly error: unknown;
}

/** A step that is the container's own. */
export function disposalBy(beanName: string, run: () => unknown): Disposal {
  return { beanName, bean: { run }, method: 'run', isOwn: true };
}

export function stepsFailed(failures: readonly StepFailure[], redact: (text: string) => string): BeanweaveError {
  const lines = failures.map(({ beanName, error }) => `${beanName && `Bean '${beanName}': `}${messageOf(error)}`);
  const heading = failures.length === 1 ? 'A destroy step failed.' : `${failures.length} destroy steps failed.`;
  const error = new BeanweaveError('BW_DESTROY_FAILED', redact([heading, ...lines].join('\n')), {
    cause: failures[0]!.error,
  });
  return Object.assign(error, { errors: failures.map((failure) => failure.error) });
}

/**
 * Runs every step, one at a time, and then fails if any did, or if `failures` has earlier ones. There is only a promise
 * if a step returned one.
 */
export function dispose(
  steps: Iterable<Disposal>,
  redact: (text: string) => string,
  failures: StepFailure[] = [],
  watch?: StepWatcher,
): Promise<void> | undefined {
  const remaining: Iterator<Disposal, unknown> = steps[Symbol.iterator]();
  // A factory method may return an object that is already a bean.
  const done = new Map<object, Disposal['method'][]>();
  const runUntilWaiting = (): Promise<unknown> | undefined => {
    for (let next = remaining.next(); !next.done; next = remaining.next()) {
      const { beanName, bean, method, isOwn } = next.value;
      const earlier = done.get(bean) ?? [];
      if (earlier.includes(method)) continue;
      done.set(bean, [...earlier, method]);
      const fail = (error: unknown): number => failures.push({ beanName, error });
      try {
        const result = (bean as Record<typeof method, () => unknown>)[method]!();
        if (result === bean || !isThenable(result)) continue;
        const ended = Promise.resolve(result).catch(fail);
        return watch && !isOwn ? watch(next.value, ended).catch(fail) : ended;
      } catch (error) {
        fail(error);
      }
    }
    if (failures.length > 0) throw stepsFailed(failures, redact);
    return undefined;
  };
  return runUntilWaiting()?.then(async () => {
    for (let waiting = runUntilWaiting(); waiting; waiting = runUntilWaiting()) await waiting;
  });
}
