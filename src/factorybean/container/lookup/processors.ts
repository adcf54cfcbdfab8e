import { declaredOrder, hasMethod, sortedByOrder } from '../../../aop/shapes/roles.js';
import { isPlainPromise } from '../../../aop/support/promises.js';
import { isObject, type Type } from '../../../aop/types/type.js';
import { NOTHING, scopeOf, shownName, subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import { BuiltInContext } from '../contracts/built-in-context.js';
import { REWRAP, SUPPLY, WRAP, type BeanWrapper } from '../contracts/extension-points.js';
import {
  AFTER_INITIALIZATION,
  BEFORE_INITIALIZATION,
  BEFORE_INSTANTIATION,
  isProcessor,
  isProcessorClass,
  mayGiveHook,
} from '../contracts/post-processors.js';
import type { InitHooks } from '../creation/bean-maker.js';
import { callAndWait } from '../creation/user-calls.js';
import type { Creation } from '../flow/creation.js';
import { cycleError, noteEarlyUse } from '../flow/cycles.js';
import { activeFlow, type Task } from '../flow/flow.js';
import type { BeanFactory } from './bean-factory.js';
import { substitutersIn } from './substitutions.js';

function isWrapper(bean: unknown): bean is BeanWrapper {
  return isObject(bean) && WRAP in bean;
}

/** What a processor is known by across a reload, which makes the auto-proxy creators anew. */
function identityOf(processor: object): unknown {
  return BuiltInContext.has(processor) ? BuiltInContext.of(processor).definition.name : processor;
}

/** After a reload has landed in the middle of a bean's turn, the processors that have not dealt with it. */
function allBut(served: readonly object[], processors: readonly object[]): readonly object[] {
  if (served.length === 0) return processors;
  const identities = served.map(identityOf);
  return processors.filter((each) => !identities.includes(identityOf(each)));
}

/** A context's wrappers and post-processors, in their order. */
export class Processors implements InitHooks {
  #all: object[] = [];
  #wrappers: BeanWrapper[] = [];
  #substituters: BeanWrapper[] = [];
  #suppliers: object[] = [];
  readonly #definitions = new Set<BeanDefinition>();
  /** Those that only showed what they are once they were made. */
  readonly #late: object[] = [];
  /** Those that may turn out to be processors, and are made early in case they do. */
  readonly #likely = new Set<BeanDefinition>();

  constructor(private readonly container: BeanFactory) {}

  get isEmpty(): boolean {
    return this.#all.length === 0;
  }

  get canSupply(): boolean {
    return this.#suppliers.length > 0;
  }

  get wrappers(): readonly BeanWrapper[] {
    return this.#wrappers;
  }

  get hasUserCode(): boolean {
    return this.#all.length > this.#wrappers.length;
  }

  includes(definition: BeanDefinition): boolean {
    if (this.#definitions.has(definition)) return true;
    return this.#likely.has(definition) && isProcessor(this.container.unfinishedSingleton(definition.name)?.raw);
  }

  *start(): Task<void> {
    const { container } = this;
    const wrappers: BeanDefinition[] = [];
    const others: BeanDefinition[] = [];
    const unproven: BeanDefinition[] = [];
    const groupOf = (type: Type): BeanDefinition[] | undefined => {
      if (typeof type === 'function' && isWrapper(type.prototype)) return wrappers;
      if (isProcessorClass(type)) return others;
      return mayGiveHook(type) ? unproven : undefined;
    };
    const groups = new Map<Type | undefined, BeanDefinition[] | undefined>();
    for (const definition of container.registry.definitions()) {
      const type = definition.abstract ? undefined : container.types.classOf(definition);
      if (type && !groups.has(type)) groups.set(type, groupOf(type));
      groups.get(type)?.push(definition);
    }
    this.#substituters = substitutersIn(container);
    this.#add(this.#substituters);
    // The wrappers come first, so that what a post-processor depends on is advised.
    for (const group of [wrappers, others]) {
      if (group === others) yield* this.#startLikely(others);
      const made: unknown[] = [];
      for (const definition of group) this.#definitions.add(definition);
      for (const definition of group) made.push(yield container.bean(definition.name));
      this.#add(made.filter((each) => isWrapper(each) || isProcessor(each)) as object[]);
    }
    for (const definition of unproven) yield* this.#startUnproven(definition);
    for (const wrapper of this.#wrappers) yield* wrapper.prepare();
  }

  /** A feature's bean may have to come first, so that no other gets hold of a bean before that one replaces it. */
  *#startLikely(known: readonly BeanDefinition[]): Task<void> {
    const all = [...this.container.registry.definitions()];
    for (const role of ['first', 'processor']) {
      for (const each of all.filter(({ beanMethod }) => beanMethod?.likelyRole === role)) {
        if (known.includes(each) || scopeOf(each) !== 'singleton') continue;
        this.#likely.add(each);
        yield this.container.instance(each);
      }
    }
  }

  /** A bean that may give itself a hook is made early if the start makes it anyway. No other is made on a guess. */
  *#startUnproven(definition: BeanDefinition): Task<void> {
    const { container } = this;
    if (scopeOf(definition) === 'singleton' && !definition.lazyInit) {
      this.#likely.add(definition);
      yield container.instance(definition);
      return;
    }
    const message =
      `${subjectOf(definition)} gets a post-processor's hook only in some of its code, so it is not made at the start, and misses the other beans.\n` +
      'Make the hook a method of its class, or make the bean a singleton that is not lazy.';
    container.stage.check(() =>
      container.diagnostics.warn(container.diagnostics.finding('BW_ADVICE_MISSED', message, definition)),
    );
  }

  /** Takes on a singleton whose class did not show that it is a post-processor. */
  adoptLate(definition: BeanDefinition, bean: unknown): void {
    if (this.#definitions.has(definition) || !isProcessor(bean)) return;
    const { diagnostics, singletons } = this.container;
    this.#late.push(bean as object);
    this.#add([bean as object]);
    const isMissed = (each: BeanDefinition): boolean =>
      each !== definition && !this.#definitions.has(each) && !each.configuration && singletons.made.has(each.name);
    if (this.#likely.has(definition) || !this.container.registry.userBeans().some(isMissed)) return;
    const fix = definition.beanMethod ? 'give its class: Bean({ type: Name })' : 'make its hooks methods of its class';
    const message = `${subjectOf(definition)} is a post-processor, but its class does not show that, so it misses the beans made before it.\nDeclare it first, or ${fix}.`;
    diagnostics.warn(diagnostics.finding('BW_ADVICE_MISSED', message, definition));
  }

  takeOver(other: Processors, retired: readonly BeanDefinition[]): void {
    for (const definition of retired) this.#definitions.delete(definition);
    for (const definition of other.#definitions) this.#definitions.add(definition);
    this.#all = [];
    this.#add([...other.#all, ...this.#late]);
  }

  /** What the first of them gives in place of the bean. */
  *beforeInstantiation(creation: Creation, earlier: readonly object[] = NOTHING): Task {
    const { definition } = creation;
    const { registry, types } = this.container;
    const type = definition.collection ? undefined : types.classOf(definition);
    if (typeof type !== 'function') return undefined;
    const served = [...earlier];
    for (const supplier of allBut(earlier, this.#suppliers)) {
      const supplied: unknown = isWrapper(supplier)
        ? yield* supplier[SUPPLY]({ type, definition, disposals: (creation.disposals ??= []) })
        : yield* this.#call(supplier, BEFORE_INSTANTIATION, type, creation);
      if (supplied !== undefined && supplied !== type) return supplied;
      if (!isWrapper(supplier)) served.push(supplier);
      if (this.container.registry !== registry) return yield* this.beforeInstantiation(creation, served);
    }
    return undefined;
  }

  *beforeInitialization(bean: unknown, creation: Creation): Task {
    for (const processor of this.#all) bean = yield* this.#call(processor, BEFORE_INITIALIZATION, bean, creation);
    return bean;
  }

  /** If a reload lands meanwhile, the wrappers that have left the bean as it is are asked again. */
  *afterInitialization(
    bean: unknown,
    creation: Creation,
    isProduct: boolean,
    earlier: readonly object[] = NOTHING,
  ): Task {
    const { registry } = this.container;
    const served = [...earlier];
    for (const processor of allBut(earlier, this.#all)) {
      if (!isWrapper(processor)) {
        bean = yield* this.#call(processor, AFTER_INITIALIZATION, bean, creation);
        served.push(processor);
      } else if (!creation.early) {
        const wrapped = yield* processor[WRAP](bean, creation.definition, isProduct);
        if (wrapped !== bean) {
          creation.rewrap = bean === creation.raw ? processor[REWRAP]?.(creation.definition) : undefined;
          served.push(processor);
        }
        // What the wrapper looked up may have closed a cycle, and then the early wrapping is the one.
        if (!creation.early) bean = wrapped;
      }
      if (this.container.registry !== registry)
        return yield* this.afterInitialization(bean, creation, isProduct, served);
    }
    return bean;
  }

  *overridden(bean: unknown, definition: BeanDefinition): Task {
    for (const wrapper of this.#substituters) bean = yield* wrapper[WRAP](bean, definition, false);
    return bean;
  }

  /** A bean that is constructed but not finished, as the rest of its cycle receives it. */
  *earlyReference(creation: Creation): Task {
    if (creation.raw === undefined) throw cycleError(creation);
    const flow = activeFlow();
    noteEarlyUse(creation);
    if (!creation.early) {
      const receiver = shownName((flow.current ?? creation).definition);
      let bean: unknown = creation.raw;
      for (const wrapper of this.#wrappers) bean = yield* wrapper[WRAP](bean, creation.definition, false);
      creation.early ??= { bean, receiver };
    }
    return creation.early.bean;
  }

  #add(processors: readonly object[]): void {
    this.#all = sortedByOrder([...this.#all, ...processors], declaredOrder);
    this.#wrappers = this.#all.filter(isWrapper);
    this.#suppliers = this.#all.filter((each) =>
      isWrapper(each) ? each.suppliesBeans : hasMethod(each, BEFORE_INSTANTIATION),
    );
    this.container.recipes.clear();
  }

  *#call(processor: object, hook: string, bean: unknown, creation: Creation): Task {
    const { container } = this;
    const { definition } = creation;
    if (definition.internal || !hasMethod(processor, hook)) return bean;
    try {
      const mustWait = (result: unknown): boolean => result !== bean && isPlainPromise(result);
      const args = [bean, definition.copyOf ?? definition.name];
      return (yield* callAndWait(container, creation, processor, hook, args, mustWait)) ?? bean;
    } catch (error) {
      throw container.diagnostics.blame(error, definition, `a post-processor's ${hook}()`, undefined, creation);
    }
  }
}
