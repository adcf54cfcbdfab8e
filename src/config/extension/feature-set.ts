import { BuiltInCatalogue } from '../../factorybean/definitions/built-in-catalogue.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { ExtendBean } from '../definitions/declarations.js';
import type { Bean, Block } from '../document/document.js';
import type { ReadBeanElement, Turn, Vocabulary } from '../xml/vocabulary.js';
import type { CheckText, Collecting, Feature, Section } from './feature.js';

/** The features' parts, gathered by where they are used. */
export class FeatureSet implements Vocabulary {
  readonly namespaces: readonly string[];
  readonly sections: ReadonlyMap<string, Section>;
  readonly beanElements: ReadonlyMap<string, ReadBeanElement>;
  readonly lackingElements: ReadonlyMap<string, string>;
  readonly selfContainedKeys: ReadonlySet<string>;
  readonly builtIns: BuiltInCatalogue;

  constructor(private readonly features: readonly Feature[]) {
    const sections = features.flatMap((feature) => feature.sections ?? []);
    sections.sort((a, b) => Number(a.isLast ?? false) - Number(b.isLast ?? false));
    this.namespaces = ['p', 'c', ...features.map(({ namespace }) => namespace)];
    this.sections = new Map(sections.map((section) => [section.element, section]));
    this.beanElements = new Map(features.flatMap(({ beanElements = {} }) => Object.entries(beanElements)));
    this.lackingElements = new Map(features.flatMap(({ lackingElements = {} }) => Object.entries(lackingElements)));
    this.selfContainedKeys = new Set(sections.flatMap(({ key, isSelfContained }) => (isSelfContained ? key : [])));
    this.builtIns = new BuiltInCatalogue(
      features.flatMap(({ builtIns = [] }) => builtIns),
      features.flatMap(({ lazyBuiltIns }) => lazyBuiltIns ?? []),
    );
  }

  /** Those of a turn that the block has. */
  sectionsOf(block: Block, turn: Turn): Section[] {
    return [...this.sections.values()].filter((section) => section.turn === turn && section.key in block);
  }

  checkBlock(block: Block, check: CheckText): void {
    for (const feature of this.features) feature.checkBlock?.(block, check);
  }

  collectBean(reader: BlockReader, bean: Bean, collecting: Collecting): boolean {
    return this.features.some((feature) => feature.collectBean?.(reader, bean, collecting));
  }

  readonly extendBean: ExtendBean = (reader, bean, definition) => {
    for (const feature of this.features) definition = feature.extendBean?.(reader, bean, definition) ?? definition;
    return definition;
  };
}
