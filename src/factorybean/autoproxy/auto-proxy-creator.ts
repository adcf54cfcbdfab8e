import { Advisor } from '../../aop/advisors/advisor.js';
import { isAdvisor } from '../../aop/advisors/spring-advisor.js';
import { Advised } from '../../aop/proxy/advised.js';
import type { ProxyEnvironment } from '../../aop/proxy/environment.js';
import { interfacesOfObject } from '../../aop/shapes/interfaces.js';
import { innermostTarget } from '../../aop/shapes/marks.js';
import { methodFields } from '../../aop/shapes/members.js';
import { LOWEST_PRECEDENCE } from '../../aop/shapes/roles.js';
import { methodKeysOf } from '../../aop/shapes/shape.js';
import { classOf, isObject, prototypeOf, type Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import {
  REWRAP,
  SUPPLY,
  WRAP,
  type BeanWrapper,
  type Rewrap,
  type UnmadeBean,
} from '../container/contracts/extension-points.js';
import { isFactoryBean, isFactoryClass, type FactoryBean } from '../container/contracts/factory-bean.js';
import { isUnknown } from '../container/contracts/stage.js';
import type { Task } from '../container/flow/flow.js';
import { NOTHING, shownName, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import { standInFor } from '../stand-ins/stand-ins.js';
import { isAdvisorBean } from '../advisors/advisor-beans.js';
import { environmentFor } from '../advisors/environment.js';
import { resolveEntry } from '../advisors/interceptor-names.js';
import { ChainWatcher } from '../advisors/layer-copier.js';
import { nameAnswers } from '../advisors/name-answers.js';
import { advisorsIn, type AdvisorWithOrigin } from '../advisors/origins.js';
import { isBeingKept, makeLayer, type ProxyOrder } from '../advisors/proxy-layers.js';
import { isProxyDefinition } from '../advisors/proxy-target.js';
import { Review } from '../review/review.js';
import { mustKeepClass } from './class-targets.js';
import { advisedWith, checkCreators, customSource } from './custom-targets.js';
import { isExempt } from './exempt.js';
import { announcedType } from './hidden-sources.js';
import { mayShareProxy, SharedProxies } from './shared-proxies.js';

/** A bean that may be given a proxy. */
export interface BeanToAdvise {
  readonly bean: object;
  readonly definition: BeanDefinition;
  readonly environment: ProxyEnvironment;
}

/** For a bean with a custom target source, the name of the creator that gave it. A reload makes the creators anew. */
const suppliers = new WeakMap<BeanDefinition, string>();

/** Wraps each bean that it has advice for in a proxy. */
export abstract class AutoProxyCreator implements BeanWrapper {
  order = LOWEST_PRECEDENCE;
  proxyTargetClass = false;
  optimize = false;
  exposeProxy = false;
  opaque = false;
  frozen = false;
  /** Advice that every proxy of this creator gets. */
  interceptorNames: readonly string[] = [];
  applyCommonInterceptorsFirst = true;
  #sourceCreators: readonly object[] = NOTHING;
  /** For the beans that are made again and again. Undefined for one that has missed some advice. */
  #watchers = new WeakMap<BeanDefinition, ChainWatcher | undefined>();
  readonly #interfaces = new WeakMap<object, readonly Type[]>();
  #shared: SharedProxies | undefined;

  get suppliesBeans(): boolean {
    return this.#sourceCreators.length > 0;
  }

  setCustomTargetSourceCreators(given: object): void {
    this.#sourceCreators = Array.isArray(given) || given instanceof Set ? [...(given as Iterable<object>)] : [given];
    checkCreators(BuiltInContext.of(this), this.#sourceCreators);
  }

  *prepare(): Task<void> {
    const { stage } = BuiltInContext.of(this).container;
    // Nothing else would look at them if no bean matched.
    yield* stage.check(() => this.#commonAdvisors()) ?? NOTHING;
    if (this.suppliesBeans) yield* stage.check(() => this.#warnOfHeldBeans()) ?? NOTHING;
  }

  *[WRAP](bean: unknown, definition: BeanDefinition, isProduct: boolean): Task {
    if (!isObject(bean) || isUnknown(bean)) return bean;
    if (this.#hasSupplied(definition)) return bean;
    const copier = isProduct ? undefined : this.#watchers.get(definition)?.copier;
    if (copier?.fits(bean)) return copier.addLayer(bean);
    if (definition.factoryMethod || isProduct)
      this.noticeProduct?.(isAdvisor(bean) ? Advisor : classOf(bean), definition);
    if (!isProduct && isFactoryBean(bean)) this.#noticeFactory(bean, definition);
    const chain = yield* this.#chainUnlessReplaced(bean, definition, isProduct);
    if (!chain) return bean;
    const wrap = (): object => this.#wrap(bean, definition, isProduct, chain);
    const { container } = BuiltInContext.of(this);
    if (!mayShareProxy(container, bean, definition)) return wrap();
    const answers = nameAnswers(chain, () => environmentFor(container, definition).beanNames);
    return (this.#shared ??= new SharedProxies()).proxyFor(bean, chain, answers, wrap);
  }

  [REWRAP](definition: BeanDefinition): Rewrap | undefined {
    const copier = this.#watchers.get(definition)?.copier;
    return copier && copier.rewrap;
  }

  *[SUPPLY](unmade: UnmadeBean): Task {
    const { container, definition: own } = BuiltInContext.of(this);
    const { type, definition } = unmade;
    const isHidden = definition.owner !== undefined || definition.front !== undefined;
    if (isHidden || isFactoryClass(type) || isAdvisorBean(type, definition)) return undefined;
    const bean = standInFor(type);
    if (isExempt(container, bean, definition, false)) return undefined;
    if (this.concerns?.({ bean, definition, environment: environmentFor(container, definition) }) === false)
      return undefined;
    suppliers.delete(definition);
    const source = yield* customSource(container, this.#sourceCreators, unmade);
    if (!source) return undefined;
    suppliers.set(definition, own.name);
    const chain = (yield* this.#chainUnlessReplaced(bean, definition, false)) ?? [];
    if (this.#isReplaced) return undefined;
    return this.#makeProxy(advisedWith(source, type), { definition, isProduct: false, chain, subject: bean });
  }

  /** From the outside in. Undefined if the bean is to have no proxy. */
  *chainFor(bean: object, definition: BeanDefinition, isProduct: boolean): Task<AdvisorWithOrigin[] | undefined> {
    const { container } = BuiltInContext.of(this);
    if (definition.copyOf !== undefined) return undefined;
    if (isAdvisor(bean) || isExempt(container, bean, definition, isProduct)) return undefined;
    const isFactory = !isProduct && isFactoryBean(bean);
    const environment = environmentFor(container, definition, isFactory ? '&' : '');
    const own = yield* this.advisorsFor({ bean, definition, environment });
    if (!own && !this.#hasSupplied(definition)) return undefined;
    if (this.interceptorNames.length === 0) return own ?? [];
    const common = yield* this.#commonAdvisors(definition);
    return this.applyCommonInterceptorsFirst ? [...common, ...(own ?? [])] : [...(own ?? []), ...common];
  }

  /** The same, without the common interceptors. */
  protected abstract advisorsFor(subject: BeanToAdvise): Task<AdvisorWithOrigin[] | undefined>;

  /** Whether the custom target source creators are asked about a bean. */
  protected concerns?(subject: BeanToAdvise): boolean;

  /** Hears the class of what each factory makes, which may turn out to be an advisor or an aspect. */
  protected noticeProduct?(type: Type, definition: BeanDefinition): void;

  /** For when there is advice that earlier beans could not get. */
  protected forgetChains(): void {
    this.#watchers = new WeakMap();
    BuiltInContext.of(this).container.recipes.clear();
  }

  protected warnOfMiss(definition: BeanDefinition, advice: BeanDefinition): void {
    this.#watchers.set(definition, undefined);
    const { diagnostics } = BuiltInContext.of(this).container;
    const [own, other] = [shownName(definition), shownName(advice)];
    const message =
      `${subjectOf(definition)} misses the advice of '${other}', because '${other}' depends on it and so it is made first.\n` +
      `If that is intended, leave '${own}' out of the pointcut. If not, have '${other}' look it up when it needs it.`;
    diagnostics.warn(diagnostics.finding('BW_ADVICE_MISSED', message, definition));
  }

  get #isReplaced(): boolean {
    const { container, definition } = BuiltInContext.of(this);
    return container.locate(definition.name)?.definition !== definition;
  }

  /** A reload may land while advice is being made. The bean is then left to the creator that has taken this one's place. */
  *#chainUnlessReplaced(
    bean: object,
    definition: BeanDefinition,
    isProduct: boolean,
  ): Task<AdvisorWithOrigin[] | undefined> {
    try {
      const chain = yield* this.chainFor(bean, definition, isProduct);
      return chain && !this.#isReplaced ? chain : undefined;
    } catch (error) {
      // The reload may have removed the advice that was next.
      if (this.#isReplaced) return undefined;
      throw error;
    }
  }

  /** A FactoryBean's product is made on first use, which for an advisor or an aspect never comes. */
  #noticeFactory(factory: FactoryBean, definition: BeanDefinition): void {
    if (!this.noticeProduct || factory instanceof Advised || isProxyDefinition(definition)) return;
    BuiltInContext.of(this).container.stage.perform(() => {
      const type = announcedType(factory);
      if (type) this.noticeProduct?.(type, definition);
    });
  }

  #wrap(bean: object, definition: BeanDefinition, isProduct: boolean, chain: readonly AdvisorWithOrigin[]): object {
    const advised = new Advised();
    advised.setTarget(bean);
    const proxy = this.#makeProxy(advised, { definition, isProduct, chain, subject: bean });
    if (!isProduct) this.#watch(proxy, bean, definition);
    return proxy;
  }

  #watch(proxy: object, bean: object, definition: BeanDefinition): void {
    const { container } = BuiltInContext.of(this);
    container.stage.perform(() => {
      // What a pointcut makes of a field's function may differ from one object to the next.
      if (isBeingKept(container, definition) || methodFields(innermostTarget(bean) as object).length > 0) return;
      if (!this.#watchers.has(definition)) this.#watchers.set(definition, new ChainWatcher());
      this.#watchers.get(definition)?.notice(container, proxy);
    });
  }

  #hasSupplied(definition: BeanDefinition): boolean {
    return this.suppliesBeans && suppliers.get(definition) === BuiltInContext.of(this).definition.name;
  }

  /** None if they have no method between them. */
  #interfacesToProxy(bean: object): readonly Type[] {
    // Objects of one class have the same, and so have the proxies of one shape.
    const kind = prototypeOf(bean) ?? bean;
    if (!this.#interfaces.has(kind)) {
      const all = interfacesOfObject(bean);
      this.#interfaces.set(kind, all.some((type) => methodKeysOf(type).length > 0) ? all : NOTHING);
    }
    return this.#interfaces.get(kind)!;
  }

  #makeProxy(advised: Advised, order: Required<Omit<ProxyOrder, 'maker'>>): object {
    const { container, definition: own } = BuiltInContext.of(this);
    const { definition, isProduct, chain, subject } = order;
    const isFactory = !isProduct && isFactoryBean(subject);
    advised.optimize = this.optimize;
    advised.exposeProxy = this.exposeProxy;
    advised.opaque = this.opaque;
    advised.frozen = this.frozen;
    advised.environment = environmentFor(container, definition, isFactory ? '&' : '');
    advised.advisorAdapterRegistry = container.stage.adapters();
    const interfaces = this.proxyTargetClass || isFactory ? NOTHING : this.#interfacesToProxy(subject);
    advised.proxyTargetClass = interfaces.length === 0 || mustKeepClass(container.registry, definition);
    if (!advised.proxyTargetClass) advised.setInterfaces(interfaces);
    advised.configureAdvisors(advisorsIn(chain));
    const proxy = makeLayer(container, advised, { definition, isProduct, chain, subject, maker: own.name });
    Review.of(container).add(proxy, definition, own);
    return proxy;
  }

  /** What its target source creators hold is made before any auto-proxy creator is in place. */
  *#warnOfHeldBeans(): Task<void> {
    const { container, definition: own } = BuiltInContext.of(this);
    for (const definition of container.dependenciesOf(own)) {
      const bean = container.kept(definition);
      if (!isObject(bean) || isUnknown(bean) || this.#sourceCreators.includes(bean)) continue;
      if (yield* this.chainFor(bean, definition, false)) this.warnOfMiss(definition, own);
    }
  }

  *#commonAdvisors(subject?: BeanDefinition): Task<AdvisorWithOrigin[]> {
    const context = BuiltInContext.of(this);
    const advisors: AdvisorWithOrigin[] = [];
    for (const name of this.interceptorNames) {
      const advice = context.container.locate(name);
      if (subject && advice && advice.container.needsUnfinished(advice.definition))
        this.warnOfMiss(subject, advice.definition);
      else advisors.push(...(yield* resolveEntry(context, context.container.stage.adapters(), name)));
    }
    return advisors;
  }
}
