// Definitions for the beans that an element such as <aop:config> stands for.
import type { Class } from '../../aop/types/type.js';
import type { Place } from '../../problems.js';
import { builtInFor } from './built-in.js';
import { NOTHING, type BeanDefinition, type ValueDefinition } from './definition.js';

export function text(value: string, place: Place | undefined): ValueDefinition {
  return { kind: 'text', text: value, place };
}

export function literal(value: unknown, place: Place | undefined): ValueDefinition {
  return { kind: 'literal', value, place };
}

/** A prototype's definition, with the arguments of a call in place of its own. */
export function withArguments(definition: BeanDefinition, values: readonly unknown[]): BeanDefinition {
  const { place } = definition;
  return { ...definition, args: values.map((value, index) => ({ index, place, value: literal(value, place) })) };
}

/** As the value of a property of `owner`. */
export function innerBean(definition: BeanDefinition, owner: string): ValueDefinition {
  return { kind: 'bean', definition: { ...definition, owner, internal: true }, place: definition.place };
}

export function builtInDefinition(
  type: Class,
  name: string,
  place: Place | undefined,
  values: Readonly<Record<string, ValueDefinition | undefined>>,
): BeanDefinition {
  const builtIn = builtInFor(type)!;
  const properties = Object.entries(values).flatMap(([name, value]) =>
    value ? { name, value, place: value.place } : [],
  );
  return {
    name,
    place,
    className: { text: builtIn.name, place, type: builtIn.type, builtIn },
    dependsOn: NOTHING,
    args: NOTHING,
    properties,
  };
}
