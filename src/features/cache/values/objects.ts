// What keys and copies both need to know of an object: whether all of its state can be read.
import {
  classesFrom,
  classOf,
  isNative,
  keepsStateInMap,
  prototypeOf,
  usesPrivateMembers,
  type Class,
} from '../../../aop/index.js';
import { memoize } from '../../../aop/support/memoize.js';

/** Test runners evaluate code in a realm of their own, so a class of JavaScript's is known by its source. */
export const isBuiltInClass = memoize((type: Class) => isNative(type));

export function isPlainObject(value: object): boolean {
  const prototype = prototypeOf(value);
  return prototype === null || (prototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf'));
}

const classHidesState = memoize((type: Class) =>
  classesFrom(type.prototype as object).some((each) =>
    isBuiltInClass(each) ? !['Object', 'Array'].includes(each.name) : usesPrivateMembers(each) || keepsStateInMap(each),
  ),
);

/** Whether an instance is known to have state beside its own properties. */
export function hidesState(instance: object): boolean {
  const type = classOf(instance);
  // An object that was made from another one, and not by a class, inherits that one's state.
  if (prototypeOf(instance) !== type.prototype || classHidesState(type)) return true;
  // A minifier leaves no trace of private fields that it has compiled away, but the methods must work on something.
  return Reflect.ownKeys(instance).length === 0 && Reflect.ownKeys(type.prototype as object).length > 1;
}
