// Counts the calls that go through advice which has a destroy step, so that a reload can destroy it after the last.
import type { Invocation, MethodInterceptor } from '../../aop/advice/advice.js';
import { INTERCEPTOR_INPUTS, type Step } from '../../aop/advice/step.js';
import { declareRole } from '../../aop/engine/roles.js';
import { Hold } from '../../aop/lifetime/hold.js';
import { mayLast } from '../../aop/lifetime/lasting-results.js';
import { ignore } from '../../aop/support/promises.js';
import type { Container, Located } from '../container/contracts/container.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { ADVISING_KINDS, referencesOf } from '../definitions/references.js';

export class AdviceInUse implements MethodInterceptor {
  /** Set once the advice has been replaced. */
  onIdle: (() => void) | undefined;
  readonly #hold = new Hold(() => this.onIdle?.(), ignore);
  readonly step: Step = { kind: 'around', receiver: this, name: 'invoke', inputs: INTERCEPTOR_INPUTS };

  get isIdle(): boolean {
    return this.#hold.isIdle;
  }

  invoke(invocation: Invocation): unknown {
    this.#hold.enter();
    try {
      const result = invocation.proceed();
      return mayLast(result) ? this.#holdFor(result, invocation.method.async, invocation.proxy as object) : result;
    } finally {
      this.#hold.leave();
    }
  }

  #holdFor(result: unknown, isPromised: boolean, proxy: object): unknown {
    // Nobody is going to finish a generator or a stream that comes after the call has failed, as by a timeout.
    let hasFailed = false;
    const failed = (): void => void (hasFailed = true);
    return this.#hold.during(() => result, { isPromised, proxies: [proxy], failed, follows: () => !hasFailed });
  }
}

declareRole(AdviceInUse.prototype, 'counter');

const counts = new WeakMap<BeanDefinition, AdviceInUse>();

/** The beans that a reload has brought, which another may therefore take away. */
export const broughtByReload = new WeakSet<BeanDefinition>();

/** Undefined if no call has ever been planned through it. */
export function useOf(definition: BeanDefinition): AdviceInUse | undefined {
  return counts.get(definition);
}

/** The advice bean and those that may go with it, as far as they have destroy steps. Dependencies come first. */
function destroyableWith({ container, definition }: Located): BeanDefinition[] {
  const { registry } = container;
  const parts = referencesOf(definition, registry).flatMap(({ name, kind }) =>
    ADVISING_KINDS.includes(kind) ? registry.own(name) : [],
  );
  const mayGo = (each: BeanDefinition): boolean =>
    each === definition || parts.includes(each) || broughtByReload.has(each);
  return [...container.dependenciesOf(definition)]
    .filter((each) => mayGo(each) && container.hasDestroySteps(each))
    .reverse();
}

/** One step for each bean that a call through these advice beans must keep alive. Most chains need none. */
export function countingSteps(container: Pick<Container, 'locate'>, names: readonly string[]): Step[] {
  const beans = new Set(names.flatMap((name) => container.locate(name) ?? []).flatMap(destroyableWith));
  return Array.from(beans, (definition) => {
    if (!counts.has(definition)) counts.set(definition, new AdviceInUse());
    return counts.get(definition)!.step;
  });
}
