import { INTERCEPTOR_INPUTS, ReceiverLookup, type AdviceKind, type Input } from '../advice/step.js';
import type { AnyFunction } from '../types/type.js';
import type { Plan } from './plan.js';
import { alwaysPromises } from './runtime.js';

/** All that decides a chain's source. Chains with equal outlines can run the same code. */
export interface Outline {
  readonly async: boolean;
  readonly canWait: boolean;
  readonly keepsDeadline: boolean;
  /** Its advice reaches the target through a loan. */
  readonly lends: boolean;
  /** It exposes its proxy or borrows its target. */
  readonly entered: boolean;
  /** How many arguments to expect. Undefined where there is no function to call directly. */
  readonly arity: number | undefined;
  /** The function is a method of just that arity, which cannot be called with `new`. */
  readonly isPlainMethod: boolean;
  readonly steps: readonly StepOutline[];
}

export interface StepOutline {
  readonly kind: AdviceKind;
  readonly inputs: readonly (Exclude<Input['from'], 'argument'> | number)[];
  readonly isInterceptor: boolean;
  readonly looksUp: boolean;
  readonly tested: boolean;
  readonly filtered: boolean;
}

const MOST_DIRECT_ARGUMENTS = 8;

function isPlainMethod(fn: AnyFunction): boolean {
  return fn.prototype === undefined && typeof fn.name === 'string' && fn.length <= MOST_DIRECT_ARGUMENTS;
}

export function outlineOf(plan: Plan): Outline {
  return {
    async: alwaysPromises(plan.method),
    canWait: plan.canWait,
    keepsDeadline: plan.keepsDeadline,
    lends: plan.source?.releaseTarget !== undefined && plan.steps.length > 0,
    entered: plan.exposeProxy || plan.source !== undefined,
    arity: plan.fn && Math.min(Math.max(plan.fn.length | 0, 0), MOST_DIRECT_ARGUMENTS),
    isPlainMethod: plan.fn !== undefined && isPlainMethod(plan.fn),
    steps: plan.steps.map(({ kind, inputs, receiver, test, accepts }) => ({
      kind,
      inputs: inputs.map((input) => (input.from === 'argument' ? input.index : input.from)),
      isInterceptor: inputs === INTERCEPTOR_INPUTS,
      looksUp: receiver instanceof ReceiverLookup,
      tested: test !== undefined,
      filtered: accepts !== undefined,
    })),
  };
}
