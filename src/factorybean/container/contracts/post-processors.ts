// Tells a post-processor by its hooks.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { inheritedMethod } from '../../../aop/types/method.js';
import { sourceOf } from '../../../aop/types/syntax.js';
import { lineageOf, type Class, type Type } from '../../../aop/types/type.js';
import { instanceFieldsOf, type Field } from '../../stand-ins/instance-fields.js';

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

export function isProcessor(bean: unknown): boolean {
  return HOOKS.some((hook) => hasMethod(bean, hook));
}

function holdsHook(field: Field | undefined): boolean {
  if (!field || field.isConditional) return false;
  return !field.isKnown || field.fn !== undefined || typeof field.value === 'function';
}

function mentionsHook(type: Class): boolean {
  return lineageOf(type).some((owner) => sourceOf(owner).includes('postProcess'));
}

/** Whether every object of the class has a hook. */
export function isProcessorClass(type: Type | undefined): boolean {
  if (typeof type !== 'function') return false;
  if (HOOKS.some((hook) => inheritedMethod(type, hook))) return true;
  return mentionsHook(type) && HOOKS.some((hook) => holdsHook(instanceFieldsOf(type).fields.get(hook)));
}

/** Whether the class has code that gives an object a hook, which may never run. */
export function mayGiveHook(type: Type | undefined): boolean {
  if (typeof type !== 'function' || !mentionsHook(type)) return false;
  return HOOKS.some((hook) => instanceFieldsOf(type).assignedLater.has(hook));
}
