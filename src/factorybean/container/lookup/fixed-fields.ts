// Listing an object's fields takes about as long as the rest of a recipe. It is spared where no code of the program's gets
// hold of the new object, and so none can give one instance a field that the others lack.
import { types } from 'node:util';
import { isAccessor } from '../../../aop/shapes/members.js';
import { sourceOf } from '../../../aop/types/syntax.js';
import { lineageOf, prototypeOf, type Class } from '../../../aop/types/type.js';
import { gettersOf } from '../../definitions/accessors.js';
import { readSimpleClass } from '../../stand-ins/simple-class.js';
import type { Ingredients, PropertyIngredient } from '../flow/creation.js';

/** The ways to reach the instance that the reader of simple classes does not look for. */
const HIDDEN_ACCESS = /\beval\b|\bconstructor\s*\([^)]*\b(?:this|super)\b/;

/** Whether the constructor of `type` does nothing with `this` but store values in it. */
function onlyStores(type: Class, prototype: object): boolean {
  const source = sourceOf(type);
  const simple = HIDDEN_ACCESS.test(source) ? undefined : readSimpleClass(type, source);
  if (!simple || types.isProxy(prototypeOf(type.prototype as object))) return false;
  // The constructor that `super()` runs has to be the next of the lineage.
  const parent = prototypeOf(type) as { prototype?: unknown };
  if (parent !== Function.prototype && parent.prototype !== prototypeOf(type.prototype as object)) return false;
  return !types.isProxy(parent) && simple.assigned.every(([name]) => !isAccessor(prototype, name));
}

function runsNoCode({ key, isCall }: PropertyIngredient, prototype: object): boolean {
  return !isCall && !isAccessor(prototype, key) && !gettersOf(key).some((name) => name in prototype);
}

/** Whether every bean that is made from these has own fields of the same names. */
export function givesFixedFields({ type, properties }: Ingredients): boolean {
  const prototype = type.prototype as object;
  return (
    properties.every((property) => runsNoCode(property, prototype)) &&
    lineageOf(type).every((each) => each === Object || onlyStores(each, prototype))
  );
}
