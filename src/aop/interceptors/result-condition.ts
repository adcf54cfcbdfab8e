import { messageOf } from '../../errors.js';
import { parseExpression, type CallEvaluator, type CallScope } from '../../expressions/index.js';
import type { Invocation } from '../advice/advice.js';
import type { Method } from '../types/method.js';
import { evaluatorFor } from './call-expressions.js';
import { environmentOfCall, nameOfCall } from './calls.js';

/** A setting such as `failWhen`, which says that a result is as bad as an error. */
export class ResultCondition {
  /** Throws for a name that the scope does not have. */
  readonly bind: (scope: CallScope) => CallEvaluator<boolean>;
  readonly #evaluate: (invocation: Invocation, result: unknown) => boolean;
  readonly #warnedOf = new WeakSet<Method>();

  constructor(
    private readonly property: string,
    readonly text: string,
  ) {
    const expression = parseExpression(text);
    this.bind = (scope) => expression.conditionForCall({ ...scope, hasResult: true });
    this.#evaluate = evaluatorFor(this.bind);
  }

  /** `known` itself while the text is the same, since a program may assign the setting at any time. */
  static of(property: string, text: string | undefined, known?: ResultCondition): ResultCondition | undefined {
    if (text === known?.text) return known;
    return text === undefined ? undefined : new ResultCondition(property, text);
  }

  /** The call has had its effect, so a condition that fails does not take the result from the caller. */
  holds(invocation: Invocation, result: unknown): boolean {
    try {
      return this.#evaluate(invocation, result);
    } catch (cause) {
      if (this.#warnedOf.has(invocation.method)) return false;
      this.#warnedOf.add(invocation.method);
      const message = `'${this.property}' failed on a result of '${nameOfCall(invocation)}', which counts as a success: ${messageOf(cause)}`;
      environmentOfCall(invocation).warn({ code: 'BW_ADVICE_REJECTED', message, cause });
      return false;
    }
  }
}
