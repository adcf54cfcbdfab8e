import { BeanweaveError } from '../../errors.js';
import type { Place, Report } from '../../problems.js';
import { isBlock, isCheckedOnReading, type Block, type Entry } from '../document/document.js';
import type { PlacedDocument } from '../document/positions.js';
import type { FeatureSet } from '../extension/feature-set.js';
import type { CheckText } from '../extension/feature.js';
import { readDocument } from './read-document.js';

function checkBlocks(block: Block, features: FeatureSet, check: CheckText): void {
  features.checkBlock(block, check);
  for (const entry of Array.isArray(block.beans) ? (block.beans as Entry[]) : [])
    if (isBlock(entry)) checkBlocks(entry, features, check);
}

/** Checks the syntax of texts such as pointcuts. */
export function checkTexts({ document, positions }: PlacedDocument, features: FeatureSet, report: Report): void {
  checkBlocks(document, features, (parent, key, parse) => {
    const text: unknown = Reflect.get(parent, key);
    try {
      if (isCheckedOnReading(text)) parse(text);
    } catch (error) {
      if (!(error instanceof BeanweaveError)) throw error;
      report({ code: error.code, message: error.message, place: positions.ofValue(parent, key) });
    }
  });
}

/** Reads one file, and checks its structure and its texts. */
export function readConfigFile(
  path: string,
  features: FeatureSet,
  report: Report,
  from?: Place,
): PlacedDocument | undefined {
  const read = readDocument(path, features, report, from);
  if (read) checkTexts(read, features, report);
  return read;
}
