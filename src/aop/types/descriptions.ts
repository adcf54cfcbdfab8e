// What `beanweave generate` has read in the TypeScript sources, which is gone from the code that runs.
import type { Parameter } from './parameters.js';
import type { Primitive } from './primitives.js';
import type { Signature, Type, TypeReference } from './type.js';

/** What text can become. Every setting, signature, built-in and generated module asks for one of these. */
export type TextType = Primitive | 'integer' | 'array' | 'set' | 'regexp' | 'date' | 'url';

/** What text becomes under a type that is a union, a collection or an options object. */
export interface TextRules {
  /** Tried in turn, after `oneOf` and `named`. */
  readonly as?: readonly TextType[];
  /** The literals of a union. */
  readonly oneOf?: readonly (string | number)[];
  /** The members of an enum. */
  readonly named?: Readonly<Record<string, string | number>>;
  readonly keys?: Readonly<Record<string, TextTarget>>;
  /** For the entries of a map or a record that `keys` does not have. */
  readonly values?: TextTarget;
  readonly items?: TextTarget;
  /** For the first items of a tuple, in place of `items`. */
  readonly positions?: readonly TextTarget[];
  /** For the keys themselves, where the result is a Map. */
  readonly mapKeys?: TextTarget;
  /** Without it `items` make an array, and `keys` and `values` a plain object. `either` takes a Map as well. */
  readonly into?: 'set' | 'map' | 'either';
}

export type TextTarget = TextType | TextRules;

/** A parameter or a property. */
export interface DescribedValue {
  readonly type: TypeReference;
  /** The parameter or property takes null or undefined as well as its type. */
  readonly nullable: boolean;
  readonly text: TextTarget | undefined;
}

export interface DescribedParameter extends Parameter, DescribedValue {
  /** The types that have its generic type with other type arguments. */
  readonly unfit: readonly Type[];
}

export interface DescribedSignature extends Signature {
  readonly parameters: readonly DescribedParameter[];
  /** An interface does not insist on the method. */
  readonly optional: boolean;
  readonly abstract: boolean;
  /** The module has only the name of this method of a package, and whether it returns a promise. */
  readonly isLeftOut?: boolean;
}

export interface Description {
  /** What a class says that it implements. These never make a proxy an interface proxy. */
  readonly interfaces: readonly Type[];
  /** The type's own methods, and `constructor` unless it inherits that. */
  readonly methods: ReadonlyMap<string, DescribedSignature>;
  /** The functions of the class or the exported object itself. */
  readonly statics: ReadonlyMap<string, DescribedSignature>;
  readonly properties: ReadonlyMap<string, DescribedValue>;
  /** For an interface, members by which an object that names no interface is told to be one. */
  readonly required: readonly string[];
  /** Instances may have members that are not listed. */
  readonly isOpen: boolean;
}

// Most programs generate nothing, and then nothing is looked up.
let descriptions: WeakMap<object, Description> | undefined;

export function isAnythingDescribed(): boolean {
  return descriptions !== undefined;
}

export function descriptionOf(subject: object): Description | undefined {
  return descriptions?.get(subject);
}

export function setDescription(subject: object, description: Description): void {
  (descriptions ??= new WeakMap()).set(subject, description);
}

export function isLeftOut(signature: Signature | undefined): boolean {
  return isDescribed(signature) && signature.isLeftOut === true;
}

export function isDescribed(signature: Signature | undefined): signature is DescribedSignature {
  return signature !== undefined && 'parameters' in signature;
}
