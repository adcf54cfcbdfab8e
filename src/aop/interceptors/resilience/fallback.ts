import { BeanweaveError } from '../../../errors.js';
import { didYouMean } from '../../../suggest.js';
import { CHECK_TARGET } from '../../advice/abilities.js';
import type { Invocation } from '../../advice/advice.js';
import { declareKind } from '../../advice/kinds.js';
import { Loan, withTarget } from '../../engine/loan.js';
import type { Plan } from '../../engine/plan.js';
import { declareRole } from '../../engine/roles.js';
import { currentDeadline } from '../../lifetime/deadline.js';
import { stateOf } from '../../proxy/state.js';
import { innermostTarget } from '../../shapes/marks.js';
import { inheritedMembers } from '../../shapes/members.js';
import { hasMethod } from '../../shapes/roles.js';
import { isPlainPromise, proxyForTarget } from '../../support/promises.js';
import type { Method } from '../../types/method.js';
import { classOf, isObject, type Type } from '../../types/type.js';
import { environmentOfCall, mayBePutOff, nameOfCall, promiseFrom } from '../calls.js';
import { ConfigurableInterceptor, type Options } from '../configurable.js';
import { isAmong, isClassList } from '../error-classes.js';

/** Gives `use` the object beneath all advice. One that a target source lends is borrowed for that long. */
function withBareTarget(invocation: Invocation, outer: unknown, use: (target: unknown) => unknown): unknown {
  const inner = innermostTarget(outer);
  const source = stateOf(inner)?.targeting.source;
  if (!source) return use(stateOf(inner) ? undefined : inner);
  const { method, proxy } = invocation;
  // A loan reads no more of a plan than this.
  const plan = { source, method, proxy, canWait: mayBePutOff(invocation), warn: environmentOfCall(invocation).warn };
  return withTarget(plan as Plan, (target) =>
    new Loan(plan as Plan, target).run(() => withBareTarget(invocation, target, use)),
  );
}

/**
 * Answers a call that has failed with what another method gives. That gets the call's arguments and then the error.
 *
 * @example
 * factory.addAdvice(new FallbackInterceptor({ method: 'lastKnownRate', fallbackOn: [Unavailable] }));
 */
export class FallbackInterceptor extends ConfigurableInterceptor {
  /** The name of the method that answers. It is required. */
  method: string | undefined;
  /** The object that has the method. Without it, the method is the target's, and runs without advice. */
  bean: object | undefined;
  /** Only errors of these classes are answered. If it is empty, all are. */
  fallbackOn: readonly Type[] = [];

  readonly #warnedOf = new WeakSet<Method>();

  static {
    declareRole(this.prototype, 'observer');
    declareKind(this.prototype, 'fallback');
  }

  constructor(options?: Options<FallbackInterceptor, 'method' | 'bean' | 'fallbackOn'>) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const { method, bean } = this;
    this.demand('method', typeof method === 'string' && method !== '', 'the name of a method');
    this.demand('bean', bean === undefined || isObject(bean), 'an object, such as a reference to a bean');
    this.demand('fallbackOn', isClassList(this.fallbackOn), 'a list of error classes');
    if (bean && !hasMethod(bean, method)) throw this.#unknownMethod(classOf(bean));
  }

  invoke(invocation: Invocation): unknown {
    let result: unknown;
    try {
      // Advice further in may rewrite the list that it is given.
      result = invocation.proceed([...invocation.args]);
    } catch (error) {
      if (mayBePutOff(invocation)) return new Promise((resolve) => resolve(this.#answer(invocation, error)));
      return this.#answerAtOnce(invocation, error);
    }
    return promiseFrom(invocation, result)?.catch((error: unknown) => this.#answer(invocation, error)) ?? result;
  }

  /** @internal */
  [CHECK_TARGET](targetClass: Type, mayHaveMethod: (name: string) => boolean): void {
    this.afterPropertiesSet();
    if (!this.bean && !mayHaveMethod(this.method!)) throw this.#unknownMethod(targetClass);
  }

  #answer(invocation: Invocation, error: unknown): unknown {
    const isAnswered = this.fallbackOn.length === 0 || isAmong(error, this.fallbackOn);
    // Nothing new starts beneath a timeout that has fired.
    if (!isAnswered || currentDeadline()?.reason) throw error;
    const method = this.method!;
    const call = (receiver: unknown): unknown => {
      if (!hasMethod(receiver, method))
        throw this.#unknownMethod(classOf(Object(receiver) as object), { cause: error });
      return receiver[method]!(...invocation.args, error);
    };
    if (this.bean) return call(this.bean);
    return withBareTarget(invocation, invocation.target ?? invocation.proxy, (target) => {
      // A method that returns `this` must not hand out a way round the advice.
      const hideTarget = proxyForTarget(target, invocation.proxy as object);
      const answer = call(target);
      return isPlainPromise(answer) ? answer.then(hideTarget) : hideTarget(answer);
    });
  }

  #answerAtOnce(invocation: Invocation, error: unknown): unknown {
    const answer = this.#answer(invocation, error);
    const { method } = invocation;
    if (!isPlainPromise(answer) || this.#warnedOf.has(method)) return answer;
    this.#warnedOf.add(method);
    const message =
      `'${nameOfCall(invocation)}' is not known to be async, but its fallback '${this.method}' has answered with a promise.\n` +
      `Make the fallback synchronous. If the method returns a promise, declare it async, or say so: ` +
      `static signatures = { ${method.name}: { returns: 'Promise' } }.`;
    environmentOfCall(invocation).warn({ code: 'BW_ASYNC_ADVICE', message });
    return answer;
  }

  #unknownMethod(type: Type, options?: ErrorOptions): BeanweaveError {
    const members = typeof type === 'function' ? [...inheritedMembers(type.prototype as object).keys()] : [];
    const hint = didYouMean(this.method!, members.map(String), "Correct 'method', or give the 'bean' that has it.");
    const message = `The fallback is to call '${this.method}', but '${type.name}' has no such method.${hint}`;
    return new BeanweaveError('BW_UNKNOWN_METHOD', message, options);
  }
}
