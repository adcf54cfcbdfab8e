// What the features add to the XML that is read.
import type { Element } from './elements.js';
import type { Mapping, Placed, Reading } from './reading.js';

/** When a section takes effect, which is also where its key is written. */
export type Turn = 'before imports' | 'before beans' | 'after beans';

/** A child of `<beans>` that becomes a section of the document. */
export interface SectionElement {
  /** With its usual prefix, as in `aop:config`. */
  readonly element: string;
  readonly key: string;
  readonly turn: Turn;
  /**
   * What becomes of several in one block. `listed`: a list, wherever they stand. `ordered`: a list, but those that
   * stand among the beans stay there. `single`: the last has the key, and the others stay among the beans. `flag`: one
   * says it all. `joined`: each is read as a list, and they make one.
   */
  readonly repeats: 'listed' | 'ordered' | 'single' | 'flag' | 'joined';
  /** A mistake in it hides no bean, so the rest of its block can still be checked. */
  readonly isSelfContained?: boolean;
  readXml(reading: Reading, element: Element): Placed | undefined;
}

/** The id comes apart, since it is the key in the mapping form of `beans`. */
export interface BeanNode {
  readonly id: Placed | undefined;
  readonly bean: Mapping;
}

/** Reads an element that stands for a bean, at the top level or as a value. */
export type ReadBeanElement = (reading: Reading, element: Element) => BeanNode;

export interface Vocabulary {
  /** The last parts of the namespaces' URIs, which are also their usual prefixes. */
  readonly namespaces: readonly string[];
  /** By element. */
  readonly sections: ReadonlyMap<string, SectionElement>;
  readonly beanElements: ReadonlyMap<string, ReadBeanElement>;
  /** From each element of Spring's that is not supported to what to do instead. */
  readonly lackingElements: ReadonlyMap<string, string>;
}
