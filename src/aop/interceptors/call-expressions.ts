// Binds the keys and conditions of advice to a method's parameters, and to the beans and types of its container.
import type { CallEvaluator, CallScope } from '../../expressions/index.js';
import type { Invocation } from '../advice/advice.js';
import { counterpartOf } from '../pointcut-language/java-names.js';
import type { ProxyEnvironment } from '../proxy/environment.js';
import { isDescribed } from '../types/descriptions.js';
import type { Method } from '../types/method.js';
import { parametersOf } from '../types/parameters.js';
import { environmentOfCall } from './calls.js';

function parametersOfMethod({ signature, implementation }: Method): CallScope['parameters'] {
  return isDescribed(signature) ? signature.parameters : implementation && parametersOf(implementation);
}

/**
 * What an expression about a call may name. With no method, binding it checks all but the names of parameters.
 *
 *     const keyOf = parseExpression('#isbn').forCall(callScope(site.method, environmentFor(container, definition)));
 *     const isBad = parseExpression(text).conditionForCall({ ...callScope(method, environment), hasResult: true });
 */
export function callScope(
  method: Method | undefined,
  { names, beans }: Pick<ProxyEnvironment, 'names' | 'beans'>,
): CallScope {
  return {
    parameters: method && parametersOfMethod(method),
    findBean: (name) => beans?.find(name),
    findType: (name) => names.find(name) ?? counterpartOf(name),
  };
}

/** For advice that only meets its methods when they are called: `bind` runs at the first call of each. */
export function evaluatorFor<Result>(
  bind: (scope: CallScope) => CallEvaluator<Result>,
): (invocation: Invocation, result?: unknown) => Result {
  const evaluators = new WeakMap<Method, CallEvaluator<Result>>();
  return (invocation, result) => {
    const { method } = invocation;
    let evaluate = evaluators.get(method);
    if (!evaluate) evaluators.set(method, (evaluate = bind(callScope(method, environmentOfCall(invocation)))));
    return evaluate(invocation, result);
  };
}
