// How ready-made advice tells errors apart.
import { BeanweaveError } from '../../errors.js';
import { isInstance, isType, type Type } from '../types/type.js';

export function hasCode(error: unknown, ...codes: BeanweaveError['code'][]): error is BeanweaveError {
  return error instanceof BeanweaveError && codes.includes(error.code);
}

/** What a target threw while it was made or validated comes inside an error of the container's, and counts too. */
export function isAmong(error: unknown, classes: readonly Type[]): boolean {
  const errors = hasCode(error, 'BW_BEAN_CREATION', 'BW_POOL_VALIDATION') ? [error, error.cause] : [error];
  return classes.some((type) => errors.some((each) => isInstance(each, type)));
}

export function isClassList(value: unknown): boolean {
  return Array.isArray(value) && value.every(isType);
}
