// What a generated type says beyond one class or interface: the items of an array, and type arguments.
import type { DescribedParameter } from '../../aop/types/descriptions.js';
import { isType } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { BeanDefinition, ValueDefinition } from '../definitions/definition.js';
import { candidatesOf, listFor } from './lists.js';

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
  isOptional: boolean,
): ValueDefinition | 'none' | undefined {
  if (isType(parameter.type)) return byTypeArguments(container, receiver, parameter);
  const namesake = container.registry.find(parameter.name ?? '');
  if (namesake?.collection) return undefined;
  const hasFallback = isOptional || (namesake !== undefined && namesake !== receiver);
  return listFor(container, receiver, { type: parameter.type, unfit: parameter.unfit, hasFallback });
}
