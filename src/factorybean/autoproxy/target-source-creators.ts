// What `customTargetSourceCreators` lists.
import type { TargetSource } from '../../aop/targets/target-source.js';
import type { Class } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { scopeOf } from '../definitions/definition.js';
import { AsyncLocalTargetSource } from '../targets/async-local-target-source.js';
import { LazyInitTargetSource, type SimpleBeanTargetSource } from '../targets/bean-target-sources.js';
import { PoolTargetSource } from '../targets/pool-target-source.js';
import { PrototypeTargetSource } from '../targets/prototype-target-source.js';

/** Is asked about each bean before that is constructed. */
export interface TargetSourceCreator {
  /** With a source, the bean becomes a proxy that gets its targets there. With none, it is made as usual. */
  getTargetSource(beanClass: Class, beanName: string): TargetSource | null | undefined;
}

/** The base of the creators whose sources make their targets from the bean's own definition. */
export abstract class AbstractBeanFactoryBasedTargetSourceCreator implements TargetSourceCreator {
  getTargetSource(beanClass: Class, beanName: string): TargetSource | null | undefined {
    return this.createBeanFactoryBasedTargetSource(beanClass, beanName);
  }

  /** With `false`, the targets have the bean's own scope. */
  isPrototypeBased(): boolean {
    return true;
  }

  /** A new source with no `targetBeanName`, or nothing. */
  protected abstract createBeanFactoryBasedTargetSource(
    beanClass: Class,
    beanName: string,
  ): SimpleBeanTargetSource | null | undefined;
}

/** Puts off making each `lazy-init` bean until its first call. */
export class LazyInitTargetSourceCreator extends AbstractBeanFactoryBasedTargetSourceCreator {
  override isPrototypeBased(): boolean {
    return false;
  }

  protected override createBeanFactoryBasedTargetSource(
    _beanClass: Class,
    beanName: string,
  ): SimpleBeanTargetSource | undefined {
    const { registry, blueprint } = BuiltInContext.of(this).container;
    const definition = registry.own(beanName);
    // The first call might come after the bean's scope has ended.
    const isLazy = definition?.lazyInit && !blueprint.scopes.has(scopeOf(definition));
    return isLazy ? new LazyInitTargetSource() : undefined;
  }
}

const QUICK_POOL_SIZE = 25;

/** Goes by the start of a bean's name: `:` is a pool, `%` a target for each flow, and `!` one for each call. */
export class QuickTargetSourceCreator extends AbstractBeanFactoryBasedTargetSourceCreator {
  protected override createBeanFactoryBasedTargetSource(
    _beanClass: Class,
    beanName: string,
  ): SimpleBeanTargetSource | undefined {
    switch (beanName[0]) {
      case ':':
        return Object.assign(new PoolTargetSource(), { maxSize: QUICK_POOL_SIZE });
      case '%':
        return new AsyncLocalTargetSource();
      case '!':
        return new PrototypeTargetSource();
      default:
        return undefined;
    }
  }
}
