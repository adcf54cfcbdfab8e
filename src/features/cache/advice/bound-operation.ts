import { BeanweaveError } from '../../../errors.js';
import { parseExpression, type Call, type CallEvaluator, type CallScope } from '../../../expressions/index.js';
import type { Region } from '../core/region.js';
import type { Operation } from '../operations/operation.js';
import { ArgumentList } from '../values/keys.js';

const defaultKey: CallEvaluator = ({ args }) => (args.length === 1 ? args[0] : new ArgumentList(args));

function refuseResult(): never {
  throw new Error('There is no result yet.');
}

/** An operation of one method, with its caches found and its expressions bound. Binding throws for an unknown name. */
export class BoundOperation {
  /** The value that the key is made from. */
  readonly keyOf: CallEvaluator;
  readonly applies: CallEvaluator<boolean> | undefined;
  /** Its `unless`. */
  readonly vetoes: CallEvaluator<boolean> | undefined;
  readonly keyNeedsResult: boolean;
  readonly needsResult: boolean;
  readonly #appliesWithoutResult: CallEvaluator<boolean> | undefined;

  constructor(
    readonly operation: Operation,
    readonly regions: readonly Region[],
    readonly origin: string,
    methodScope: CallScope,
  ) {
    const { kind, key, beforeInvocation } = operation;
    const [keyText, condition, unless] = [key, operation.condition, operation.unless].map((text) =>
      typeof text === 'string' ? parseExpression(text) : undefined,
    );
    const hasResult = kind !== 'cacheable' && !beforeInvocation;
    const extras = { caches: () => regions.map(({ name }) => ({ name })) };
    const scope = { ...methodScope, extras, hasResult };
    const given: CallEvaluator | undefined =
      typeof key === 'function' ? ({ args }) => key(...(args as never[])) : keyText?.forCall(scope);
    this.keyOf = given ? (call, result) => given(call, result) ?? this.#refuseEmptyKey(call) : defaultKey;
    this.applies = condition?.conditionForCall(scope);
    this.vetoes = unless?.conditionForCall({ ...scope, hasResult: true });
    const usesResult = (expression: typeof keyText): boolean => hasResult && !!expression?.variables.includes('result');
    this.keyNeedsResult = usesResult(keyText);
    this.needsResult = [keyText, condition, unless].some(usesResult);
    this.#appliesWithoutResult = usesResult(condition)
      ? condition!.conditionForCall({ ...methodScope, extras: { ...extras, result: refuseResult } })
      : this.applies;
  }

  /** False only where the condition is known to be false, whatever the result is. */
  mayApply(call: Call): boolean {
    try {
      return this.#appliesWithoutResult?.(call) ?? true;
    } catch {
      return true;
    }
  }

  #refuseEmptyKey({ method }: Call): never {
    const { key } = this.operation;
    const what = typeof key === 'string' ? `The key ${key}` : 'The key function';
    const message = `${what} of '${method.name}' gave null or undefined.\nLeave such calls out with a 'condition'.`;
    throw new BeanweaveError('BW_CACHE_KEY', message);
  }
}
