import { mayBeInsideCall } from '../../../aop/lifetime/call-local.js';
import { SharedWork } from '../../../aop/lifetime/shared-work.js';
import { Shutdown } from '../../../aop/lifetime/shutdown.js';
import { BeanweaveError } from '../../../errors.js';
import { findingsOf } from '../../../problems.js';
import { builtInOf } from '../../definitions/built-in.js';
import { scopeOf, shownName, type BeanDefinition } from '../../definitions/definition.js';
import type { Registry } from '../../definitions/registry.js';
import type { Blueprint } from '../contracts/blueprint.js';
import type { Located } from '../contracts/container.js';
import type { Diagnostics } from '../contracts/diagnostics.js';
import type { Duty } from '../contracts/duty.js';
import { isFactoryBean } from '../contracts/factory-bean.js';
import { noteUnkeptBean } from '../contracts/unkept-beans.js';
import type { Stage } from '../contracts/stage.js';
import type { BeanMaker } from '../creation/bean-maker.js';
import { createBean } from '../creation/lifecycle.js';
import { BeanStore, closedError, productKey } from '../flow/bean-store.js';
import { Creation } from '../flow/creation.js';
import { awaitCycle, cycleError, passesKeptBean } from '../flow/cycles.js';
import { disposalBy, type Disposal, type StepFailure } from '../flow/disposal.js';
import { activeFlow, detached, Pending, run, runOrPromise, Wait, type Task } from '../flow/flow.js';
import { checkScope, notActive } from '../scopes/check-scope.js';
import { Scopes } from '../scopes/scopes.js';
import { afterCalledBeans } from './called-beans.js';
import { dependenciesOf, needsUnfinished } from './dependencies.js';
import { destroySingletons, lateStepWatcher } from './destroy.js';
import { EventHub } from './event-hub.js';
import { LateDependencies, lateEdges } from './late-dependencies.js';
import { phasedBeanOf, type PhasedBean } from './phased-beans.js';
import { Postponed } from './postponed.js';
import { Processors } from './processors.js';
import { afterOriginal, productOf } from './products.js';
import { Recipes } from './recipes.js';
import { startBeans } from './start.js';
import { TypeIndex } from './type-index.js';

const OPEN_SCOPES = '\0open scopes';

/** Finds or makes the beans of one context. Its methods are tasks, which `now` or a flow runs. */
export class BeanFactory implements BeanMaker {
  registry: Registry;
  diagnostics: Diagnostics;
  readonly singletons: BeanStore;
  readonly scopes: Scopes;
  readonly shutdown: Shutdown;
  types = new TypeIndex(this);
  readonly processors = new Processors(this);
  recipes = new Recipes(this);
  readonly #lateDependencies = new LateDependencies();
  readonly postponed = new Postponed(this);
  /** Hears of the beans that this very factory makes, even where `events` is another's. */
  readonly #ownEvents: EventHub = new EventHub(this);
  readonly events: EventHub = this.#ownEvents;
  readonly phased: PhasedBean[] = [];
  readonly duties: Duty[] = [];
  readonly lastChecks: Task<void>[] = [];
  hasStarted = false;

  constructor(
    public blueprint: Blueprint,
    readonly stage: Stage,
    readonly parent: BeanFactory | undefined,
    readonly facade?: object,
  ) {
    this.registry = blueprint.registry;
    this.diagnostics = blueprint.diagnostics;
    this.singletons = new BeanStore('singleton', (text) => this.diagnostics.redact(text));
    this.shutdown = new Shutdown(this.diagnostics.warnAgain);
    this.scopes = new Scopes(blueprint, parent?.scopes);
    // Added first so that it runs last, by when a server that is a bean has let its requests finish.
    this.singletons.addDisposals(OPEN_SCOPES, [
      disposalBy('(scopes)', () => this.scopes.closeOpen(lateStepWatcher(this.shutdown))),
    ]);
  }

  get isClosed(): boolean {
    return this.singletons.state === 'closed';
  }

  get isIdle(): boolean {
    return this.singletons.making.size === 0;
  }

  now<T>(task: Task<T>): T {
    const outcome = run(task);
    if (!(outcome instanceof Pending)) return outcome.value;
    outcome.promise.catch((error) => findingsOf(error)?.forEach(this.diagnostics.warn));
    const name = this.diagnostics.redact(shownName(outcome.waitingFor.definition));
    throw new BeanweaveError(
      'BW_ASYNC_BEAN',
      `Bean '${name}' is made asynchronously, and is not ready.\nUse 'await getBeanAsync(...)', or have it made at the start: not lazy, and not a prototype.`,
    );
  }

  run<T>(task: Task<T>): T | Promise<T> {
    return runOrPromise(task);
  }

  locate(name: string): Located<BeanFactory> | undefined {
    const definition = this.registry.own(name);
    return definition ? { container: this, definition } : this.parent?.locate(this.registry.canonical(name));
  }

  visibleBeans(): Located<BeanFactory>[] {
    const concrete = [...this.registry.definitions()].filter(({ abstract }) => !abstract);
    const own = concrete.map((definition) => ({ container: this, definition }));
    // Each context numbers its unnamed beans from 0, so those are not the same bean.
    const inherited = this.parent
      ?.visibleBeans()
      .filter(({ definition: { name } }) => !this.registry.own(name) || /#\d+$/.test(name));
    return [...own, ...(inherited ?? [])];
  }

  *bean(reference: string): Task {
    const wantsFactory = reference.startsWith('&');
    const name = wantsFactory ? reference.slice(1) : reference;
    const { container, definition } = this.locate(name) ?? this.#refuseUnknown(name);
    if (definition.abstract) {
      throw this.#refusal('BW_ABSTRACT_BEAN', `Bean '${name}' is abstract, so it is only a template for others.`);
    }
    const bean = yield container.instance(definition);
    if (isFactoryBean(bean) && (wantsFactory || !definition.override)) {
      return wantsFactory ? bean : yield productOf(container, definition, bean);
    }
    if (!wantsFactory || this.stage.mayHaveMore(bean)) return bean;
    throw this.#refusal(
      'BW_NOT_A_FACTORY_BEAN',
      `Bean '${name}' is not a FactoryBean, so there is no '${reference}'.\nLeave out the '&'.`,
    );
  }

  readySingleton(name: string): unknown {
    const { made, provisional } = this.singletons;
    const bean = made.get(name);
    if (bean === undefined || provisional.has(name) || isFactoryBean(bean)) return undefined;
    const definition = this.registry.own(name)!;
    if (scopeOf(definition) !== 'singleton') return undefined;
    this.#noteDependency(this.singletons, definition);
    return bean;
  }

  /** What a definition makes, which may be a FactoryBean. */
  instance(definition: BeanDefinition): Task {
    const make = this.#instance(definition);
    return definition.beanMethod?.mayCall.length ? afterCalledBeans(this, definition, make) : make;
  }

  #instance(definition: BeanDefinition): Task {
    const store = this.storeFor(definition);
    if (!store) return this.unshared(definition);
    this.#noteDependency(store, definition);
    const make = this.shared(store, definition.name, definition, (creation) => createBean(this, creation));
    return definition.className?.builtIn?.standsFor ? afterOriginal(this, definition, make) : make;
  }

  /** Makes a bean once for a store, however many flows ask. */
  *shared(store: BeanStore, key: string, definition: BeanDefinition, make: (creation: Creation) => Task): Task {
    for (let other = store.making.get(key); other; other = store.making.get(key)) {
      if (activeFlow().holdsUp(other)) return yield* this.processors.earlyReference(other);
      other.sharedWork?.addWaiter();
      yield new Wait(other.finished(), other);
      yield* awaitCycle(other);
    }
    const provisional = store.provisional.get(key);
    if (provisional) yield* awaitCycle(provisional);
    if (store.made.has(key)) return store.made.get(key);
    if (store.state === 'closed') throw closedError();
    const creation = new Creation(definition, store);
    store.making.set(key, creation);
    let bean: unknown;
    let failure: { error: unknown } | undefined;
    try {
      const outlivesCaller = store === this.singletons && mayBeInsideCall();
      bean = outlivesCaller
        ? yield detached((creation.sharedWork = new SharedWork()), make(creation))
        : yield* make(creation);
      if (key === definition.name) this.#notePhasedBean(creation, bean);
      this.#ownEvents.noteMade(creation, bean);
      store.made.set(key, bean);
      if (store === this.singletons) this.types.learn(definition, bean);
      else this.#noteUnkeptBean(creation, bean);
      if (store !== this.singletons && key === definition.name) this.recipes.learnScoped(creation, bean);
      if (store === this.singletons && key === definition.name) this.processors.adoptLate(definition, bean);
    } catch (error) {
      failure = { error };
      if (creation.early) this.recipes.clear();
      throw error;
    } finally {
      creation.end(failure);
      store.finish(key, creation);
    }
    if (creation.unfinishedPeers) yield* awaitCycle(creation);
    if (!this.postponed.isEmpty) yield* this.postponed.makePossible();
    return bean;
  }

  /** Makes a prototype or an inner bean. `disposals` receives the steps that destroy it, if anything is going to. */
  *unshared(definition: BeanDefinition, disposals?: Disposal[]): Task {
    const flow = activeFlow();
    const unfinished = flow.makingPrototype(definition);
    if (unfinished && !passesKeptBean(unfinished)) throw cycleError(unfinished);
    const { prototypes } = this.stage;
    if (prototypes?.has(definition)) return prototypes.get(definition);
    const creation = new Creation(definition);
    flow.prototypes.set(definition, creation);
    try {
      const bean = yield* createBean(this, creation);
      if (definition.lifecycle || definition.owner !== undefined) this.#notePhasedBean(creation, bean);
      this.#ownEvents.noteMade(creation, bean);
      if (prototypes) prototypes.set(definition, bean);
      else this.recipes.learn(creation, bean);
      this.#noteUnkeptBean(creation, bean);
      return bean;
    } finally {
      if (unfinished?.flow === flow) flow.prototypes.set(definition, unfinished);
      else flow.prototypes.delete(definition);
      disposals?.push(...(creation.disposals ?? []));
      creation.end();
    }
  }

  *makeUnkept(definition: BeanDefinition, disposals: Disposal[]): Task {
    checkScope(this, this.scopes, definition);
    const bean = yield this.unshared(definition, disposals);
    return isFactoryBean(bean) ? yield productOf(this, definition, bean) : bean;
  }

  /** Where a bean is kept. Undefined for a prototype. */
  storeFor(definition: BeanDefinition): BeanStore | undefined {
    const scope = scopeOf(definition);
    if (scope === 'singleton') return this.singletons;
    if (scope === 'prototype') return undefined;
    checkScope(this, this.scopes, definition);
    const store = this.stage.takesScopesAsOpen ? this.singletons : this.scopes.active(scope);
    if (store) return store;
    throw notActive(definition);
  }

  kept(definition: BeanDefinition): unknown {
    const scope = scopeOf(definition);
    const store = scope === 'singleton' ? this.singletons : this.scopes.active(scope);
    return store?.made.get(definition.name);
  }

  exchangeSingleton(bean: object, replacement: object): string[] {
    this.recipes.clear();
    return this.singletons.exchange(bean, replacement);
  }

  unfinishedSingleton(name: string): Creation | undefined {
    return this.singletons.making.get(name);
  }

  dependenciesOf(definition: BeanDefinition): ReadonlySet<BeanDefinition> {
    return dependenciesOf(this, definition);
  }

  needsUnfinished(definition: BeanDefinition): boolean {
    return needsUnfinished(this, this.singletons, definition);
  }

  hasDestroySteps({ name }: BeanDefinition): boolean {
    return this.singletons.hasDisposals(name);
  }

  /** Goes on with another's configuration, and with the singletons and processors that it has made for that. */
  takeOver(other: BeanFactory, retired: readonly BeanDefinition[]): void {
    this.blueprint = other.blueprint;
    this.registry = other.registry;
    this.diagnostics = other.diagnostics;
    this.types = new TypeIndex(this);
    this.singletons.absorb(other.singletons, OPEN_SCOPES);
    this.processors.takeOver(other.processors, retired);
    this.#lateDependencies.takeOver(other.#lateDependencies, retired);
    this.events.takeOver(other.#ownEvents.madeListeners, retired);
  }

  destroyWith({ name }: BeanDefinition, disposals: readonly Disposal[]): void {
    this.singletons.addDisposals(name, disposals);
  }

  noteLateDependency(dependent: BeanDefinition, dependency: BeanDefinition): void {
    this.#lateDependencies.add(dependent, dependency);
  }

  /** Where among the singletons the object is kept that a name gives: for a FactoryBean, that is its product. */
  exposedKey({ name }: BeanDefinition): string {
    return isFactoryBean(this.singletons.made.get(name)) ? productKey(name) : name;
  }

  start(make = (definition: BeanDefinition): Task => this.instance(definition)): Task<void> {
    return startBeans(this, make);
  }

  /** Flat: a singleton, then one that depends on it or looks it up on use. */
  dependencyEdges(): string[] {
    return this.singletons.dependencies.concat(lateEdges(this, this.#lateDependencies.byDependent));
  }

  /** Destroys the singletons. `failures` are those of the earlier steps of closing. */
  close(failures?: StepFailure[]): Promise<void> | undefined {
    const scoped = [...this.registry.definitions()].filter((each) => this.blueprint.scopes.has(scopeOf(each)));
    const late = lateEdges(this, [...this.#lateDependencies.byDependent, [OPEN_SCOPES, scoped]]);
    for (let at = 0; at < late.length; at += 2) this.singletons.addDependency(late[at + 1]!, late[at]!);
    return destroySingletons(this.singletons, this.shutdown, OPEN_SCOPES, failures);
  }

  #notePhasedBean(creation: Creation, bean: unknown): void {
    const phased = phasedBeanOf(this, creation, bean);
    if (phased) this.phased.push(phased);
  }

  #noteUnkeptBean({ definition, raw }: Creation, bean: unknown): void {
    if (!builtInOf(definition)) this.stage.perform(() => noteUnkeptBean(definition, raw, bean, false));
  }

  #noteDependency(store: BeanStore, definition: BeanDefinition): void {
    const holder = activeFlow().current?.holder;
    if (!holder?.store) return;
    const dependent = holder.definition.name;
    if (holder.store === store) return store.addDependency(dependent, definition.name);
    const hidden = this.registry.behind(definition);
    // The holder's scope may keep the bean that is behind this one.
    if (holder.store !== this.singletons && hidden !== definition) holder.store.addDependency(dependent, hidden.name);
  }

  #refuseUnknown(name: string): never {
    throw this.#refusal('BW_UNKNOWN_BEAN', `No bean is named '${name}'.${this.registry.suggest(name)}`);
  }

  #refusal(code: BeanweaveError['code'], message: string): BeanweaveError {
    return new BeanweaveError(code, this.diagnostics.redact(message));
  }
}
