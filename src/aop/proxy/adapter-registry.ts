import { BeanweaveError } from '../../errors.js';
import { emitWarning } from '../../problems.js';
import type { Invocation, MethodInterceptor } from '../advice/advice.js';
import { CALL_INPUTS, INTERCEPTOR_INPUTS, type Input, type Step } from '../advice/step.js';
import { THROWS_HANDLERS, throwsStep } from '../advice/throws-advice.js';
import { DefaultPointcutAdvisor, type Advisor } from '../advisors/advisor.js';
import { asAdvisor, isAdvisor, type AnyAdvisor } from '../advisors/spring-advisor.js';
import { link } from '../engine/links.js';
import type { Plan } from '../engine/plan.js';
import { hasMethod } from '../shapes/roles.js';
import { classOf, isObject } from '../types/type.js';

/** Teaches a registry a new kind of advice. */
export interface AdvisorAdapter {
  supportsAdvice(advice: object): boolean;
  getInterceptor(advisor: Advisor): MethodInterceptor;
}

/** The members that make an object advice. All are methods, except for the map of throws handlers. */
export const ADVICE_MEMBERS = ['invoke', 'before', 'afterReturning', 'afterThrowing', THROWS_HANDLERS];

export function hasAdviceMember(object: object): boolean {
  return THROWS_HANDLERS in object || ADVICE_MEMBERS.some((name) => hasMethod(object, name));
}

const VALUE_AND_CALL: readonly Input[] = [{ from: 'outcome' }, ...CALL_INPUTS];

function interceptorStep(receiver: object): Step {
  return { kind: 'around', receiver, name: 'invoke', inputs: INTERCEPTOR_INPUTS };
}

function adaptedStep(adapter: AdvisorAdapter, advisor: Advisor): Step {
  const interceptor = adapter.getInterceptor(advisor);
  if (hasMethod(interceptor, 'invoke')) return interceptorStep(interceptor);
  throw new BeanweaveError('BW_UNKNOWN_ADVICE', "An adapter's getInterceptor() must return an object with invoke().");
}

/** One step for each built-in kind that the object is, from the outside in. */
export function builtInSteps(receiver: object): Step[] {
  const steps: Step[] = [];
  if (hasMethod(receiver, 'invoke')) steps.push(interceptorStep(receiver));
  if (hasMethod(receiver, 'before')) steps.push({ kind: 'before', receiver, name: 'before', inputs: CALL_INPUTS });
  if (hasMethod(receiver, 'afterReturning')) {
    steps.push({ kind: 'afterReturning', receiver, name: 'afterReturning', inputs: VALUE_AND_CALL });
  }
  const throwing = throwsStep(receiver);
  return throwing ? [...steps, throwing] : steps;
}

function asInterceptor(step: Step): MethodInterceptor {
  if (step.kind === 'around') return step.receiver as MethodInterceptor;
  return {
    invoke(invocation: Invocation): unknown {
      const { method, args, target, proxy } = invocation;
      // A single step reads no more of a plan than this.
      const plan = { method, proxy, canWait: method.async, warn: emitWarning } as Plan;
      return link(step, () => invocation.proceed())({ plan, target, promise: undefined }, args);
    },
  };
}

export const ADVICE_SHAPES = 'Advice has one of the methods invoke, before, afterReturning and afterThrowing.';

function unknownAdvice(value: unknown): BeanweaveError {
  const what =
    typeof value === 'function'
      ? `The function or class '${value.name}'`
      : isObject(value)
        ? `An object of class '${classOf(value).name}'`
        : `A value of type ${typeof value}`;
  return new BeanweaveError('BW_UNKNOWN_ADVICE', `${what} is neither advice nor an advisor.\n${ADVICE_SHAPES}`);
}

/** Knows the kinds of advice. Register an `AdvisorAdapter` with it to add a kind of your own. */
export class DefaultAdvisorAdapterRegistry {
  readonly #adapters: AdvisorAdapter[] = [];

  registerAdvisorAdapter(adapter: AdvisorAdapter): void {
    if (!hasMethod(adapter, 'supportsAdvice') || !hasMethod(adapter, 'getInterceptor')) {
      throw new BeanweaveError('BW_INVALID_ARGUMENT', 'An adapter needs supportsAdvice() and getInterceptor().');
    }
    this.#adapters.push(adapter);
  }

  /** An advisor as it is, or advice in an advisor that matches every method. */
  wrap(advice: object): Advisor {
    if (isAdvisor(advice)) return asAdvisor(advice);
    this.verify(advice);
    return new DefaultPointcutAdvisor(advice);
  }

  /** One interceptor for each kind that the advisor's advice is, from the outside in. */
  getInterceptors(given: AnyAdvisor): MethodInterceptor[] {
    const advisor = isAdvisor(given) ? asAdvisor(given) : given;
    this.verify(advisor.advice);
    return this.stepsOf(advisor).map(asInterceptor);
  }

  /** @internal */
  get hasAdapters(): boolean {
    return this.#adapters.length > 0;
  }

  /** @internal */
  supports(advice: unknown): boolean {
    if (!isObject(advice)) return false;
    return builtInSteps(advice).length > 0 || this.#adapters.some((adapter) => adapter.supportsAdvice(advice));
  }

  /** @internal */
  verify(advice: unknown): void {
    if (!this.supports(advice)) throw unknownAdvice(advice);
  }

  /** @internal */
  stepsOf(advisor: Advisor): Step[] {
    const advice = advisor.advice!;
    const adapted = this.#adapters.filter((adapter) => adapter.supportsAdvice(advice));
    return [...builtInSteps(advice), ...adapted.map((adapter) => adaptedStep(adapter, advisor))];
  }
}

let shared = new DefaultAdvisorAdapterRegistry();

/** Holds the registry that proxies use unless they are given another. */
export const GlobalAdvisorAdapterRegistry = {
  getInstance: (): DefaultAdvisorAdapterRegistry => shared,
  /** Forgets the adapters registered, for proxies configured from now on. */
  reset(): void {
    shared = new DefaultAdvisorAdapterRegistry();
  },
};
