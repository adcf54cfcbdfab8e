import { BeanweaveError } from '../../errors.js';
import { Introduction } from '../advice/introductions.js';
import type { Step } from '../advice/step.js';
import type { Advisor } from '../advisors/advisor.js';
import { DefaultIntroductionAdvisor } from '../advisors/introduction-advisor.js';
import { asAdvisor, isAdvisor, type AnyAdvisor } from '../advisors/spring-advisor.js';
import { hasMethod } from '../shapes/roles.js';
import type { ProxyKind, Shape } from '../shapes/shape.js';
import {
  EmptyTargetSource,
  HotSwappableTargetSource,
  SingletonTargetSource,
  type TargetSource,
} from '../targets/target-source.js';
import type { Method } from '../types/method.js';
import type { Type } from '../types/type.js';
import { checkTarget, warnOfOrder } from './added-advice.js';
import type { AdviceSupply } from './advice-supply.js';
import { createProxy } from './create-proxy.js';
import { ProxySettings } from './proxy-settings.js';
import { shapeForProxy, springsChoice } from './proxy-shape.js';
import { Targeting } from './targeting.js';

/** Hears of changes to a proxy's configuration. */
export interface AdvisedListener {
  /** The first proxy was made. */
  activated?(advised: Advised): void;
  /** The advice changed after that. */
  adviceChanged?(advised: Advised): void;
}

/** Chooses between a class proxy and an interface proxy. */
export interface ProxyKindSelector {
  select(advised: Advised): ProxyKind;
}

const NONE: readonly never[] = [];

const SPRINGS_CHOICE: ProxyKindSelector = { select: springsChoice };

/** The configuration of a proxy. Changes reach the proxies already made from it, from their next call. */
export class Advised extends ProxySettings {
  /** Chooses between a class proxy and an interface proxy. The default chooses as Spring does. */
  proxyKindSelector: ProxyKindSelector = SPRINGS_CHOICE;
  #exposeProxy = false;
  #targetSource: TargetSource = EmptyTargetSource.INSTANCE;
  #advisors: readonly Advisor[] = NONE;
  #listeners: readonly AdvisedListener[] = NONE;
  #targeting: Targeting | undefined;
  #active = false;
  #supply: AdviceSupply | undefined;
  /** That of the latest proxy. */
  #shape: Shape | undefined;

  /** Make the proxy available from `AopContext.currentProxy()` during its calls. */
  get exposeProxy(): boolean {
    return this.#exposeProxy;
  }

  set exposeProxy(value: boolean) {
    this.#exposeProxy = value;
    this.#endEpoch();
  }

  isExposeProxy(): boolean {
    return this.exposeProxy;
  }

  setExposeProxy(value: boolean): void {
    this.exposeProxy = value;
  }

  /** @internal */
  get supply(): AdviceSupply | undefined {
    return this.#supply;
  }

  /** @internal */
  set supply(supply: AdviceSupply | undefined) {
    this.#supply = supply;
    this.#endEpoch();
  }

  setTarget(target: object): void {
    this.setTargetSource(new SingletonTargetSource(target));
  }

  setTargetSource(source: TargetSource): void {
    if (!hasMethod(source, 'getTarget')) {
      throw new BeanweaveError(
        'BW_PROXY_CONFIG',
        "A target source needs a getTarget() method.\nDid you mean 'target'?",
      );
    }
    this.#targetSource = source;
    this.#endEpoch();
  }

  getTargetSource(): TargetSource {
    return this.#targetSource;
  }

  getTargetClass(): Type | undefined {
    return this.#targetSource.getTargetClass?.();
  }

  /** From the outermost in. */
  getAdvisors(): Advisor[] {
    return [...this.#currentAdvisors()];
  }

  addAdvice(advice: object): void;
  addAdvice(position: number, advice: object): void;
  addAdvice(...args: [object] | [number, object]): void {
    const [position, advice] = args.length === 1 ? [this.#currentAdvisors().length, args[0]] : args;
    const advisor =
      advice instanceof Introduction
        ? new DefaultIntroductionAdvisor(advice)
        : this.advisorAdapterRegistry.wrap(advice);
    this.addAdvisor(position, advisor);
  }

  addAdvisor(advisor: AnyAdvisor): void;
  addAdvisor(position: number, advisor: AnyAdvisor): void;
  addAdvisor(...args: [AnyAdvisor] | [number, AnyAdvisor]): void {
    const [position, advisor] = args.length === 1 ? [this.#currentAdvisors().length, args[0]] : args;
    this.#splice(position, 0, [advisor]);
  }

  addAdvisors(...advisors: (AnyAdvisor | readonly AnyAdvisor[])[]): void {
    this.#splice(this.#currentAdvisors().length, 0, advisors.flat());
  }

  removeAdvice(advice: object): boolean {
    return this.#replace(this.indexOf(advice), []);
  }

  removeAdvisor(advisorOrPosition: AnyAdvisor | number): boolean {
    if (typeof advisorOrPosition !== 'number') return this.#replace(this.indexOf(advisorOrPosition), []);
    this.#splice(advisorOrPosition, 1, []);
    return true;
  }

  replaceAdvisor(old: AnyAdvisor, replacement: AnyAdvisor): boolean {
    return this.#replace(this.indexOf(old), [replacement]);
  }

  /** The position of an advisor, or of the first advisor that holds the advice; -1 if there is none. */
  indexOf(adviceOrAdvisor: object): number {
    const held = isAdvisor(adviceOrAdvisor) ? asAdvisor(adviceOrAdvisor) : undefined;
    return this.#currentAdvisors().findIndex((advisor) => advisor === held || advisor.advice === adviceOrAdvisor);
  }

  addListener(listener: AdvisedListener): void {
    this.#listeners = [...this.#listeners, listener];
  }

  removeListener(listener: AdvisedListener): void {
    this.#listeners = this.#listeners.filter((each) => each !== listener);
  }

  /** Takes over another's settings, but not its advisors. @internal */
  override copySettings(other: Advised): void {
    super.copySettings(other);
    this.proxyKindSelector = other.proxyKindSelector;
    this.#exposeProxy = other.#exposeProxy;
    this.#targetSource = other.#targetSource;
    this.#listeners = other.#listeners;
  }

  /** Adds the advisors that a configuration file asks for, which `frozen` in that file must not refuse. @internal */
  configureAdvisors(advisors: readonly Advisor[]): void {
    const { frozen } = this;
    this.frozen = false;
    try {
      this.#splice(this.#advisors.length, 0, advisors);
    } finally {
      this.frozen = frozen;
    }
  }

  /** Exchanges the advisors that a configuration gave. What a program has added or removed stays so. @internal */
  reconfigureAdvisors(replaced: readonly Advisor[], next: readonly Advisor[]): void {
    const present = this.#advisors;
    const position = Math.max(
      present.findIndex((advisor) => replaced.includes(advisor)),
      0,
    );
    const wanted = next.filter((advisor) => present.includes(advisor) || !replaced.includes(advisor));
    this.#advisors = present.filter((advisor) => !replaced.includes(advisor)).toSpliced(position, 0, ...wanted);
    this.#endEpoch();
  }

  /** @internal */
  announceChange(): void {
    if (this.#active) for (const listener of this.#listeners) listener.adviceChanged?.(this);
  }

  /** Whether nothing has changed since `copyFor` made this copy, and no listener has come. @internal */
  override isStillLike(copy: Advised): boolean {
    return (
      super.isStillLike(copy) &&
      this.proxyKindSelector === copy.proxyKindSelector &&
      this.#exposeProxy === copy.#exposeProxy &&
      this.#targetSource === copy.#targetSource &&
      this.#advisors === copy.#advisors &&
      this.#listeners.length === 0
    );
  }

  /** Making a proxy runs code of the program's. @internal */
  get callsProgram(): boolean {
    return this.#listeners.length > 0 || this.proxyKindSelector !== SPRINGS_CHOICE;
  }

  /** The same settings and advisors, with no listeners, and for another target if one is given. @internal */
  copyFor(target: object | undefined): Advised {
    const copy = new Advised();
    copy.copySettings(this);
    copy.#listeners = NONE;
    copy.#advisors = this.#advisors;
    copy.#active = true;
    copy.#shape = this.#shape;
    if (target) copy.#targetSource = new SingletonTargetSource(target);
    return copy;
  }

  /** @internal */
  get targeting(): Targeting {
    if (this.#targeting?.epoch.ended === false) return this.#targeting;
    this.#supply?.catchUp();
    return (this.#targeting = Targeting.of(this.#targetSource, this.#supply?.revision));
  }

  /** Takes over the targeting that its proxy has had so far, so that a change ends that epoch. @internal */
  continueFrom(targeting: Targeting): void {
    this.#targeting = targeting;
  }

  /** A method's chain, worked out once in each epoch. @internal */
  stepsFor(shape: Shape, method: Method): readonly Step[] {
    return this.targeting.stepsFor(this, this.#advisors, shape, method);
  }

  /** @internal */
  makeProxy(): object {
    const { target, source } = this.targeting;
    const model = target ?? HotSwappableTargetSource.peek(source);
    const shape = shapeForProxy(this, model);
    if (!this.#supply && shape !== this.#shape) {
      checkTarget(this, this.#advisors);
      warnOfOrder(this, shape, this.#advisors);
    }
    this.#shape = shape;
    const proxy = createProxy(this, shape, model);
    if (!this.#active) {
      this.#active = true;
      for (const listener of this.#listeners) listener.activated?.(this);
    }
    return proxy;
  }

  #replace(position: number, added: readonly AnyAdvisor[]): boolean {
    if (position >= 0) this.#splice(position, 1, added);
    return position >= 0;
  }

  #splice(position: number, removing: 0 | 1, given: readonly AnyAdvisor[]): void {
    if (this.frozen) throw new BeanweaveError('BW_FROZEN', 'The proxy is frozen, so its advice cannot be changed.');
    const { length } = this.#currentAdvisors();
    if (!Number.isInteger(position) || position < 0 || position + removing > length) {
      throw new BeanweaveError('BW_INVALID_ARGUMENT', `There is no position ${position} among ${length} advisors.`);
    }
    if (!given.every(isAdvisor))
      throw new BeanweaveError('BW_UNKNOWN_ADVICE', 'That is not an advisor.\nFor plain advice, use addAdvice().');
    const added = given.map(asAdvisor);
    for (const advisor of added) advisor.verify(this.advisorAdapterRegistry);
    if (this.#shape) checkTarget(this, added);
    for (const type of removing ? this.#advisors[position]!.introduces() : []) this.removeInterface(type);
    for (const advisor of added) for (const type of advisor.introduces()) this.addInterface(type);
    this.#advisors = this.#advisors.toSpliced(position, removing, ...added);
    this.#endEpoch();
    this.announceChange();
    if (this.#shape) warnOfOrder(this, this.#shape, added);
  }

  #currentAdvisors(): readonly Advisor[] {
    this.#supply?.catchUp();
    return this.#advisors;
  }

  #endEpoch(): void {
    this.#targeting?.epoch.end();
    this.#targeting = undefined;
  }
}
