import { BeanweaveError } from '../../errors.js';
import { callSites } from '../support/call-sites.js';
import type { Verdict } from '../types/site.js';
import { isType, type Class } from '../types/type.js';
import { SitePointcut } from './pointcut.js';

/**
 * Matches calls made beneath a method of a class. It reads the stack on each call, so it is slow, knows the class by
 * its `name`, and sees callers that `await` but not those that only passed a callback.
 */
export class ControlFlowPointcut extends SitePointcut {
  constructor(
    private readonly clazz: Class,
    private readonly methodName?: string,
  ) {
    super();
    if (!isType(clazz) || clazz.name === '') {
      throw new BeanweaveError('BW_INVALID_ARGUMENT', 'ControlFlowPointcut needs a class that has a name.');
    }
  }

  /** @internal */
  override verdictAt(): Verdict {
    return () =>
      callSites(callSites, Infinity).some(
        (frame) =>
          frame.getTypeName() === this.clazz.name &&
          (this.methodName === undefined || frame.getFunctionName() === this.methodName),
      );
  }

  /** @internal */
  override explainAt(): string {
    return `calls beneath ${this.clazz.name}.${this.methodName ?? '*'}`;
  }
}
