import { BeanweaveError } from '../../errors.js';
import type { MethodInterceptor } from '../advice/advice.js';
import { interfacesOfObject } from '../shapes/interfaces.js';
import { hasMethod } from '../shapes/roles.js';
import type { TargetSource } from '../targets/target-source.js';
import { Interface, isType, type Type } from '../types/type.js';
import { Advised } from './advised.js';

/**
 * Makes proxies without a container.
 *
 * @example
 * const factory = new ProxyFactory(new Orders());
 * factory.addAdvice(new RetryInterceptor({ maxAttempts: 3 }));
 * const orders = factory.getProxy();
 */
export class ProxyFactory<T extends object = object> extends Advised {
  /** The target's interfaces become the proxy's. */
  constructor(target?: T);
  /** A proxy of interfaces, which needs a target or advice that answers. */
  constructor(first: Interface<T>, ...others: Interface[]);
  /** A proxy of an interface, whose calls an interceptor answers or a target source's targets do. */
  constructor(proxyInterface: Type<T>, interceptorOrTargetSource: MethodInterceptor | TargetSource);
  constructor(first?: object, ...rest: (object | undefined)[]) {
    super();
    const [second] = rest;
    if (second !== undefined || first instanceof Interface) this.#startFromInterfaces([first, ...rest]);
    else if (first !== undefined) {
      this.setTarget(first);
      this.setInterfaces(interfacesOfObject(first));
    }
  }

  /** A new proxy. All of a factory's proxies follow its later changes of advice. */
  getProxy<Proxy extends object = T>(): Proxy {
    return this.makeProxy() as Proxy;
  }

  #startFromInterfaces(args: readonly (object | undefined)[]): void {
    if (!isType(args[0])) {
      throw new BeanweaveError(
        'BW_INVALID_ARGUMENT',
        'ProxyFactory takes a target alone, or an interface and then an interceptor or a target source.',
      );
    }
    for (const each of args) {
      if (isType(each)) this.addInterface(each);
      else if (hasMethod(each, 'getTarget') && !hasMethod(each, 'invoke')) this.setTargetSource(each);
      else if (each !== undefined) this.addAdvice(each);
    }
  }
}
