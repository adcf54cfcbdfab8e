import { BeanweaveError } from '../../errors.js';
import type { Advisor } from '../advisors/advisor.js';
import { UNOBSERVED } from '../pointcuts/observed-expression.js';
import { matchesClass } from '../pointcuts/pointcut.js';
import { ProxyFactory } from '../proxy/proxy-factory.js';
import { declaredOrder, LOWEST_PRECEDENCE, orderOfClass } from '../shapes/roles.js';
import { memoize } from '../support/memoize.js';
import { TypeNames } from '../types/type-names.js';
import { classOf, isObject, type Class } from '../types/type.js';
import { bindAdvice } from './advice-binding.js';
import { AspectAdvisor, PerInstanceAspect } from './aspect-advisor.js';
import { adviceMethod, adviceOf, aspectMarkOf, instantiationOf, introductionsOf } from './decorated-aspect.js';

const singletonOf = memoize((type: new () => object) => new type());

/** Applies decorated aspects to one object, without a container. Classes go by their `name`. */
export class AspectJProxyFactory<T extends object = object> extends ProxyFactory<T> {
  readonly #names = new TypeNames();

  constructor(target?: T) {
    super(target);
    this.environment = { ...this.environment, names: this.#names };
  }

  /** Takes an instance, or a class, whose one instance all factories share unless it is `perthis` or `pertarget`. */
  addAspect(aspect: object | (new () => object)): void {
    const isClass = typeof aspect === 'function';
    const type = (isClass || !isObject(aspect) ? aspect : classOf(aspect)) as new () => object;
    if (!isObject(type) || !aspectMarkOf(type)) {
      throw new BeanweaveError(
        'BW_INVALID_ASPECT',
        'addAspect() takes a class that is decorated with Aspect, or an instance of one.',
      );
    }
    const names = this.#names;
    names.add(type.name, type);
    const targetClass = this.getTargetClass() ?? Object;
    names.add(targetClass.name, targetClass);
    const instantiation = instantiationOf(type, names);
    if (instantiation && !isClass) {
      throw new BeanweaveError(
        'BW_INVALID_ASPECT',
        `'${type.name}' is perthis or pertarget.\nPass its class, not an instance.`,
      );
    }
    const perInstance = instantiation && new PerInstanceAspect(() => new type());
    const instance = perInstance ? undefined : isClass ? singletonOf(type) : aspect;
    const introductions = introductionsOf(type, names).filter((each) =>
      matchesClass(each.classFilter, targetClass as Class),
    );
    const pieces = adviceOf(type).map((declaration) => {
      const fn = adviceMethod(type, instance, declaration.method);
      return new AspectAdvisor(
        bindAdvice(declaration, { aspect: type, fn, names, observer: UNOBSERVED }),
        perInstance ?? instance,
      );
    });
    // An introduced interface must not take the place of the target's own methods.
    if (introductions.length > 0 && this.getProxiedInterfaces().length === 0) this.proxyTargetClass = true;
    const order = declaredOrder(instance) ?? orderOfClass(type);
    this.#insert([...(instantiation ? [instantiation(perInstance)] : []), ...pieces, ...introductions], order);
  }

  #insert(advisors: readonly Advisor[], order = LOWEST_PRECEDENCE): void {
    for (const advisor of advisors) {
      advisor.order = order;
      const existing = this.getAdvisors();
      const firstInside = existing.findIndex((each) => each.getOrder() > order);
      this.addAdvisor(firstInside < 0 ? existing.length : firstInside, advisor);
    }
  }
}
