// What a parameter or a field such as `Listener[]` gets.
import { declaredType, isLoaded } from '../../aop/pointcut-language/declared-type.js';
import type { Class, Type, TypeReference } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { BeanDefinition, ValueDefinition } from '../definitions/definition.js';
import type { Wanted } from './component-decorators.js';
import { beanType, referenceAt, type Site } from './wanted.js';

export interface ListSite {
  readonly type: TypeReference | undefined;
  readonly home?: Class;
  /** The classes that have the item's type with other type arguments. */
  readonly unfit?: readonly Type[];
  /** Whether it has something else to fall back on, and so is not given an empty list. */
  readonly hasFallback: boolean;
}

/** In order of declaration. */
export function candidatesOf(
  { types, registry }: Container,
  receiver: BeanDefinition,
  type: Type,
  unfit: readonly Type[],
): BeanDefinition[] {
  const known = new Set(types.knownToBe(type));
  for (const each of unfit.flatMap((other) => [...types.knownToBe(other)])) known.delete(each);
  return registry
    .userBeans()
    .filter((each) => known.has(each) && each !== receiver && each.autowireCandidate !== false);
}

/** Those of the nearest context that has any. */
function itemsOf(container: Container, receiver: BeanDefinition, type: Type, unfit: readonly Type[]): BeanDefinition[] {
  for (let each: Container | undefined = container; each; each = each.parent) {
    const isVisible = (bean: BeanDefinition): boolean => container.registry.find(bean.name) === bean;
    const found = candidatesOf(each, receiver, type, unfit).filter(isVisible);
    if (found.length > 0) return found;
  }
  return [];
}

/** All beans of an array's item type. Undefined if it is no array of beans. */
export function listFor(container: Container, receiver: BeanDefinition, site: ListSite): ValueDefinition | undefined {
  const declared = declaredType(site.type, { names: container.blueprint.names, home: site.home });
  const item = !isLoaded(declared) && declared.kind === 'array' ? beanType(declared.element) : undefined;
  if (item === undefined || item === 'simple') return undefined;
  const { place } = receiver;
  const beans = itemsOf(container, receiver, item, site.unfit ?? []);
  const items = beans.map(({ name }) => ({ kind: 'ref', name, place }) as const);
  return items.length === 0 && site.hasFallback ? undefined : { kind: 'list', items, merge: false, place };
}

/** Whether a decorator says which bean or text it wants. */
export function hasOwnWish(wanted: Partial<Wanted> | undefined): boolean {
  return Object.keys(wanted ?? {}).some((key) => key !== 'position' && key !== 'required');
}

/** The same for a parameter or a field that goes by its name, where no other bean has that name. */
export function listUnlessNamed(
  container: Container,
  receiver: BeanDefinition,
  site: Site & Pick<ListSite, 'unfit'>,
  name: string | undefined,
  wanted: Partial<Wanted>,
): ValueDefinition | undefined {
  const namesake = name === undefined ? undefined : container.registry.find(name);
  if (hasOwnWish(wanted) || (namesake && namesake !== receiver)) return undefined;
  return listFor(container, receiver, { ...site, type: referenceAt(site), hasFallback: wanted.required === false });
}
