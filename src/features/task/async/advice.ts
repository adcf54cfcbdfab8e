import {
  ACTS_ONCE,
  Advisor,
  CallLocal,
  innermostTarget,
  isAopProxy,
  classOfCall,
  DETAIL_AT,
  environmentOfCall,
  exposedProxy,
  HIGHEST_PRECEDENCE,
  nameOfCall,
  withCurrentProxy,
  type Invocation,
  type MethodInterceptor,
  type Site,
  type Type,
} from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { BuiltInContext, START, type Task } from '../../../seam/index.js';
import { EXECUTOR, usualExecutor } from '../lookup/named-beans.js';
import type { TaskPool } from '../pools/pools.js';
import { runInBackground } from './background-call.js';
import { asyncOptionsOf } from './decorator.js';

/** The call that has been handed over, while it is on its way to a further proxy that has this advice too. */
const handedOver = new CallLocal<Invocation>();

function isHandedOver({ method, target }: Invocation): boolean {
  const outer = handedOver.get();
  return outer?.method.name === method.name && innermostTarget(outer.target) === innermostTarget(target);
}

function goOn(invocation: Invocation): unknown {
  return handedOver.run(isAopProxy(invocation.target) ? invocation : undefined, () => invocation.proceed());
}

/** Hands the rest of a call over, to run after its caller has gone on. */
export class AsyncExecutionInterceptor implements MethodInterceptor {
  readonly [ACTS_ONCE] = true;
  /** For the methods that name none. */
  executor: string | undefined;
  #usual: { readonly name: string | undefined } | undefined;
  readonly #executors = new Map<string, TaskPool | undefined>();

  // eslint-disable-next-line require-yield
  *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { executor } = this;
    if (executor !== undefined && context.container.locate(executor))
      context.at(context.placeOf('executor'), () => EXECUTOR.check(context.container, executor));
  }

  invoke(invocation: Invocation): unknown {
    if (isHandedOver(invocation)) return goOn(invocation);
    const { container } = BuiltInContext.of(this);
    const { shutdown = container.shutdown } = environmentOfCall(invocation);
    const name = nameOfCall(invocation);
    if (container.isClosed || shutdown.grace.over.reason) {
      const message = `The Async() call to '${name}' did not run, because its context has been closed.`;
      return Promise.reject(new BeanweaveError('BW_CONTEXT_CLOSED', message));
    }
    const executor = this.#executorNamed(this.#executorFor(classOfCall(invocation), invocation.method.name));
    const proxy = exposedProxy();
    const proceed = (): unknown => goOn(invocation);
    const work = proxy && proxy === invocation.proxy ? () => withCurrentProxy(proxy, proceed) : proceed;
    return runInBackground({ name, executor, shutdown, work });
  }

  [DETAIL_AT]({ targetClass, method }: Site): string {
    const executor = this.#executorFor(targetClass, method.name);
    return `runs after its caller goes on, ${executor === undefined ? 'with no bound' : `on the executor '${executor}'`}`;
  }

  #executorFor(type: Type, method: string): string | undefined {
    const named = asyncOptionsOf(type, method)?.executor ?? this.executor;
    return named ?? (this.#usual ??= { name: usualExecutor(BuiltInContext.of(this).container) }).name;
  }

  #executorNamed(name: string | undefined): TaskPool | undefined {
    if (name === undefined) return undefined;
    const { container } = BuiltInContext.of(this);
    if (!this.#executors.has(name)) this.#executors.set(name, container.now(EXECUTOR.bean(container, name)));
    return this.#executors.get(name);
  }
}

/** Applies the interceptor to the methods that are decorated with `Async`. */
export class AsyncAnnotationAdvisor extends Advisor {
  /** Outermost, so that a method's transaction, retries and timeout go into the background with it. */
  override order = HIGHEST_PRECEDENCE;

  /** It throws if the method names an executor that there is not. */
  verdictAt({ targetClass, method }: Site): boolean {
    const options = asyncOptionsOf(targetClass, method.name);
    if (options?.executor !== undefined) EXECUTOR.check(BuiltInContext.of(this).container, options.executor);
    return options !== undefined;
  }

  explainAt(site: Site): string {
    return this.verdictAt(site) ? 'its Async decorator' : 'having no Async decorator';
  }
}
