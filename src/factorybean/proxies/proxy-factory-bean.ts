import { Advised } from '../../aop/proxy/advised.js';
import { interfacesOfObject } from '../../aop/shapes/interfaces.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { haveSameItems } from '../../aop/support/same-items.js';
import { EmptyTargetSource, type TargetSource } from '../../aop/targets/target-source.js';
import { interfacesOf, isObject, type Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { PRODUCE, PRODUCT_TYPES, REPETITION, START, type Repetition } from '../container/contracts/extension-points.js';
import { isFactoryClass, type FactoryBean } from '../container/contracts/factory-bean.js';
import { isUnknown } from '../container/contracts/stage.js';
import type { Task } from '../container/flow/flow.js';
import { propertyOf } from '../definitions/definition.js';
import { environmentFor } from '../advisors/environment.js';
import { isAdvice, isGlobal, resolveEntry, toAdvisor } from '../advisors/interceptor-names.js';
import { ChainWatcher, type LayerCopier } from '../advisors/layer-copier.js';
import { advisorsIn, type AdvisorWithOrigin } from '../advisors/origins.js';
import { makeLayer, type FactoryAdvice } from '../advisors/proxy-layers.js';
import { chainReloadedSince, currentMoment } from '../advisors/reloaded-chains.js';
import { Review } from '../review/review.js';

const NAMES = 'interceptorNames';

function isTargetSource(bean: unknown): bean is TargetSource {
  return (
    hasMethod(bean, 'getTarget') &&
    ['getTargetClass', 'isStatic', 'releaseTarget'].some((name) => hasMethod(bean, name))
  );
}

/** The beans that a proxy bean's names stand for. */
interface Resolved {
  readonly listed: readonly AdvisorWithOrigin[];
  /** Undefined if no name gives it. */
  readonly target: unknown;
  readonly isTargetListed?: boolean;
}

/** `wrap` is for a recipe. A flow has processors still to come, which have to find the proxy in its bean's stack. */
interface Copying extends Repetition {
  readonly copier: LayerCopier;
}

/** Makes a proxy from a target and the beans that `interceptorNames` lists. It looks none up until it is asked to. */
export class ProxyFactoryBean<T extends object = object> extends Advised implements FactoryBean<T> {
  /** Advice and advisors by name, and globals such as `trace*`. Without another target, the last may be the target. */
  interceptorNames: readonly string[] = [];
  /** The name of the target bean. With `singleton: false`, each proxy looks it up anew. */
  targetName: string | undefined;
  /** With `false`, each lookup gets its own proxy, and its own copy of any prototype that is named. */
  singleton = true;
  /** Take the target's interfaces when none are listed. */
  autodetectInterfaces = true;
  /** What a subclass puts in the chain, outside the advice that is listed. @internal */
  ownAdvice: readonly AdvisorWithOrigin[] = [];
  #proxy: object | undefined;
  #watcher: ChainWatcher | undefined;
  #repetition: Copying | undefined;
  #upToDateAt = currentMoment();

  setProxyInterfaces(...types: (Type | readonly Type[])[]): void {
    this.setInterfaces(...types);
  }

  setTargetClass(type: Type): void {
    this.setTargetSource(EmptyTargetSource.forClass(type));
  }

  isSingleton(): boolean {
    return this.singleton;
  }

  getObject(): T {
    return BuiltInContext.of(this).container.now(this.#produce()) as T;
  }

  getObjectType(): Type | undefined {
    return this[PRODUCT_TYPES]()[0];
  }

  /** @internal */
  // eslint-disable-next-line require-yield
  *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { container, definition } = context;
    this.environment = environmentFor(container, definition);
    this.advisorAdapterRegistry = container.stage.adapters(this.advisorAdapterRegistry);
    const [first, second] = ['targetName', 'target', 'targetSource'].filter((name) => propertyOf(definition, name));
    if (second)
      context.warn(
        'BW_PROXY_CONFIG',
        `has both '${first}' and '${second}', and only one of them is used.\nRemove the other.`,
        second,
      );
  }

  /** @internal */
  [PRODUCE](): Task | undefined {
    return this.getObject === ProxyFactoryBean.prototype.getObject ? this.#produce() : undefined;
  }

  /** @internal */
  get [REPETITION](): Copying | undefined {
    return this.#repetition?.isCurrent() ? this.#repetition : undefined;
  }

  /** @internal */
  [PRODUCT_TYPES](): readonly Type[] {
    const { container } = BuiltInContext.of(this);
    const name = this.targetName ?? this.#nameThatMayBeTarget();
    const named = name === undefined ? undefined : container.locate(name);
    const type = named ? named.container.types.classOf(named.definition) : this.getTargetClass();
    const known = type && !isFactoryClass(type) ? [type] : [];
    const listed = this.getProxiedInterfaces();
    if (this.proxyTargetClass || this.optimize) return [...known, ...listed];
    const interfaces = listed.length === 0 && this.autodetectInterfaces ? known.flatMap(interfacesOf) : listed;
    return interfaces.length > 0 ? interfaces : known;
  }

  /** Takes the chain that a reload has brought. False if there has been none since the last time. @internal */
  catchUp(): boolean {
    const reloaded = chainReloadedSince(BuiltInContext.of(this).definition, this.#upToDateAt);
    if (!reloaded) return false;
    this.#upToDateAt = currentMoment();
    this.interceptorNames = reloaded.interceptorNames ?? this.interceptorNames;
    this.ownAdvice = reloaded.ownAdvice ?? this.ownAdvice;
    this.#watcher = this.#repetition = undefined;
    return true;
  }

  #nameThatMayBeTarget(): string | undefined {
    const hasTarget = this.targetName !== undefined || this.getTargetSource() !== EmptyTargetSource.INSTANCE;
    return hasTarget ? undefined : this.interceptorNames.at(-1);
  }

  *#produce(): Task {
    if (this.#proxy) return this.#proxy;
    const context = BuiltInContext.of(this);
    this.catchUp();
    const repetition = this[REPETITION];
    const fetched =
      repetition && (yield* context.bean(this.targetName === undefined ? NAMES : 'targetName', repetition.targetName));
    const mayCopy = repetition !== undefined && !this.catchUp() && repetition.isCurrent();
    if (mayCopy && repetition.copier.fits(fetched)) return repetition.copier.addLayer(fetched);
    const { listed, target, isTargetListed } = yield* this.#resolveLatestNames(context, fetched);
    // A bean that was looked up may have needed this very proxy.
    if (this.#proxy) return this.#proxy;
    const names = [...this.interceptorNames];
    const maker = { targetName: isTargetListed ? names.pop() : undefined, names, own: this.ownAdvice };
    const chain = [...this.ownAdvice, ...listed];
    const proxy = this.#makeProxy(context, target, maker, chain);
    if (this.singleton) this.#proxy = proxy;
    else context.container.stage.perform(() => this.#learnFrom(proxy, maker));
    Review.of(context.container).add(proxy, context.definition, context.definition);
    return proxy;
  }

  #makeProxy(context: BuiltInContext, target: unknown, maker: FactoryAdvice, chain: AdvisorWithOrigin[]): object {
    const advised = this.singleton ? this : new Advised();
    if (advised !== this) advised.copySettings(this);
    return context.at(undefined, () => {
      if (isTargetSource(target))
        advised.setTargetSource(context.container.stage.handOver('targetSource', target) as TargetSource);
      else if (target !== undefined) advised.setTarget(target as object);
      if (advised.getProxiedInterfaces().length === 0 && advised.getTargetSource() === EmptyTargetSource.INSTANCE)
        throw this.#noTarget(context);
      advised.configureAdvisors(advisorsIn(chain));
      if (advised !== this) advised.configureAdvisors(this.getAdvisors());
      if (this.autodetectInterfaces && !this.proxyTargetClass && advised.getProxiedInterfaces().length === 0) {
        const [fixed, type] = [advised.targeting.target, advised.getTargetClass()];
        advised.setInterfaces(isObject(fixed) ? interfacesOfObject(fixed) : type ? interfacesOf(type) : []);
      }
      return makeLayer(context.container, advised, { definition: context.definition, isProduct: true, maker, chain });
    });
  }

  /** A test of whether all its settings are still as they are now. */
  #watchSettings(): () => boolean {
    const { targetName, singleton, autodetectInterfaces, ownAdvice } = this;
    const [copy, names] = [this.copyFor(undefined), [...this.interceptorNames]];
    return () =>
      this.isStillLike(copy) &&
      this.targetName === targetName &&
      this.singleton === singleton &&
      this.autodetectInterfaces === autodetectInterfaces &&
      this.ownAdvice === ownAdvice &&
      haveSameItems(names, this.interceptorNames);
  }

  #learnFrom(proxy: object, maker: FactoryAdvice): void {
    const context = BuiltInContext.of(this);
    const watcher = (this.#watcher ??= new ChainWatcher());
    watcher.notice(context.container, proxy);
    const [{ copier }, targetName] = [watcher, this.targetName ?? maker.targetName];
    if (!copier || targetName === undefined) return;
    const isUnchanged = this.#watchSettings();
    this.#watcher = undefined;
    this.#repetition = {
      targetName,
      copier,
      isCurrent: () => copier.isCurrent && isUnchanged(),
      wrap: copier.rewrap,
    };
  }

  /** A reload may land while a bean that is named is being made. The advice is then looked up again. */
  *#resolveLatestNames(context: BuiltInContext, target: unknown): Task<Resolved> {
    for (;;) {
      const startedAt = this.#upToDateAt;
      const isOutdated = (): boolean => this.catchUp() || this.#upToDateAt !== startedAt;
      const resolved = yield* this.#resolveNames(context, target, isOutdated);
      if (resolved && !isOutdated()) return resolved;
      target ??= resolved?.target;
    }
  }

  /** `fetched` is the target, if that has been looked up already. Undefined if the names have become outdated. */
  *#resolveNames(context: BuiltInContext, fetched: unknown, isOutdated: () => boolean): Task<Resolved | undefined> {
    const { interceptorNames: names, advisorAdapterRegistry: adapters, targetName } = this;
    const last = this.#nameThatMayBeTarget();
    const listed: AdvisorWithOrigin[] = [];
    for (const name of last === undefined ? names : names.slice(0, -1)) {
      listed.push(...(yield* resolveEntry(context, adapters, name)));
      if (isOutdated()) return undefined;
    }
    if (fetched !== undefined) return { listed, target: fetched, isTargetListed: last !== undefined };
    if (last === undefined)
      return { listed, target: targetName === undefined ? undefined : yield* context.bean('targetName', targetName) };
    if (isGlobal(last)) {
      const problem = `has no target, and its ${NAMES} end with the global '${last}'.\nSet 'target' or 'targetName', or list the target last.`;
      return {
        listed,
        target: context.container.stage.recover(context.error('BW_PROXY_CONFIG', problem, NAMES, last)),
      };
    }
    const bean = yield* context.bean(NAMES, last);
    if (isUnknown(bean) || !isAdvice(bean, adapters)) return { listed, target: bean, isTargetListed: true };
    return { listed: [...listed, ...(yield* toAdvisor(context, adapters, last, bean))], target: undefined };
  }

  #noTarget(context: BuiltInContext): Error {
    const last = this.interceptorNames.at(-1);
    const aside = last === undefined ? '' : ` '${last}' is listed last, but it has the shape of advice.`;
    return context.error(
      'BW_PROXY_CONFIG',
      `has neither a target nor interfaces.${aside}\nSet 'target', 'targetName' or 'targetSource'.`,
    );
  }
}
