import { BeanweaveError } from '../../errors.js';
import { Introduction } from '../advice/introductions.js';
import { EVERY_CLASS, matchesClass, type ClassFilter } from '../pointcuts/pointcut.js';
import type { Site, Verdict } from '../types/site.js';
import { isSubtype, type Class, type Type } from '../types/type.js';
import { Advisor, type StepSource } from './advisor.js';

/** Adds a mixin's interfaces to a proxy. The mixin sees every call, and answers those of its interfaces. */
export class DefaultIntroductionAdvisor extends Advisor {
  /** Limits which beans an auto-proxy creator gives the mixin to. */
  classFilter: ClassFilter | undefined;
  readonly #interfaces: Type[];

  /** Without an interface, all of the mixin's are introduced. */
  constructor(advice: object, introduced?: Type) {
    super();
    this.advice = advice;
    this.#interfaces = introduced ? [introduced] : [];
  }

  getClassFilter(): ClassFilter {
    return this.classFilter ?? EVERY_CLASS;
  }

  addInterface(type: Type): void {
    this.#interfaces.push(type);
  }

  /** @internal */
  override introduces(): readonly Type[] {
    return this.#interfaces.length === 0 && this.advice instanceof Introduction
      ? this.advice.getInterfaces()
      : this.#interfaces;
  }

  /** @internal */
  override mixinClasses(): readonly Class[] {
    return this.advice instanceof Introduction ? [this.advice.mixinClass] : [];
  }

  /** @internal */
  override verdictAt({ targetClass }: Site): Verdict {
    return matchesClass(this.getClassFilter(), targetClass);
  }

  /** @internal */
  override explainAt(site: Site): string {
    return this.verdictAt(site) ? 'an introduction, which sees every method' : 'its class filter';
  }

  /** @internal */
  override verify(registry: StepSource): void {
    super.verify(registry);
    const { advice } = this;
    if (this.introduces().length === 0) {
      throw new BeanweaveError(
        'BW_PROXY_CONFIG',
        "The introduction has no interface.\nList them in the mixin's class: static interfaces = [Lockable].",
      );
    }
    if (!(advice instanceof Introduction)) return;
    const lacking = this.#interfaces.find((type) => !advice.getInterfaces().some((own) => isSubtype(own, type)));
    if (lacking) throw new BeanweaveError('BW_PROXY_CONFIG', `The mixin does not implement '${lacking.name}'.`);
  }
}
