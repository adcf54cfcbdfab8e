import { BeanweaveError } from '../../errors.js';
import type { Invocation, MethodInterceptor } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { DefaultPointcutAdvisor } from '../advisors/advisor.js';
import { CallLocal } from '../lifetime/call-local.js';
import { HIGHEST_PRECEDENCE } from '../shapes/roles.js';

const current = new CallLocal<Invocation>();

/** Makes the invocation available to all code beneath it. Chains without it pay nothing. */
export class ExposeInvocationInterceptor implements MethodInterceptor {
  /** An instance to share. */
  static readonly INSTANCE = new ExposeInvocationInterceptor();
  /** An advisor that applies that instance to every method. */
  static readonly ADVISOR = new DefaultPointcutAdvisor(this.INSTANCE);

  static {
    declareKind(this.prototype, 'bystander');
  }

  /** The innermost exposed call in progress. It holds across `await`. */
  static currentInvocation(): Invocation {
    const invocation = current.get();
    if (invocation) return invocation;
    throw new BeanweaveError(
      'BW_NOT_EXPOSED',
      'There is no current invocation.\nPut an ExposeInvocationInterceptor in the chain: in interceptorNames, or as the advice of an <aop:advisor>.',
    );
  }

  /** So low that this advice is outside all other. */
  order = HIGHEST_PRECEDENCE + 1;

  invoke(invocation: Invocation): unknown {
    return current.run(invocation, () => invocation.proceed());
  }
}
