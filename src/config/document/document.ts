// The one document that XML and YAML meet in. It is what a YAML file holds, and schemas/ describes it.
import type { ErrorCode } from '../../errors.js';
import { BLOCK_KEYS } from './schema-validator.js';

export type OneOrMany<T> = T | readonly T[];
export type Autowire = 'no' | 'byName' | 'byType' | 'constructor';

interface CoreSections<FeatureSections> {
  readonly description?: string;
  /** Profile names separated by commas or spaces, or a list of them; `!name` negates. Any one of them is enough. */
  readonly profile?: OneOrMany<string>;
  readonly defaults?: Defaults;
  readonly imports?: readonly string[];
  readonly beans?: Readonly<Record<string, Bean>> | readonly Entry<FeatureSections>[];
  /** From alias to bean name. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** What could not be read in a block that has a profile. A load that turns the block on fails with these. */
  readonly refused?: readonly RefusedPart[];
}

export interface RefusedPart {
  readonly code: ErrorCode;
  readonly message: string;
  readonly bean?: string;
}

/** A file, or a nested `<beans>`. */
export type Block<FeatureSections = object> = CoreSections<FeatureSections> & FeatureSections;

export type ConfigDocument<FeatureSections = object> = Block<FeatureSections> & { readonly $schema?: string };

/** An item of `beans` in its list form. `isBlock` tells a block from a bean. */
export type Entry<FeatureSections = object> = Bean | { readonly import: string } | Block<FeatureSections>;

export interface Defaults {
  readonly lazyInit?: boolean;
  readonly autowire?: Autowire;
  /** Name patterns separated by commas. */
  readonly autowireCandidates?: string;
  readonly initMethod?: string;
  readonly destroyMethod?: string;
  readonly merge?: boolean;
}

/** A bean, or (with one of `list`, `set`, `map` and `props`) what `util:` declares. */
export interface Bean extends Collections {
  /** Not in the mapping form of `beans`, where the key is the id. */
  readonly id?: string;
  /** XML's `name`. Without an id, the first is the bean's name. */
  readonly aliases?: readonly string[];
  readonly description?: string;
  readonly class?: string;
  /** `<util:constant>`: the bean is what a module exports, or a static field holds. */
  readonly export?: string;
  readonly parent?: string;
  readonly abstract?: boolean;
  readonly scope?: string;
  readonly lazyInit?: boolean;
  readonly primary?: boolean;
  readonly autowire?: Autowire;
  readonly autowireCandidate?: boolean;
  readonly qualifiers?: string | readonly (string | Qualifier)[];
  /** From a method's name to the bean that it looks up, or to null for the bean of the type that it returns. */
  readonly lookupMethods?: Readonly<Record<string, string | null>>;
  readonly dependsOn?: OneOrMany<string>;
  readonly factoryBean?: string;
  readonly factoryMethod?: string;
  /** Empty text turns the file's default off. */
  readonly initMethod?: string;
  readonly destroyMethod?: string;
  /** The bean starts once all singletons are ready, and stops before any is destroyed. */
  readonly lifecycle?: boolean | Lifecycle;
  /** By position, or a mapping from parameter name or index. */
  readonly args?: readonly (Value | { readonly argument: Argument })[] | Readonly<Record<string, Value>>;
  readonly properties?: Readonly<Record<string, Value>>;
  readonly scopedProxy?: boolean | { readonly proxyTargetClass?: boolean };
  /** `<util:properties location>`: files whose entries join `props`, and win unless `localOverride` is set. */
  readonly location?: OneOrMany<string>;
  readonly localOverride?: boolean;
  readonly ignoreResourceNotFound?: boolean;
}

export interface Lifecycle {
  /** The default is `start`. */
  readonly start?: string;
  /** The default is `stop`. */
  readonly stop?: string;
  /** Lower starts earlier and stops later. The default is the last to start. */
  readonly phase?: number | string;
}

export interface Qualifier {
  /** The name of an annotation. */
  readonly type?: string;
  readonly value?: string;
  readonly attributes?: Readonly<Record<string, string | number | boolean>>;
}

export interface Argument {
  readonly index?: number;
  readonly name?: string;
  readonly type?: string;
  readonly value: Value;
}

/** Exactly one of the four kinds is present. */
export interface Collections {
  readonly list?: readonly Value[];
  readonly set?: readonly Value[];
  readonly map?: Readonly<Record<string, Value>> | readonly { readonly key: Value; readonly value: Value }[];
  readonly props?: Readonly<Record<string, Value>>;
  readonly merge?: boolean;
  /** The type of text that does not give its own. */
  readonly valueType?: string;
  readonly keyType?: string;
}

/** A mapping with one of these keys is that form of value. Any other mapping is a plain object, like `props`. */
export const VALUE_KEYS = [
  'ref',
  'parentRef',
  'idref',
  'value',
  'bean',
  'class',
  'list',
  'set',
  'map',
  'props',
] as const;

export type Value =
  | string
  | number
  | boolean
  | null
  | readonly Value[]
  | { readonly ref: string }
  | { readonly parentRef: string }
  | { readonly idref: string }
  | { readonly value: string | number | boolean; readonly type?: string }
  | { readonly bean: Bean }
  | (Bean & { readonly class: string })
  | Collections
  | { readonly [key: string]: Value };

/** What an object has as a value and no file could, such as an instance or a function. A bean gets it as it is. */
export class LiveValue {
  // Private, so that neither the schema nor any walk of the document looks inside.
  readonly #value: unknown;

  constructor(value: unknown) {
    this.#value = value;
  }

  unwrap(): unknown {
    return this.#value;
  }
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Beans have `aliases` too, but as a list. */
export function isBlock(entry: object): entry is Block {
  return BLOCK_KEYS.some((key) => key in entry) || ('aliases' in entry && isMapping(entry.aliases));
}

/** The blocks that lie directly in a block. */
export function blocksIn({ beans }: Block): Block[] {
  return Array.isArray(beans) ? (beans as Entry[]).filter(isBlock) : [];
}

export function listOf<T>(given: T | readonly T[] | undefined): readonly T[] {
  return given === undefined ? [] : Array.isArray(given) ? (given as readonly T[]) : [given as T];
}

/** Text with a placeholder in it can only be checked once that is filled. */
export function isCheckedOnReading(text: unknown): text is string {
  return typeof text === 'string' && !text.includes('${');
}
