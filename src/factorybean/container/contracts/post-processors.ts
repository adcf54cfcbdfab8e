// Tells a post-processor by its hooks.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { inheritedMethod } from '../../../aop/types/method.js';
import { lineageOf, type Class, type Type } from '../../../aop/types/type.js';

/** Sees each bean that is made after it. Returning nothing leaves the bean as it is. */
export interface BeanPostProcessor {
  /** What it returns becomes the bean, in place of one that is constructed, filled and started. */
  postProcessBeforeInstantiation?(beanClass: Class, name: string): unknown;
  postProcessBeforeInitialization?(bean: unknown, name: string): unknown;
  postProcessAfterInitialization?(bean: unknown, name: string): unknown;
}

export const BEFORE_INSTANTIATION = 'postProcessBeforeInstantiation';
export const BEFORE_INITIALIZATION = 'postProcessBeforeInitialization';
export const AFTER_INITIALIZATION = 'postProcessAfterInitialization';

const HOOKS = [BEFORE_INSTANTIATION, BEFORE_INITIALIZATION, AFTER_INITIALIZATION];

const HOOK_AS_FIELD = /\bpostProcess(BeforeInstantiation|(Before|After)Initialization)\s*=[^=]/;

export function isProcessor(bean: unknown): boolean {
  return HOOKS.some((hook) => hasMethod(bean, hook));
}

export function isProcessorClass(type: Type | undefined): boolean {
  if (typeof type !== 'function') return false;
  const hasField = (owner: Class): boolean => HOOK_AS_FIELD.test(Function.prototype.toString.call(owner));
  return HOOKS.some((hook) => inheritedMethod(type, hook)) || lineageOf(type).some(hasField);
}
