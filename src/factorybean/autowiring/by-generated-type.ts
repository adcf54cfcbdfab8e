// What a generated type says beyond one class or interface: the items of an array, and type arguments.
import { declaredType, isLoaded } from '../../aop/pointcut-language/declared-type.js';
import type { DescribedParameter } from '../../aop/types/descriptions.js';
import { isType, type Type } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { BeanDefinition, ValueDefinition } from '../definitions/definition.js';

function candidatesOf(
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

/** All beans of an array's item type, in order of declaration. Undefined if it is no such array, or there are none. */
function allOfItemType(
  container: Container,
  receiver: BeanDefinition,
  { type, unfit }: DescribedParameter,
): ValueDefinition | undefined {
  const declared = declaredType(type, { names: container.blueprint.names });
  const item = !isLoaded(declared) && declared.kind === 'array' ? declared.element : undefined;
  if (!isType(item) || item === Object || item === Function) return undefined;
  const { place } = receiver;
  const items = candidatesOf(container, receiver, item, unfit).map(
    ({ name }) => ({ kind: 'ref', name, place }) as const,
  );
  return items.length > 0 ? { kind: 'list', items, merge: false, place } : undefined;
}

/**
 * The bean for a parameter such as `Repository<User>`, or `none` if all have other type arguments. Undefined where the
 * arguments rule no bean out.
 */
function byTypeArguments(
  container: Container,
  receiver: BeanDefinition,
  { name, type, unfit }: DescribedParameter,
): ValueDefinition | 'none' | undefined {
  if (unfit.length === 0 || !isType(type)) return undefined;
  const fitting = candidatesOf(container, receiver, type, unfit);
  if (fitting.length === candidatesOf(container, receiver, type, []).length) return undefined;
  const chosen = container.types.choose(type, fitting, name);
  return chosen ? { kind: 'ref', name: chosen.name, place: receiver.place } : 'none';
}

/** Undefined where the parameter's class or interface, or its name, says it all. */
export function byGeneratedType(
  container: Container,
  receiver: BeanDefinition,
  parameter: DescribedParameter,
): ValueDefinition | 'none' | undefined {
  if (isType(parameter.type)) return byTypeArguments(container, receiver, parameter);
  const hasNamesake = container.registry.find(parameter.name ?? '')?.collection !== undefined;
  return hasNamesake ? undefined : allOfItemType(container, receiver, parameter);
}
