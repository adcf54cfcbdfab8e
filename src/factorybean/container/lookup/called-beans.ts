// A Bean() method may call another in some branch. If that one's bean has to be waited for, it must be ready by then.
// The branch may never run, so this only orders the start: it makes no further bean, and can close no cycle.
import { isDeclaredAsync, inheritedMethod } from '../../../aop/types/method.js';
import { NOTHING, type BeanDefinition } from '../../definitions/definition.js';
import type { Task } from '../flow/flow.js';
import type { BeanFactory } from './bean-factory.js';

function calledBy({ registry }: BeanFactory, { beanMethod }: BeanDefinition): BeanDefinition[] {
  return (beanMethod?.mayCall ?? NOTHING).flatMap((name) => registry.own(name) ?? []);
}

/** The bean, and all that making it may lead to if every branch runs. */
function mayLeadTo(container: BeanFactory, definition: BeanDefinition): Set<BeanDefinition> {
  const reached = new Set([definition]);
  for (const each of reached)
    for (const next of [...container.dependenciesOf(each), ...calledBy(container, each)]) reached.add(next);
  return reached;
}

function isAsync({ beanMethod, factoryMethod }: BeanDefinition): boolean {
  return beanMethod !== undefined && isDeclaredAsync(inheritedMethod(beanMethod.owner, factoryMethod!.text));
}

/** Makes the beans that a Bean() method may call for, and then runs `make`. */
export function* afterCalledBeans(container: BeanFactory, definition: BeanDefinition, make: Task): Task {
  const { made, making } = container.singletons;
  const isBegun = made.has(definition.name) || making.has(definition.name);
  for (const called of isBegun ? NOTHING : calledBy(container, definition)) {
    if (made.has(called.name)) continue;
    const reached = mayLeadTo(container, called);
    // Of two that may call each other, the one that cannot wait goes last.
    const mayGoFirst = !reached.has(definition) || (isAsync(called) && !isAsync(definition));
    const isBlocked = [...reached].some(
      ({ name }) => making.has(name) && container.needsUnfinished(container.registry.own(name)!),
    );
    if (mayGoFirst && !isBlocked) yield container.bean(called.name);
  }
  return yield* make;
}
