import { isObject, typesOf, type Type, type TypeNames } from '../../../aop/index.js';
import type { Attributes, ErrorClass } from './attributes.js';

/** JavaScript has no checked errors, so each of these stands for whatever is thrown. */
export const meansAnyError = (rule: string): boolean =>
  /^(java\.lang\.)?(Throwable|Exception|RuntimeException)$/.test(rule);

const BEYOND_EVERY_CLASS = Number.MAX_SAFE_INTEGER;

export const lastPartOf = (name: string): string => name.split(/[.#$]/).at(-1)!;

function isMeantBy(rule: ErrorClass, type: Type, names: TypeNames): boolean {
  if (typeof rule !== 'string') return rule === type;
  const own = [type.name, ...names.namesOf(type)];
  if (own.some((name) => name === rule || name.endsWith(`.${rule}`))) return true;
  // No bean need have loaded an error's class, and then only its simple name is known.
  return names.find(rule) === undefined && own.some((name) => lastPartOf(name) === lastPartOf(rule));
}

/** How many steps up from the error's own class the rule is, or Infinity where it does not apply. */
function distanceOf(rule: ErrorClass, error: unknown, names: TypeNames): number {
  const types = isObject(error) ? typesOf(error) : [];
  const distance = types.findIndex((type) => isMeantBy(rule, type, names));
  if (distance >= 0) return distance;
  return typeof rule === 'string' && meansAnyError(rule) ? BEYOND_EVERY_CLASS : Infinity;
}

/** The nearest rule decides. A tie rolls back, and so does an error that no rule names. */
export function rollsBack({ rollbackFor, noRollbackFor }: Attributes, error: unknown, names: TypeNames): boolean {
  const nearest = (rules: readonly ErrorClass[]): number =>
    Math.min(...rules.map((rule) => distanceOf(rule, error, names)));
  return nearest(rollbackFor) <= nearest(noRollbackFor);
}
