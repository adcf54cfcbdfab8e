import { BeanweaveError } from '../../errors.js';
import { roleMember } from '../shapes/roles.js';
import type { Method } from '../types/method.js';
import { isObject, isType, typesOf, type AnyFunction, type Type } from '../types/type.js';
import type { Input, Step } from './step.js';

export const THROWS_HANDLERS = 'afterThrowingByClass';

const ERROR_ONLY: readonly Input[] = [{ from: 'outcome' }];
const WHOLE_CALL: readonly Input[] = [{ from: 'method' }, { from: 'args' }, { from: 'target' }, { from: 'outcome' }];

function takesWholeCall({ length }: AnyFunction): boolean {
  if (length <= 1 || length === 4) return length === 4;
  throw new BeanweaveError(
    'BW_UNKNOWN_ADVICE',
    `Throws advice takes (error) or (method, args, target, error), but this one has ${length} parameters.`,
  );
}

function handlersByClass(listed: unknown): Map<Type, AnyFunction> {
  const pairs = isObject(listed) && Symbol.iterator in listed ? [...(listed as Iterable<unknown>)] : [undefined];
  if (pairs.every((pair) => Array.isArray(pair) && isType(pair[0]) && typeof pair[1] === 'function')) {
    return new Map(pairs as [Type, AnyFunction][]);
  }
  throw new BeanweaveError('BW_UNKNOWN_ADVICE', 'afterThrowingByClass must be a Map from error classes to functions.');
}

/** Hands an error to the handler of its nearest class. */
class ThrowsDispatcher {
  constructor(
    private readonly advice: object,
    private readonly handlers: ReadonlyMap<Type, AnyFunction>,
    private readonly fallback: AnyFunction | undefined,
  ) {
    for (const handler of fallback ? [fallback, ...handlers.values()] : handlers.values()) takesWholeCall(handler);
  }

  afterThrowing(method: Method, args: unknown[], target: unknown, error: unknown): unknown {
    const nearest = isObject(error) ? typesOf(error).find((type) => this.handlers.has(type)) : undefined;
    const handler = nearest ? this.handlers.get(nearest) : this.fallback;
    return handler?.apply(this.advice, takesWholeCall(handler) ? [method, args, target, error] : [error]);
  }
}

/** Undefined if the object is not throws advice. */
export function throwsStep(advice: object): Step | undefined {
  const member = roleMember(advice, 'afterThrowing');
  const general = typeof member === 'function' ? (member as AnyFunction) : undefined;
  const byClass = roleMember(advice, THROWS_HANDLERS);
  const step = { kind: 'afterThrowing', name: 'afterThrowing' } as const;
  if (byClass !== undefined) {
    return { ...step, receiver: new ThrowsDispatcher(advice, handlersByClass(byClass), general), inputs: WHOLE_CALL };
  }
  return general && { ...step, receiver: advice, inputs: takesWholeCall(general) ? WHOLE_CALL : ERROR_ONLY };
}
