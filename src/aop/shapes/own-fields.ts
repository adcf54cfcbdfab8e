// Tells whether two objects of one class are alike in their own fields, as far as those matter to some reader.
import { actsAsMethod, unwrapped } from './members.js';
import { haveSameItems } from '../support/same-items.js';
import { sourceOf } from '../types/syntax.js';
import { prototypeOf } from '../types/type.js';

/** All that matters about a field's value, or nothing if the field does not matter. */
export type Traits = (value: unknown) => readonly unknown[];

/** A pointcut sees a method in a field by its parameters and its kind. Those of a bound function are not in its source. */
export const asPointcutsSee: Traits = (value) => {
  const fn = actsAsMethod(value) ? unwrapped(value) : undefined;
  return fn ? [sourceOf(fn), fn.length, prototypeOf(fn)] : [];
};

/** The names and traits of the fields that have any, in one list. */
export function outlineOf(bean: object, traitsOf: Traits): unknown[] {
  const outline: unknown[] = [];
  for (const name of Object.getOwnPropertyNames(bean)) {
    const traits = traitsOf(Object.getOwnPropertyDescriptor(bean, name)!.value);
    if (traits.length > 0) outline.push(name, ...traits);
  }
  return outline;
}

/** A test of whether an object's own fields have the same traits as those of `model` have now. It does not keep `model`. */
export function sameFieldsAs(model: object, traitsOf: Traits): (bean: object) => boolean {
  const expected = outlineOf(model, traitsOf);
  return (bean) => haveSameItems(expected, outlineOf(bean, traitsOf));
}

/** The names of an object's own fields. Undefined if any holds a function, has a getter or is not enumerable. */
export function plainFieldsOf(bean: object): string[] | undefined {
  // This also has V8 cache the names, which makes `getOwnPropertyNames` quick for all objects of that layout.
  const names = Object.keys(bean);
  const holdsData = (name: string): boolean => {
    const field = Object.getOwnPropertyDescriptor(bean, name)!;
    return 'value' in field && typeof field.value !== 'function';
  };
  return names.length === Object.getOwnPropertyNames(bean).length && names.every(holdsData) ? names : undefined;
}
