// The locks, schedulers and executors that jobs and Async() methods name. What a Bean() method makes may only show its
// class once it has run, so a name is checked as far as it can be at the load, and again when its bean is had.
import { classOf, innermostTarget, isObject, isSubtype, type Type } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { isUnknown, scopeOf, type Container, type Task } from '../../../seam/index.js';
import { TaskLock } from '../locks/task-lock.js';
import { TaskPool, ThreadPoolTaskExecutor, ThreadPoolTaskScheduler } from '../pools/pools.js';

export class Role<Bean> {
  constructor(
    private readonly noun: string,
    private readonly type: abstract new (...args: never[]) => Bean,
    private readonly wanted: string,
  ) {}

  /** Throws a coded error if the name cannot be that of such a bean. It makes none. */
  check(container: Container, name: string): void {
    const located = container.locate(name);
    if (!located) {
      const message = `The ${this.noun} is '${name}', but no bean has that name.${container.registry.suggest(name)}`;
      throw new BeanweaveError('BW_UNKNOWN_BEAN', message);
    }
    const { container: home, definition } = located;
    if (scopeOf(definition) !== 'singleton')
      throw new BeanweaveError('BW_SCOPE_MISMATCH', `The ${this.noun} '${name}' must be a singleton.`);
    const type = home.types.classOf(definition);
    const isFactory = typeof type === 'function' && 'getObject' in type.prototype;
    if (type && !isFactory) this.#demand(name, type);
  }

  /** Undefined in a rehearsal that cannot tell what the bean is, and for a test's fake, which holds nothing back. */
  *bean(container: Container, name: string): Task<Bean | undefined> {
    if (container.locate(name)?.definition.fake) return undefined;
    const bean = innermostTarget(yield container.bean(name));
    if (isUnknown(bean) || container.stage.mayBeOfSubclass(bean)) return undefined;
    this.#demand(name, isObject(bean) ? classOf(bean) : Object);
    return bean as Bean;
  }

  #demand(name: string, type: Type): void {
    if (isSubtype(type, this.type)) return;
    throw new BeanweaveError('BW_INVALID_VALUE', `The ${this.noun} '${name}' is not ${this.wanted}.`);
  }
}

export const LOCK = new Role('lock', TaskLock, 'a RedisTaskLock or a PostgresTaskLock');
export const SCHEDULER = new Role('scheduler', ThreadPoolTaskScheduler, 'a ThreadPoolTaskScheduler');
export const EXECUTOR = new Role('executor', TaskPool, 'a ThreadPoolTaskExecutor');

/** As in Spring: the bean of the usual name, or else the only or the primary one of the class. */
function usualBean(container: Container, type: Type, usualName: string): string | undefined {
  const all = container.visibleBeans().filter(({ container: home, definition }) => {
    const known = home.types.classOf(definition);
    return known !== undefined && isSubtype(known, type);
  });
  const named = all.find(({ definition }) => definition === container.locate(usualName)?.definition);
  const [first, second] = all.filter(({ definition }) => all.length === 1 || definition.primary);
  return (named ?? (second ? undefined : first))?.definition.name;
}

export function usualScheduler(container: Container): string | undefined {
  return usualBean(container, ThreadPoolTaskScheduler, 'taskScheduler');
}

export function usualExecutor(container: Container): string | undefined {
  return usualBean(container, ThreadPoolTaskExecutor, 'taskExecutor');
}
