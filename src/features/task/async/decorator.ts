import { defineAnnotation, findAnnotation, supertypesOf, type Decorator, type Type } from '../../../aop/index.js';
import { checkOptions, isName, onlyOn } from '../../../seam/index.js';

/** The options of `Async`. */
export interface AsyncOptions {
  /** The name of the executor's bean, where it is not the usual one. */
  readonly executor?: string;
}

/** @internal */
export const ASYNC = defineAnnotation<AsyncOptions>('org.springframework.scheduling.annotation.Async');

/**
 * Runs a method, or every method of a class, after its caller has gone on, and outside the caller's transaction, scope
 * and deadline. The call gives a promise that need not be awaited. `taskAnnotationDriven` turns it on.
 *
 * @example
 * class Mailer {
 *   \@Async('mailExecutor')
 *   async confirm(order: Order) {}
 * }
 */
export function Async(executorOrOptions: string | AsyncOptions = {}): Decorator {
  const options = typeof executorOrOptions === 'string' ? { executor: executorOrOptions } : executorOrOptions;
  checkOptions('Async', options, { executor: isName }, '');
  return onlyOn(['class', 'method', 'field'], 'Async', ASYNC({ ...options }));
}

function nearestOn(type: Type, member: string | undefined): AsyncOptions | undefined {
  return supertypesOf(type)
    .map((each) => findAnnotation(ASYNC, each, member))
    .find((options) => options !== undefined);
}

/** The nearest decorator on the method, or on one that it overrides, or else on the class. @internal */
export function asyncOptionsOf(type: Type, method: string): AsyncOptions | undefined {
  return method in Object.prototype ? undefined : (nearestOn(type, method) ?? nearestOn(type, undefined));
}
