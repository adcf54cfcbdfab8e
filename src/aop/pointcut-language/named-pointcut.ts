import { defineAnnotation } from '../types/annotations.js';

export interface NamedPointcut {
  readonly expression: string;
  /** Stands in for the method's parameter names, which a minifier changes. */
  readonly argNames?: readonly string[];
}

/** Marks a method as a named pointcut, which expressions refer to as `name()` or `Class.name()`. */
export const NAMED_POINTCUT = defineAnnotation<NamedPointcut>('beanweave.Pointcut');
