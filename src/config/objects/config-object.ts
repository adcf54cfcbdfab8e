// The type of a document that is written in code, derived from that of a file so that the two cannot drift apart.
import type { AnnotationType } from '../../aop/types/annotations.js';
import type { Type } from '../../aop/types/type.js';

/** Where a file has the name of a class, an interface or an annotation. */
export const CLASS_KEYS = [
  'class',
  'type',
  'valueType',
  'keyType',
  'expression',
  'event',
  'implementInterface',
  'defaultImpl',
  'rollbackFor',
  'noRollbackFor',
] as const;

type Values = Readonly<Record<string, unknown>>;

/** A bean can be given anything. */
interface ValueHolders {
  args: readonly unknown[] | Values;
  properties: Values;
  list: readonly unknown[];
  set: readonly unknown[];
  map: Values | readonly { readonly key: unknown; readonly value: unknown }[];
  props: Values;
}

/** What may stand in place of text under a key. */
type InPlaceOfText<Key> = Key extends 'class' | 'export'
  ? object
  : Key extends (typeof CLASS_KEYS)[number]
    ? Type | AnnotationType
    : Key extends 'imports' | 'import' | 'location' | 'basePackage'
      ? URL
      : never;

export type InCode<Written, Key = never> = string extends Written
  ? Written | InPlaceOfText<Key>
  : Written extends readonly (infer Item)[]
    ? readonly InCode<Item, Key>[]
    : Written extends object
      ? { readonly [Each in keyof Written]: Member<Written[Each], Each> }
      : Written;

type Member<Written, Key> = Key extends keyof ValueHolders
  ? ValueHolders[Key]
  : Written extends unknown
    ? InCode<Written, Key>
    : never;
