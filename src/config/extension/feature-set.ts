import { BuiltInCatalogue } from '../../factorybean/definitions/built-in-catalogue.js';
import type { ExtendBean } from '../definitions/declarations.js';
import type { Block } from '../document/document.js';
import type { ReadBeanElement, Turn, Vocabulary } from '../xml/vocabulary.js';
import type { CheckText, Collecting, Feature, NamedBean, Section } from './feature.js';

/** The features' parts, gathered by where they are used. */
export class FeatureSet implements Vocabulary {
  readonly namespaces: readonly string[];
  readonly sections: ReadonlyMap<string, Section>;
  readonly beanElements: ReadonlyMap<string, ReadBeanElement>;
  readonly lackingElements: ReadonlyMap<string, string>;
  readonly selfContainedKeys: ReadonlySet<string>;
  readonly builtIns: BuiltInCatalogue;
  readonly multicasting: Feature['multicasting'];

  constructor(readonly all: readonly Feature[]) {
    const sections = all.flatMap((feature) => feature.sections ?? []);
    sections.sort((a, b) => Number(a.isLast ?? false) - Number(b.isLast ?? false));
    this.namespaces = [...new Set(['p', 'c', ...all.map(({ namespace }) => namespace)])];
    this.sections = new Map(sections.map((section) => [section.element, section]));
    this.beanElements = new Map(all.flatMap(({ beanElements = {} }) => Object.entries(beanElements)));
    this.lackingElements = new Map(all.flatMap(({ lackingElements = {} }) => Object.entries(lackingElements)));
    this.selfContainedKeys = new Set(sections.flatMap(({ key, isSelfContained }) => (isSelfContained ? key : [])));
    this.multicasting = all.find(({ multicasting }) => multicasting)?.multicasting;
    this.builtIns = new BuiltInCatalogue(
      all.flatMap(({ builtIns = [] }) => builtIns),
      all.flatMap(({ lazyBuiltIns }) => lazyBuiltIns ?? []),
    );
  }

  /** Those of a turn that the block has. */
  sectionsOf(block: Block, turn: Turn): Section[] {
    return [...this.sections.values()].filter((section) => section.turn === turn && section.key in block);
  }

  startsFirst(name: string): boolean {
    return this.all.some(({ startsFirst }) => startsFirst?.test(name));
  }

  checkBlock(block: Block, check: CheckText): void {
    for (const feature of this.all) feature.checkBlock?.(block, check);
  }

  collectBean(bean: NamedBean, collecting: Collecting): void {
    for (const feature of this.all) feature.collectBean?.(bean, collecting);
  }

  readonly extendBean: ExtendBean = (reader, bean, definition) => {
    for (const feature of this.all) definition = feature.extendBean?.(reader, bean, definition) ?? definition;
    return definition;
  };
}
