import { SharedWork } from '../../aop/lifetime/shared-work.js';
import { isPlainPromise } from '../../aop/support/promises.js';
import { EXISTING_TARGET, MAY_BE_FUNCTION, type TargetSource } from '../../aop/targets/target-source.js';
import type { Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Located } from '../container/contracts/container.js';
import { START } from '../container/contracts/extension-points.js';
import { isFactoryBean, isFactoryClass } from '../container/contracts/factory-bean.js';
import { Unknown } from '../container/contracts/stage.js';
import { closedError } from '../container/flow/bean-store.js';
import { runOrPromise, type Task } from '../container/flow/flow.js';
import { mayBeFunction } from './may-be-function.js';

export const TARGET_BEAN_NAME = 'targetBeanName';

/** Looks its bean up for each call, so the bean's scope decides what the target is. */
export class SimpleBeanTargetSource implements TargetSource {
  /** The name of the bean that calls go to. */
  targetBeanName: string | undefined;
  /** For a bean whose class does not show before it is made. */
  targetClass: Type | undefined;
  /** @internal */
  protected home!: Located;
  /** The bean has turned out not to be a FactoryBean, so what its scope keeps is the target. */
  #isOwnTarget = false;

  getTargetClass(): Type | undefined {
    return this.targetClass;
  }

  /** @internal */
  get [MAY_BE_FUNCTION](): boolean {
    const { home, targetClass } = this;
    if (!home) return false;
    // A class that was given, or that a sample has shown, settles it.
    const isSettled = targetClass !== undefined && targetClass !== home.container.types.classOf(home.definition);
    return !isSettled && mayBeFunction(home);
  }

  /** @internal */
  [EXISTING_TARGET](): unknown {
    const kept = this.home.container.kept(this.home.definition);
    return isFactoryBean(kept) ? undefined : kept;
  }

  getTarget(): unknown {
    const { container, definition } = this.home;
    const kept = container.kept(definition);
    if (kept !== undefined && this.#isOwnTarget) return kept;
    if (container.isClosed) throw closedError();
    const target = container.recipes.makeInScope(definition) ?? runOrPromise(container.bean(definition.name));
    this.#isOwnTarget ||= kept === target;
    return target;
  }

  /** @internal */
  // eslint-disable-next-line require-yield
  *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { targetBeanName: name } = this;
    if (name === undefined) throw context.error('BW_PROXY_CONFIG', `needs a '${TARGET_BEAN_NAME}'.`);
    const home = context.container.locate(name);
    if (!home) return void (this.targetClass = Unknown);
    const { container, definition } = (this.home = home);
    if (definition.abstract)
      throw context.error(
        'BW_ABSTRACT_BEAN',
        `has '${name}' as its ${TARGET_BEAN_NAME}, but that bean is abstract.`,
        TARGET_BEAN_NAME,
      );
    const type = container.types.classOf(definition);
    this.targetClass ??= isFactoryClass(type) ? undefined : type;
    container.noteLateDependency(context.definition, definition);
  }
}

export interface Slot {
  target?: unknown;
}

/** The slot's target, made on first use. Calls share the promise of one that is on its way, and a failure is not kept. */
export function keptIn(slot: Slot, make: () => unknown): unknown {
  if (slot.target !== undefined) return slot.target;
  const target = (slot.target = make());
  if (isPlainPromise(target))
    target.then(
      (ready) => (slot.target = ready),
      () => (slot.target = undefined),
    );
  return target;
}

/** Shows `see` a target that may still be on its way, and passes it on. */
export function onceMade(made: unknown, see: (target: unknown) => void): unknown {
  const passOn = (target: unknown): unknown => {
    see(target);
    return target;
  };
  return isPlainPromise(made) ? made.then(passOn) : passOn(made);
}

/** Makes its bean, which should be `lazy-init`, on the first call. */
export class LazyInitTargetSource extends SimpleBeanTargetSource {
  readonly #slot: Slot = {};
  #making: SharedWork | undefined;

  /** @internal */
  override *[START](): Task<void> {
    yield* super[START]();
    BuiltInContext.of(this).refuseToKeepScoped(TARGET_BEAN_NAME, this.targetBeanName!);
  }

  override getTarget(): unknown {
    this.#making?.addWaiter();
    return keptIn(this.#slot, () => this.#makeOutsideCall());
  }

  /** For a subclass: it sees the target once, before the first call does. */
  protected postProcessTargetObject?(target: unknown): void;

  #makeOutsideCall(): unknown {
    const making = (this.#making = new SharedWork().addWaiter());
    const end = (): void => {
      making.end();
      this.#making = undefined;
    };
    let made: unknown;
    try {
      return (made = making.run(() => this.#make()));
    } finally {
      if (isPlainPromise(made)) made.then(end, end);
      else end();
    }
  }

  #make(): unknown {
    return onceMade(super.getTarget(), (target) => this.postProcessTargetObject?.(target));
  }
}
