// What ready-made advice asks of the call in hand.
import type { Invocation } from '../advice/advice.js';
import { canWait } from '../engine/runtime.js';
import { simpleName } from '../pointcut-language/syntax.js';
import type { Shutdown } from '../lifetime/shutdown.js';
import { STANDALONE, type ProxyEnvironment } from '../proxy/environment.js';
import { stateOf } from '../proxy/state.js';
import { isThenable, promiseOf } from '../support/promises.js';
import { existingTargetOf } from '../targets/target-source.js';
import { classOf, isObject, type Type } from '../types/type.js';

/** A target that is borrowed further in is not there to ask. */
export function classOfCall({ method, target, proxy }: Invocation): Type {
  const source = stateOf(proxy)?.targeting.source;
  const known = isObject(target) ? target : existingTargetOf(source);
  return known ? classOf(known) : (source?.getTargetClass?.() ?? method.declaringClass);
}

/** Such as `shop.Orders`. A context's name for the class comes first, since a minifier does not change that. */
export function classNameOfCall(invocation: Invocation): string {
  const type = classOfCall(invocation);
  return stateOf(invocation.proxy)?.advised.environment.names.nameOf(type) ?? type.name;
}

/** Such as `Orders.place`. */
export function nameOfCall(invocation: Invocation): string {
  return `${simpleName(classNameOfCall(invocation))}.${invocation.method.name}`;
}

export function environmentOfCall({ proxy }: Invocation): ProxyEnvironment {
  return stateOf(proxy)?.advised.environment ?? STANDALONE;
}

/** The closing of the context that the proxy belongs to. */
export function shutdownOf(invocation: Invocation): Shutdown | undefined {
  return environmentOfCall(invocation).shutdown;
}

/** Whether the caller is known to expect a promise before the target has run. */
export function mayBePutOff({ method, proxy }: Invocation): boolean {
  return canWait(method, proxy);
}

function isOrdinaryPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.then === Promise.prototype.then && value.constructor === Promise;
}

/** The call's result as a native promise, if it counts as one. */
export function promiseFrom(invocation: Invocation, result: unknown): Promise<unknown> | undefined {
  // Where any thenable counts, one with the native then() can be used as it is, which spares a call into Node.
  if (invocation.method.async && isOrdinaryPromise(result)) return result;
  return isThenable(result) ? promiseOf(result, mayBePutOff(invocation)) : undefined;
}

/** Proceeds, and reports the outcome: at once, or when the call's promise settles. */
export function proceedThen(invocation: Invocation, settled: (outcome: unknown, failed: boolean) => void): unknown {
  const returned = (value: unknown): unknown => {
    settled(value, false);
    return value;
  };
  const threw = (error: unknown): never => {
    settled(error, true);
    throw error;
  };
  let result: unknown;
  try {
    result = invocation.proceed();
  } catch (error) {
    threw(error);
  }
  return promiseFrom(invocation, result)?.then(returned, threw) ?? returned(result);
}
