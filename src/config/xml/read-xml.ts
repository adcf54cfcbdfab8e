import type { SourceFile } from '../../problems.js';
import type { ReportIn } from '../document/block-problems.js';
import { Refusal } from '../document/limits.js';
import { Positions } from '../document/positions.js';
import { brief } from '../document/wording.js';
import { readBean } from './beans.js';
import { readBlock } from './blocks.js';
import { parseElements } from './elements.js';
import { Reading, type Mapping } from './reading.js';
import { foreignName } from './refusals.js';
import type { Vocabulary } from './vocabulary.js';

/** The document that a Spring XML file stands for, without the parts that were refused. */
export function readXmlData(
  file: SourceFile,
  vocabulary: Vocabulary,
  report: ReportIn,
): { data: Mapping; positions: Positions } | undefined {
  // An attribute cannot do without its quotes, so only CDATA says that text is meant.
  const positions = new Positions(file, (offset) => file.text.startsWith('<![CDATA[', offset));
  const reading = new Reading(positions, vocabulary, readBean, report);
  try {
    const { element: root, children } = parseElements(file, vocabulary.namespaces);
    if (root.name.usual === 'beans') return { data: readBlock(reading, root, children), positions: reading.positions };
    const shown = `<${brief(root.name.written)}>`;
    return reading.refuse(
      root.offset,
      root.name.local === 'beans' && !root.name.vocabulary
        ? foreignName(root.name, shown, vocabulary.namespaces)
        : `The root element is ${shown}, but it must be <beans>, in the namespace of beans or in none.`,
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report(undefined, error.finding);
    return undefined;
  }
}
