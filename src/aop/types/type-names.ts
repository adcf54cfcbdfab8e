import { annotatedMembers, annotationsOn, isAnnotationType, type AnnotationType } from './annotations.js';
import { ownAnnotationFor } from './spring-annotations.js';
import { tokenNamed } from './tokens.js';
import { Interface, isType, recogniseClass, supertypesOf, type Type } from './type.js';

export type Nameable = Type | AnnotationType;

function ownName(type: Nameable): string {
  return isAnnotationType(type) ? type.annotationName : type.name;
}

/** The qualified names of one context. They do not depend on a class's `name`, so they survive minification. */
export class TypeNames {
  readonly #types = new Map<string, Nameable>();
  readonly #aliases = new Map<string, Nameable>();
  readonly #names = new Map<Nameable, string[]>();
  readonly #learnt = new Set<Nameable>();

  constructor(private readonly parent?: TypeNames) {}

  /** Gives a type one more name, and takes note of the interfaces and annotations that it uses. */
  add(name: string, type: Nameable): void {
    if (!this.#types.has(name)) this.#types.set(name, type);
    this.#call(type, name);
    if (this.#learnt.has(type)) return;
    this.#learnt.add(type);
    if (isAnnotationType(type)) return this.add(type.annotationName, type);
    recogniseClass(type);
    for (const supertype of supertypesOf(type)) {
      if (supertype instanceof Interface) this.add(supertype.name, supertype);
      for (const member of [undefined, ...annotatedMembers(supertype)]) {
        for (const annotation of annotationsOn(supertype, member)) this.add(ownName(annotation.type), annotation.type);
      }
    }
  }

  /** Gives an added type another name, which gives way to any type whose own name it is. */
  addAlias(name: string, type: Nameable): void {
    if (!this.#aliases.has(name)) this.#aliases.set(name, type);
    this.#call(type, name);
  }

  /** Never empty: a type that the context does not name goes by its own name. */
  namesOf(type: Nameable): readonly string[] {
    return this.#names.get(type) ?? this.parent?.namesOf(type) ?? [ownName(type)];
  }

  nameOf(type: Nameable): string {
    return this.namesOf(type)[0]!;
  }

  /** A type of this context, a token defined anywhere, or one of JavaScript's global classes. */
  find(name: string): Nameable | undefined {
    const named = this.#types.get(name) ?? this.parent?.find(name) ?? tokenNamed(name) ?? globalClass(name);
    return named ?? this.#aliases.get(name) ?? ownAnnotationFor(name);
  }

  /** What this context has named, for suggestions and searches. */
  entries(): [string, Nameable][] {
    return [...this.#types, ...(this.parent?.entries() ?? []), ...this.#aliases];
  }

  #call(type: Nameable, name: string): void {
    const names = this.#names.get(type) ?? [];
    if (!names.includes(name)) this.#names.set(type, [...names, name]);
  }
}

function globalClass(name: string): Type | undefined {
  const value: unknown = /^[A-Z]\w*$/.test(name) ? Reflect.get(globalThis, name) : undefined;
  return isType(value) ? value : undefined;
}

/** For proxies made without a container, where every class goes by its `name`. */
export const OWN_NAMES = new TypeNames();
