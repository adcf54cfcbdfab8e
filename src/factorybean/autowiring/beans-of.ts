// The lists that `beansOf(T(app.Listener))` and `beansOf('qualifier')` give.
import { declaredOrder, sortedByOrder } from '../../aop/shapes/roles.js';
import { isType } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import type { Container } from '../container/contracts/container.js';
import { Unknown } from '../container/contracts/stage.js';
import type { Task } from '../container/flow/flow.js';
import { NOTHING, shownName, type BeanDefinition, type ValueDefinition } from '../definitions/definition.js';
import { eachValue, isFlat, withInnerBeans } from '../definitions/references.js';
import { mayBeGivenTo } from './candidates.js';
import { hasQualifier } from './qualifiers.js';

type BeansOf = ValueDefinition & { kind: 'beans' };

/** An inner bean asks on behalf of the bean that it is written in. */
function memberTest({ registry }: Container, asker: BeanDefinition): (each: BeanDefinition) => boolean {
  const askers = [shownName(asker), asker.copyOf];
  return (each) => !askers.includes(each.name) && mayBeGivenTo(registry, each, asker);
}

function qualified(container: Container, qualifier: string): BeanDefinition[] {
  return container.visibleBeans().flatMap(({ container: home, definition }) => {
    const isListed = !definition.internal && definition.front === undefined;
    const has = [definition, home.registry.behind(definition)].some((each) => hasQualifier(home, each, qualifier));
    return isListed && has ? definition : [];
  });
}

export function* collectBeans(container: Container, { of, qualifier }: BeansOf, asker: BeanDefinition): Task {
  const { types, stage } = container;
  const type = of?.className.type;
  // A class that cannot be loaded has been reported.
  if (of && !type) return new Unknown();
  if (type && !isType(type)) {
    const problem = `beansOf needs a class or an interface, but '${of.className.text}' is neither.`;
    throw new BeanweaveError('BW_INVALID_VALUE', problem);
  }
  const found = type ? yield* types.all(type) : qualified(container, qualifier!);
  const beans: unknown[] = [];
  for (const { name } of found.filter(memberTest(container, asker))) {
    const bean: unknown = yield container.bean(name);
    beans.push(type ? types.checked(bean, name, type) : bean);
  }
  // A rehearsal knows neither all of the beans nor their orders.
  return stage.showsProducts ? sortedByOrder(beans, (bean) => declaredOrder(bean) ?? Number.MAX_VALUE) : new Unknown();
}

/** The beans that a value is likely to list, found without making any. */
export function likelyMembers(
  container: Container,
  { of, qualifier }: BeansOf,
  asker: BeanDefinition,
): BeanDefinition[] {
  const type = of?.className.type;
  const found = isType(type) ? [...container.types.knownToBe(type)] : of ? [] : qualified(container, qualifier!);
  return found.filter(memberTest(container, asker)).filter((each) => container.registry.own(each.name) === each);
}

/** The uses of `beansOf` in a definition and in its inner beans. */
export function listsIn({ registry }: Container, definition: BeanDefinition): readonly BeansOf[] {
  if (isFlat(registry.latest(definition))) return NOTHING;
  const lists: BeansOf[] = [];
  for (const each of withInnerBeans(definition, registry))
    eachValue(registry.latest(each), (value) => value.kind === 'beans' && lists.push(value));
  return lists;
}
