import { BeanweaveError } from '../../errors.js';
import { shapeOf } from '../shapes/shape.js';
import { isType, type Type } from '../types/type.js';
import { GlobalAdvisorAdapterRegistry, type DefaultAdvisorAdapterRegistry } from './adapter-registry.js';
import { STANDALONE, type ProxyEnvironment } from './environment.js';

const NO_INTERFACES: readonly Type[] = [];

/** The part of a proxy's configuration whose change calls for no new chains. */
export class ProxySettings {
  /** Make a class proxy even where there are interfaces. */
  proxyTargetClass = false;
  /** As in Spring, this only asks for a class proxy. */
  optimize = false;
  /** Hide this configuration from `getAdvised`. */
  opaque = false;
  /** Refuse changes to the advice. */
  frozen = false;
  advisorAdapterRegistry: DefaultAdvisorAdapterRegistry = GlobalAdvisorAdapterRegistry.getInstance();
  /** @internal */
  environment: ProxyEnvironment = STANDALONE;

  #interfaces = NO_INTERFACES;

  isProxyTargetClass(): boolean {
    return this.proxyTargetClass;
  }

  setProxyTargetClass(value: boolean): void {
    this.proxyTargetClass = value;
  }

  isOptimize(): boolean {
    return this.optimize;
  }

  setOptimize(value: boolean): void {
    this.optimize = value;
  }

  isOpaque(): boolean {
    return this.opaque;
  }

  setOpaque(value: boolean): void {
    this.opaque = value;
  }

  isFrozen(): boolean {
    return this.frozen;
  }

  setFrozen(value: boolean): void {
    this.frozen = value;
  }

  /** Interfaces only count for proxies that are made afterwards. */
  addInterface(type: Type): void {
    if (!isType(type)) {
      throw new BeanweaveError('BW_PROXY_CONFIG', 'An interface must be a class, or a token from defineInterface().');
    }
    if (!this.#interfaces.includes(type)) this.#interfaces = [...this.#interfaces, type];
  }

  setInterfaces(...types: (Type | readonly Type[])[]): void {
    this.#interfaces = [];
    for (const type of types.flat()) this.addInterface(type);
  }

  removeInterface(type: Type): boolean {
    const had = this.#interfaces.includes(type);
    this.#interfaces = this.#interfaces.filter((each) => each !== type);
    return had;
  }

  getProxiedInterfaces(): Type[] {
    return [...this.#interfaces];
  }

  isInterfaceProxied(type: Type): boolean {
    return shapeOf({ type: undefined }, 'interface', this.#interfaces).proxyTypes.includes(type);
  }

  /** @internal */
  copySettings(other: ProxySettings): void {
    this.proxyTargetClass = other.proxyTargetClass;
    this.optimize = other.optimize;
    this.opaque = other.opaque;
    this.frozen = other.frozen;
    this.advisorAdapterRegistry = other.advisorAdapterRegistry;
    this.environment = other.environment;
    this.#interfaces = other.#interfaces;
  }

  /** @internal */
  isStillLike(copy: ProxySettings): boolean {
    return (
      this.proxyTargetClass === copy.proxyTargetClass &&
      this.optimize === copy.optimize &&
      this.opaque === copy.opaque &&
      this.frozen === copy.frozen &&
      this.advisorAdapterRegistry === copy.advisorAdapterRegistry &&
      this.#interfaces === copy.#interfaces
    );
  }
}
