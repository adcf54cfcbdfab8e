import { primitiveNamed, type Primitive } from '../types/primitives.js';
import type { Nameable, TypeNames } from '../types/type-names.js';
import { supertypesOf, type Type } from '../types/type.js';
import { counterpartOf, javaNamesOf } from './java-names.js';
import { simpleName } from './syntax.js';

/** Where a name was written: in a context, and perhaps in a class, whose neighbours then go by their simple names. */
export interface TypeScope {
  readonly names: TypeNames;
  readonly home?: Type | undefined;
}

/** The qualified names that a simple name may be short for. */
export function inHomePackage(name: string, { names, home }: TypeScope): string[] {
  if (!home || name.includes('.')) return [];
  return names
    .namesOf(home)
    .flatMap((own) => (own.includes('.') ? [own.slice(0, own.lastIndexOf('.') + 1) + name] : []));
}

/**
 * What an exact name stands for. A user's own `Character` or `Exception` comes before Java's. Of the global classes
 * only the basic ones are found: `Request` or `Event` more often means a class of the user's.
 */
export function lookUp(name: string, scope: TypeScope): Nameable | Primitive | undefined {
  const { names, home } = scope;
  for (const qualified of inHomePackage(name, scope)) {
    const neighbour = names.find(qualified);
    if (neighbour) return neighbour;
  }
  const found = names.find(name);
  if (found && found !== Reflect.get(globalThis, name)) return found;
  const relative = home && supertypesOf(home).find((type) => names.namesOf(type).includes(name));
  return primitiveNamed(name) ?? relative ?? (javaNamesOf(found).length > 0 ? found : counterpartOf(name));
}

/** The context's types by simple name. A name that several of them share stands for none. */
export function indexBySimpleName(names: TypeNames): ReadonlyMap<string, Nameable | undefined> {
  const index = new Map<string, Nameable | undefined>();
  for (const [name, type] of names.entries()) {
    const simple = simpleName(name);
    index.set(simple, index.has(simple) && index.get(simple) !== type ? undefined : type);
  }
  return index;
}
