import { isThenable } from './aop/support/promises.js';
import { isType, type Type } from './aop/types/type.js';
import { invalidArgument } from './config/loading/options.js';
import { BeanweaveError } from './errors.js';
import type { Blueprint } from './factorybean/container/contracts/blueprint.js';
import { LIVE } from './factorybean/container/contracts/stage.js';
import { closedError } from './factorybean/container/flow/bean-store.js';
import { Pending, run, type Task } from './factorybean/container/flow/flow.js';
import { takingOver } from './factorybean/container/flow/hand-over.js';
import { BeanFactory } from './factorybean/container/lookup/bean-factory.js';
import type { Shortcut } from './factorybean/container/lookup/compile-recipe.js';
import { scopeOf } from './factorybean/definitions/definition.js';
import { explainBean, type Explanation } from './factorybean/inspection/explain/explain.js';
import { rehearse } from './factorybean/inspection/rehearsal/rehearsal.js';
import { Phases, type ContextState } from './factorybean/phases/phases.js';
import type { ReloadSummary } from './reload/reload-summary.js';
import { Reloader, type Loading } from './reload/reloader.js';
import { closeOnSignal } from './shutdown-hook.js';

declare module './factorybean/container/contracts/context-events.js' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Facade extends ApplicationContext {}
}

/** From bean names to their types. `beanweave types` prints a declaration that fills it in. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Beans {}

/** Once `Beans` is filled in, a name that is written out has to be in it, unless the call has a type argument. */
type Unchecked<Name extends string> = string extends Name ? Name : [keyof Beans] extends [never] ? Name : keyof Beans;

/** The beans of one configuration. `loadContext` makes one. */
export class ApplicationContext implements AsyncDisposable {
  readonly #container: BeanFactory;
  readonly #beans: Record<string, unknown>;
  readonly #byName: Record<string, Shortcut>;
  readonly #byType: Map<unknown, Shortcut>;
  readonly #reloader: Reloader;
  readonly #phases: Phases;

  /** @internal */
  constructor(blueprint: Blueprint, parent: ApplicationContext | undefined, loading: Loading, gracePeriod = 30_000) {
    this.#container = new BeanFactory(blueprint, LIVE, parent && parent.#container, this);
    this.#phases = new Phases(this.#container, gracePeriod);
    this.#reloader = new Reloader(this.#container, loading);
    if (parent) parent.#reloader.addChild(this.#container);
    this.#beans = this.#container.recipes.beans;
    this.#byName = this.#container.recipes.byName;
    this.#byType = this.#container.recipes.byType;
  }

  /** @internal */
  static containerOf(context: unknown): BeanFactory | undefined {
    return context instanceof ApplicationContext ? context.#container : undefined;
  }

  /** @internal */
  static finishLoad(context: ApplicationContext, autoStart: boolean): Promise<void> {
    return context.#phases.finishLoad(autoStart);
  }

  /** The bean of a name, or the one bean of a class or interface. `&name` is a FactoryBean itself. */
  getBean<Name extends keyof Beans>(name: Name): Beans[Name];
  getBean<T>(type: Type<T>): T;
  getBean<T = unknown, Name extends string = string>(name: Unchecked<Name>): T;
  getBean(nameOrType: unknown): unknown {
    const bean = typeof nameOrType === 'string' ? this.#beans[nameOrType] : undefined;
    if (bean !== undefined) return bean;
    const shortcut = typeof nameOrType === 'string' ? this.#byName[nameOrType] : this.#byType.get(nameOrType);
    if (shortcut === undefined) return this.#container.now(this.#lookUp(nameOrType));
    if (shortcut.make === undefined) return shortcut.bean;
    try {
      return shortcut.make();
    } catch (thrown) {
      return this.#container.now(takingOver(thrown, this.#lookUp(nameOrType)));
    }
  }

  /** Like `getBean`, but it waits for a bean whose factory or init method returns a promise. */
  getBeanAsync<Name extends keyof Beans>(name: Name): Promise<Beans[Name]>;
  getBeanAsync<T>(type: Type<T>): Promise<T>;
  getBeanAsync<T = unknown, Name extends string = string>(name: Unchecked<Name>): Promise<T>;
  async getBeanAsync(nameOrType: unknown): Promise<unknown> {
    const outcome = run(this.#lookUp(nameOrType));
    const { value } = outcome instanceof Pending ? await outcome.promise : outcome;
    if (!isThenable(value)) return value;
    const name = isType(nameOrType) ? nameOrType.name : String(nameOrType);
    throw new BeanweaveError(
      'BW_THENABLE_BEAN',
      `Bean '${name}' has a then() method, so no promise can deliver it.\nUse getBean, or inject it.`,
    );
  }

  /** By name, in order of declaration. Those of parent contexts come last. */
  getBeansOfType<T>(type: Type<T>): Map<string, T> {
    if (!isType(type)) throw invalidArgument('getBeansOfType takes a class or an interface.');
    return this.#container.now(this.#allOf(type)) as Map<string, T>;
  }

  containsBean(name: string): boolean {
    if (typeof name !== 'string') return false;
    const { container, definition } = this.#container.locate(name.replace(/^&/, '')) ?? {};
    if (!container || !definition || !name.startsWith('&')) return definition !== undefined;
    return container.types.isFactory(definition);
  }

  /** Opens a scope such as `request` for `work`, and destroys the scope's beans when that has settled. */
  runInScope<T>(scope: string, work: () => T): T {
    if (typeof scope !== 'string' || typeof work !== 'function')
      throw invalidArgument("runInScope takes a scope's name and a function.");
    this.#checkOpen();
    return this.#container.scopes.run(scope, work);
  }

  /** Which advice each method of a bean gets, and why. It makes no bean. */
  explain(name: string, method?: string): Explanation {
    if (typeof name !== 'string' || typeof (method ?? '') !== 'string')
      throw invalidArgument("explain takes a bean's name, and perhaps a method's.");
    const live = this.#container;
    this.#checkOpen();
    let rehearsed: BeanFactory | undefined;
    const standIn = (each: string): unknown =>
      (rehearsed ??= rehearse(live.blueprint, () => {}, 'inspect').container).now(rehearsed.bean(each));
    const existing = (each: string): unknown => {
      const { container, definition } = live.locate(each) ?? {};
      return definition && container?.singletons.made.get(container.exposedKey(definition));
    };
    const isMade = existing(name) !== undefined;
    if (!isMade) standIn(name);
    const explanation = explainBean(
      isMade ? live : rehearsed!,
      name,
      method,
      (each) => (isMade ? existing(each) : undefined) ?? standIn(each),
    );
    if (!isMade || !rehearsed) return explanation;
    // A real proxy has a stand-in for its target, so what the rehearsal could not tell of that is still open.
    const { caveats } = explainBean(rehearsed, name, undefined, standIn);
    return { ...explanation, caveats: [...new Set([...explanation.caveats, ...caveats])] };
  }

  /** Reads the files again, and applies all that has changed in advice, or rejects and changes nothing. */
  reload(): Promise<ReloadSummary> {
    return this.#reloader.reload();
  }

  /** Only a context that is `running` is ready for work. It is `stopping` as soon as `close()` is called. */
  get state(): ContextState {
    return this.#phases.state;
  }

  /** Starts the beans that have a lifecycle and are not running, lowest phase first. */
  start(): Promise<void> {
    return this.#phases.start();
  }

  /** Stops the beans that are running, highest phase first. It destroys nothing, and `start()` resumes. */
  stop(): Promise<void> {
    return this.#phases.stop();
  }

  /**
   * Calls the listeners of the event's class, in order, and throws the first error. There is only a promise if a
   * listener returns one.
   *
   * @example await ctx.publishEvent(new OrderPlaced(order));
   */
  publishEvent(event: object): void | Promise<void> {
    return this.#container.events.publishEvent(event);
  }

  /**
   * Closes the context on SIGTERM and SIGINT, and then lets the process end. If closing fails or cuts anything short,
   * the process exits with status 1.
   */
  registerShutdownHook(): void {
    closeOnSignal(this.#container, this.#phases);
  }

  /**
   * Stops the beans that are running, waits for open work, and destroys the beans, each before those that it depends on.
   * It runs every step, and then rejects if any failed.
   */
  close(): Promise<void> {
    return this.#phases.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #checkOpen(): void {
    if (this.#container.singletons.state === 'closed') throw closedError();
  }

  *#lookUp(key: unknown): Task {
    const container = this.#container;
    this.#checkOpen();
    if (typeof key !== 'string' && !isType(key))
      throw invalidArgument("getBean takes a bean's name, a class or an interface.");
    const name = typeof key === 'string' ? key : yield* container.types.nameOf(key);
    const definition = container.singletons.state === 'closing' && container.registry.own(name);
    if (definition && scopeOf(definition) === 'singleton' && !container.singletons.made.has(definition.name))
      throw closedError();
    const bean = yield container.bean(name);
    if (typeof key !== 'string') container.types.checked(bean, name, key);
    const shortcut =
      typeof key === 'string' || container.types.isSettled ? container.recipes.shortcutTo(name, bean) : undefined;
    if (shortcut) container.recipes.remember(key, shortcut);
    return bean;
  }

  *#allOf(type: Type): Task<Map<string, unknown>> {
    const container = this.#container;
    this.#checkOpen();
    const beans = new Map<string, unknown>();
    for (const { name } of yield* container.types.definitionsOf(type, true)) {
      const bean = yield container.bean(name);
      if (container.types.fits(bean, name, type)) beans.set(name, bean);
    }
    return beans;
  }
}
