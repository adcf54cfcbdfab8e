// A FactoryBean stands in the container for the object that it makes.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { inheritedMethod } from '../../../aop/types/method.js';
import type { Type } from '../../../aop/types/type.js';
import type { Stage } from './stage.js';

/** A bean that stands for the object that it makes. `getBean(name)` gives that object, and `&name` the factory. */
export interface FactoryBean<T = unknown> {
  getObject(): T | Promise<T>;
  /** Undefined if it is not known before the object is made. */
  getObjectType(): Type | null | undefined;
  /** Without it, the object is made once. */
  isSingleton?(): boolean;
}

export const FACTORY_BEAN_METHODS = ['getObject', 'getObjectType'] as const;
const [GET_OBJECT, GET_OBJECT_TYPE] = FACTORY_BEAN_METHODS;

export function isFactoryBean(bean: unknown): bean is FactoryBean {
  return hasMethod(bean, GET_OBJECT) && hasMethod(bean, GET_OBJECT_TYPE);
}

export function isFactoryClass(type: Type | undefined): boolean {
  return typeof type === 'function' && FACTORY_BEAN_METHODS.every((name) => inheritedMethod(type, name));
}

export function sharesProduct(stage: Stage, source: FactoryBean): boolean {
  return !hasMethod(source, 'isSingleton') || stage.call(source, 'isSingleton', []) !== false;
}
