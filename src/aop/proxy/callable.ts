// The proxy of a function, or of a class whose static methods are the service.
import { CALL } from '../engine/plan.js';
import type { Shape } from '../shapes/shape.js';
import { MAY_BE_FUNCTION, type TargetSource } from '../targets/target-source.js';
import { isDeclaredAsync } from '../types/method.js';
import type { AnyFunction } from '../types/type.js';
import { lateEntry } from './entries.js';
import { withTarget } from './fields.js';
import { stateOf } from './state.js';

/** `model` is the target, or one like it, if there is any yet. */
export function isCallable(shape: Shape, model: object | undefined, source: TargetSource | undefined): boolean {
  if (shape.kind !== 'class') return false;
  if (model) return typeof model === 'function';
  const isFunctionClass = shape.targetPrototype === Function.prototype || shape.targetPrototype instanceof Function;
  return isFunctionClass || (source !== undefined && Reflect.get(source, MAY_BE_FUNCTION) === true);
}

/** What is expected of a function that is yet to be fetched. */
function unseenFunction({ targetPrototype }: Shape): AnyFunction {
  return isDeclaredAsync((targetPrototype ?? undefined) as AnyFunction | undefined) ? async () => {} : () => {};
}

export function callableProxy(prototype: object, shape: Shape, model: AnyFunction | undefined): object {
  const expected = model ?? unseenFunction(shape);
  function call(...args: unknown[]): unknown {
    const state = stateOf(proxy)!;
    if (!new.target) return lateEntry(state, CALL, (state.targeting.target ?? expected) as AnyFunction)(...args);
    const subclass = new.target === call ? undefined : new.target;
    return withTarget(state, 'new', (fields): unknown => {
      const target = fields as unknown as AnyFunction;
      return Reflect.construct(target, args, subclass ?? target);
    });
  }
  call.prototype = expected.prototype as unknown;
  // A bound function can be constructed, yet has no fixed `prototype` to get in the way of the target's.
  const proxy = call.bind(undefined);
  // These two would hide the target's.
  for (const key of ['name', 'length']) Reflect.deleteProperty(proxy, key);
  return Object.setPrototypeOf(proxy, prototype) as object;
}
