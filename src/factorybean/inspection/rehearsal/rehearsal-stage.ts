import { DelegatingIntroductionInterceptor } from '../../../aop/advice/introductions.js';
import { DefaultPointcutAdvisor, type Advisor } from '../../../aop/advisors/advisor.js';
import { isAdvisor } from '../../../aop/advisors/spring-advisor.js';
import { AspectJExpressionPointcut } from '../../../aop/pointcuts/expression-pointcut.js';
import {
  ADVICE_MEMBERS,
  builtInSteps,
  DefaultAdvisorAdapterRegistry,
  GlobalAdvisorAdapterRegistry,
} from '../../../aop/proxy/adapter-registry.js';
import { innermostTarget } from '../../../aop/shapes/marks.js';
import { EmptyTargetSource } from '../../../aop/targets/target-source.js';
import { inheritedMethod } from '../../../aop/types/method.js';
import { interfacesOf, isErased, isObject, supertypesOf, type Class, type Type } from '../../../aop/types/type.js';
import { findingsOf, type Report } from '../../../problems.js';
import type { Blueprint } from '../../container/contracts/blueprint.js';
import { isProcessorClass, mayGiveHook } from '../../container/contracts/post-processors.js';
import { isUnknown, LIVE, Unknown, type Stage } from '../../container/contracts/stage.js';
import { builtInFor, builtInOf, factoryKinds, type Kind } from '../../definitions/built-in.js';
import { propertyOf, type BeanDefinition } from '../../definitions/definition.js';
import { configureStandIn, fieldsOfStandIn, standInFor } from '../../stand-ins/stand-ins.js';
import { UncertainAdvice, UncertainPointcut } from './uncertain.js';

/** The purpose is 'load' where the real beans follow, and nothing is going to look at the stand-ins or their proxies. */
export type Purpose = 'load' | 'inspect';

/** Runs the library's code and none of the user's, and notes each problem rather than stopping at it. */
export class RehearsalStage implements Stage {
  readonly takesScopesAsOpen = true;
  readonly showsProducts = false;
  /** Making each anew, a tree of prototypes would take exponential time. */
  readonly prototypes = new Map<BeanDefinition, unknown>();
  /** What was last constructed for each definition of a user's class. */
  readonly standIns = new Map<BeanDefinition, object>();
  timesRecovered = 0;
  /** The library's own objects, which are made for real. */
  readonly #real = new WeakSet<object>();
  /** Stand-ins for what a factory returns, which may be a subclass of what its signature says. */
  readonly #products = new WeakSet<object>();
  readonly #adapters = new DefaultAdvisorAdapterRegistry();
  #mayAdapt: boolean | undefined;
  #hasCustomMatchers = false;

  constructor(
    private readonly blueprint: Blueprint,
    private readonly report: Report,
    private readonly purpose: Purpose,
  ) {}

  check<T>(work: () => T): T {
    return work();
  }

  perform(): void {}

  reallyCalls(receiver: object): boolean {
    return this.#real.has(receiver);
  }

  construct(type: Class, args: readonly unknown[], definition: BeanDefinition): unknown {
    const base = builtInOf(definition)?.type;
    if (base === type) return this.#asReal(LIVE.construct(type, args, definition));
    const isPlainMixin =
      base === DelegatingIntroductionInterceptor &&
      (interfacesOf(type).length > 0 || supertypesOf(type).some(isErased));
    if (base && !isPlainMixin) return new Unknown();
    const standIn = standInFor(type);
    this.standIns.set(definition, standIn);
    return standIn;
  }

  call(receiver: object, method: string, args: readonly unknown[], returns?: Type): unknown {
    // No post-processor sees a stand-in, not even one of the library's.
    if (method.startsWith('postProcess')) return undefined;
    if (this.#real.has(receiver)) return LIVE.call(receiver, method, args);
    if (factoryKinds(receiver, method) && !args.some(isUnknown)) return this.#asReal(LIVE.call(receiver, method, args));
    if (method === 'setOrder') configureStandIn(receiver, 'order', Number(args[0]));
    return typeof returns === 'function' && !builtInFor(returns) ? this.#product(returns) : new Unknown();
  }

  read(bean: object, key: string): unknown {
    // Nor are the fields that it seems to have certain, if its constructor may do anything.
    return this.mayHold(bean, key) ? undefined : Object.getOwnPropertyDescriptor(bean, key)?.value;
  }

  readStep(): unknown {
    return new Unknown();
  }

  assign(bean: object, key: string, value: unknown): void {
    if (this.#real.has(bean)) LIVE.assign(bean, key, value);
    else configureStandIn(bean, key, value);
  }

  mayHaveMore(outer: unknown): boolean {
    const bean = innermostTarget(outer);
    const fields = fieldsOfStandIn(bean);
    return isUnknown(bean) || this.#products.has(bean as object) || fields?.isOpen === true;
  }

  mayBeOfSubclass(outer: unknown): boolean {
    return this.#products.has(innermostTarget(outer) as object);
  }

  mayShareProxy(bean: object, definition: BeanDefinition): boolean {
    const isOwn = this.blueprint.registry.own(definition.name) === definition;
    return this.purpose === 'load' && isOwn && fieldsOfStandIn(bean) !== undefined && !this.#products.has(bean);
  }

  hasGuessed(advisor: Advisor): boolean {
    const pointcut = advisor instanceof DefaultPointcutAdvisor ? advisor.pointcut : undefined;
    return this.#hasCustomMatchers && pointcut !== undefined && !(pointcut instanceof AspectJExpressionPointcut);
  }

  mayHold(bean: object, key: string): boolean {
    const known = fieldsOfStandIn(bean);
    return known !== undefined && (known.isOpen || known.fields.get(key)?.isKnown === false);
  }

  mayGainMethod(outer: unknown, key: string | symbol): boolean {
    const bean = innermostTarget(outer);
    if (this.mayHaveMore(bean)) return true;
    if (!isObject(bean) || !fieldsOfStandIn(bean) || typeof key !== 'string') return false;
    // What the configuration has put there may be a function.
    return this.mayHold(bean, key) || fieldsOfStandIn(bean)!.assignedLater.has(key) || isObject(this.read(bean, key));
  }

  handOver(kind: Kind, value: unknown): unknown {
    if (isObject(value) && this.#real.has(value)) return value;
    this.#hasCustomMatchers ||= kind === 'pointcut' || kind === 'collaborator';
    switch (kind) {
      case 'advice': {
        if (isAdvisor(value)) return new UncertainAdvice();
        if (isObject(value) && builtInSteps(value).length > 0) return value;
        const mayBeAdvice =
          this.#mayAdaptAdvice() ||
          ADVICE_MEMBERS.some((name) => this.mayGainMethod(value, name) || name in Object(value));
        return mayBeAdvice ? new UncertainAdvice() : value;
      }
      case 'pointcut':
        return new UncertainPointcut();
      case 'targetSource':
        return EmptyTargetSource.forClass(Unknown);
      case 'mixin':
        return this.mayHaveMore(value) ? new Unknown() : value;
      default:
        return new Unknown();
    }
  }

  adapters(): DefaultAdvisorAdapterRegistry {
    return this.#adapters;
  }

  recover(error: unknown): unknown {
    const findings = findingsOf(error);
    if (!findings) throw error;
    this.timesRecovered++;
    findings.forEach(this.report);
    return new Unknown();
  }

  #asReal(bean: unknown): unknown {
    this.#real.add(bean as object);
    return bean;
  }

  #product(type: Class): object {
    const standIn = standInFor(type);
    this.#products.add(standIn);
    return standIn;
  }

  /** Whether user code could make advice of an object that has none of the usual methods. */
  #mayAdaptAdvice(): boolean {
    const adapts = (definition: BeanDefinition): boolean => {
      const type = definition.className?.type as Class | undefined;
      const isAdapter =
        typeof type === 'function' &&
        isObject(type.prototype) &&
        (isProcessorClass(type) || mayGiveHook(type) || inheritedMethod(type, 'supportsAdvice') !== undefined);
      return isAdapter || propertyOf(definition, 'advisorAdapterRegistry') !== undefined;
    };
    return (this.#mayAdapt ??=
      GlobalAdvisorAdapterRegistry.getInstance().hasAdapters ||
      [...this.blueprint.registry.definitions()].some(adapts));
  }
}
