// What a feature gives the loader. src/seam/index.ts has an example.
import type { Class } from '../../aop/types/type.js';
import type { Container } from '../../factorybean/container/contracts/container.js';
import type { MulticasterSource } from '../../factorybean/container/contracts/events.js';
import type { LazyBuiltIns } from '../../factorybean/definitions/built-in-catalogue.js';
import type { BuiltIn } from '../../factorybean/definitions/built-in.js';
import type { BeanDefinition, Written } from '../../factorybean/definitions/definition.js';
import type { BlockReader, Load } from '../blocks/block-reader.js';
import type { ClassLoader } from '../classes/class-loader.js';
import type { Declarations } from '../definitions/declarations.js';
import type { Bean, Block } from '../document/document.js';
import type { ReadBeanElement, SectionElement } from '../xml/vocabulary.js';
import type { Report } from '../../problems.js';
import type { PlacedDocument } from '../document/positions.js';
import type { FeatureSet } from './feature-set.js';

export interface NamedBean {
  readonly reader: BlockReader;
  readonly bean: Bean;
  readonly id: Written | undefined;
  /** Where it comes among all that the files declare. */
  readonly turn: number;
  /** A feature has taken it as a setting, so it gets no definition. */
  isSetting?: boolean;
}

/** The files while they are being read. Placeholders may still gain values. */
export interface Collecting {
  /** The turn of what is declared next. */
  readonly turn: number;
  /** Those met so far. */
  beans(): NamedBean[];
  /** Runs once every file has been read. */
  atEnd(work: () => void): void;
  /** Runs once all that the files say has been declared. */
  whenDeclared(reader: BlockReader, work: (declarations: Declarations) => void): void;
}

/** Reads and validates what is not a file. */
export type ReadDocument = (features: FeatureSet, report: Report) => PlacedDocument | undefined;

/** What a configuration class adds its parts to. */
export interface ClassCollecting {
  readonly load: Load;
  readonly features: FeatureSet;
  /** Those that have been read. */
  readonly classes: Set<Class>;
  addObject(given: object, read: ReadDocument): void;
  /** Has `declare` run in its turn among the beans. */
  addDeclarer(reader: BlockReader, declare: (declaring: Declaring) => Promise<void>): void;
  /** Whether any of the profiles is on. */
  isActive(reader: BlockReader, profiles: readonly Written[]): boolean;
}

/** The definitions while they are being declared. */
export interface Declaring {
  readonly declarations: Declarations;
  readonly loader: ClassLoader;
  readonly collecting: ClassCollecting;
  /** Declares, there and then, what `collect` adds to `collecting`. */
  declareMore(collect: () => void): Promise<void>;
}

/** One key of a block. Its steps are called for each block that has the key, in the section's turn. */
export interface Section<Sections = object> extends SectionElement {
  /** It takes effect after the other sections of its turn, wherever its feature is in the list. */
  readonly isLast?: boolean;
  collect?(reader: BlockReader, block: Block<Sections>, collecting: Collecting): void;
  declare?(reader: BlockReader, block: Block<Sections>, declaring: Declaring): Promise<void> | void;
}

/** Reports the coded error that `parse` throws for the text at `parent[key]`. */
export type CheckText = (parent: object, key: string, parse: (text: string) => unknown) => void;

export interface Feature<Sections = object> {
  /** The last part of its XML namespace's URI. */
  readonly namespace: string;
  /** In the order in which they take effect. */
  readonly sections?: readonly Section<Sections>[];
  readonly beanElements?: Readonly<Record<string, ReadBeanElement>>;
  /** From each element of Spring's that it does not support to what to do instead. */
  readonly lackingElements?: Readonly<Record<string, string>>;
  readonly builtIns?: readonly BuiltIn[];
  readonly lazyBuiltIns?: LazyBuiltIns;
  /** Finds and calls the listeners of a context's events. Only one feature has this. */
  readonly multicasting?: MulticasterSource<Container>;
  /** From each error code that only this feature uses to its line in docs/reference/errors.md. */
  readonly codes?: Readonly<Record<string, string>>;
  /** A Bean() method runs ahead of all others if it has such a name, or names such a class. */
  readonly startsFirst?: RegExp;
  /** The simple names of the classes that a built-in's text mentions, which `generate` keeps through minifying. */
  classesMentionedIn?(text: string): string[];
  /** Checks what the schema cannot, when a file is read on its own. */
  checkBlock?(block: Block<Sections>, check: CheckText): void;
  /** Sees each top-level bean as it is met, and may mark this or an earlier one with `isSetting`. */
  collectBean?(bean: NamedBean, collecting: Collecting): void;
  /** Adds what its own keys of a bean say. */
  extendBean?(reader: BlockReader, bean: Bean, definition: BeanDefinition): BeanDefinition;
}
