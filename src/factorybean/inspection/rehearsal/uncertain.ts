// What a rehearsal puts in a proxy where only running a user's code would tell what happens.
import type { Invocation, MethodInterceptor } from '../../../aop/advice/advice.js';
import { declareKind } from '../../../aop/advice/kinds.js';
import { SitePointcut } from '../../../aop/pointcuts/pointcut.js';
import type { Verdict } from '../../../aop/types/site.js';

export class UncertainAdvice implements MethodInterceptor {
  static {
    // It may well be ready-made advice, so only the real start can judge its place.
    declareKind(this.prototype, 'bystander');
  }

  invoke(invocation: Invocation): unknown {
    return invocation.proceed();
  }
}

export class UncertainPointcut extends SitePointcut {
  override verdictAt(): Verdict {
    return true;
  }

  override explainAt(): string {
    return 'a custom pointcut';
  }
}
