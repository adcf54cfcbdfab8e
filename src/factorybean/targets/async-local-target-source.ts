import { AsyncLocalStorage } from 'node:async_hooks';
import { isPlainPromise } from '../../aop/engine/promises.js';
import { START } from '../built-ins/built-in.js';
import { Host } from '../built-ins/host.js';
import type { Task } from '../creation/flow.js';
import { shownName } from '../definitions/definition.js';
import { dependenciesOf } from '../dependencies.js';
import { disposalBy } from '../scopes/disposal.js';
import { innermostStore } from '../scopes/scopes.js';
import { keptIn, type Slot } from './bean-target-sources.js';
import { PrototypeBasedTargetSource } from './prototype-target-source.js';

/** One target for each open scope, and outside a scope for each asynchronous flow from its first call on. */
export class AsyncLocalTargetSource extends PrototypeBasedTargetSource {
  readonly #byScope = new WeakMap<object, Slot>();
  readonly #byFlow = new AsyncLocalStorage<Slot | undefined>();

  override *[START](): Task<void> {
    yield* super[START]();
    // Flows that begin before the storage is first used cannot be told apart.
    if (!Host.of(this).factory.stage.isRehearsal) this.#byFlow.enterWith(undefined);
  }

  override getTarget(): unknown {
    return keptIn(this.#slot(), () => this.makeTarget());
  }

  override [Symbol.asyncDispose](): Promise<void> | undefined {
    this.#byFlow.disable();
    return super[Symbol.asyncDispose]();
  }

  #slot(): Slot {
    const store = innermostStore();
    const existing = store ? this.#byScope.get(store) : this.#byFlow.getStore();
    if (existing) return existing;
    const slot: Slot = {};
    if (!store) this.#byFlow.enterWith(slot);
    else {
      this.#byScope.set(store, slot);
      const release = (): unknown =>
        isPlainPromise(slot.target) ? slot.target.then(release, release) : this.destroyTarget(slot.target);
      const { factory, definition } = this.home;
      for (const { name } of dependenciesOf(factory, definition)) store.addDependency(definition.name, name);
      store.addDisposals(definition.name, [disposalBy(shownName(definition), release)]);
    }
    return slot;
  }
}
