// Destroys replaced advice, each bean after the last call that goes through it.
import { outsideCall } from '../aop/lifetime/call-local.js';
import { ignore } from '../aop/support/promises.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import type { Diagnostics } from '../factorybean/container/contracts/diagnostics.js';
import type { BeanStore } from '../factorybean/container/flow/bean-store.js';
import { dispose, type Disposal } from '../factorybean/container/flow/disposal.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import type { BeanDefinition } from '../factorybean/definitions/definition.js';
import { useOf } from '../factorybean/advisors/advice-in-use.js';

let retirements = 0;

/**
 * Takes the beans out of the store. Until its turn, each stays among the store's destroy steps, so that closing the
 * context does not leave it out. Returns the way to begin, which settles when those that are idle have been destroyed.
 */
export function retire(
  retired: readonly BeanDefinition[],
  store: BeanStore,
  diagnostics: Diagnostics,
): () => Promise<void> {
  const keys = new Map(retired.map((definition) => [definition, `${definition.name}\0${retirements++}`]));
  store.setAside(new Map(Array.from(keys, ([{ name }, key]) => [name, key])));
  let last = Promise.resolve();
  const destroy = (definitions: readonly BeanDefinition[]): Promise<void> => {
    const steps = (): Disposal[] => store.takeDisposals(definitions.map((each) => keys.get(each)!));
    last = outsideCall(() =>
      last.then(() => dispose(steps(), diagnostics.redact)).catch(diagnostics.warnOfDestruction),
    );
    return last;
  };
  return () => {
    const idle: BeanDefinition[] = [];
    for (const definition of retired) {
      const use = useOf(definition);
      if (!use || use.isIdle) idle.push(definition);
      else use.onIdle = () => void destroy([definition]).catch(ignore);
    }
    return destroy(idle);
  };
}

/** For the built-ins that have to know at once, which a destroy step would only tell after their last call. */
export function tellOfRetirement(container: Container, definitions: Iterable<BeanDefinition>, wasInUse: boolean): void {
  for (const definition of definitions) {
    const tell = builtInOf(definition)?.retire;
    const bean = tell && container.kept(definition);
    if (bean) tell(bean as never, wasInUse);
  }
}
