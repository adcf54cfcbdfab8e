import { BeanweaveError } from '../../errors.js';
import type { Place, Report } from '../../problems.js';
import { allBlocksOf, keepingRefusals, type ReportIn } from '../document/block-problems.js';
import { isCheckedOnReading } from '../document/document.js';
import type { PlacedDocument } from '../document/positions.js';
import type { FeatureSet } from '../extension/feature-set.js';
import { readDocument } from './read-document.js';

/** Checks the syntax of texts such as pointcuts. */
export function checkTexts({ document, positions }: PlacedDocument, features: FeatureSet, report: ReportIn): void {
  for (const block of allBlocksOf(document)) {
    features.checkBlock(block, (parent, key, parse) => {
      const text: unknown = Reflect.get(parent, key);
      try {
        if (isCheckedOnReading(text)) parse(text);
      } catch (error) {
        if (!(error instanceof BeanweaveError)) throw error;
        report(block, { code: error.code, message: error.message, place: positions.ofValue(parent, key) });
      }
    });
  }
}

/** Reads one file, and checks its structure and its texts. What is wrong under a profile stays in the document. */
export function readConfigFile(
  path: string,
  features: FeatureSet,
  report: Report,
  from?: Place,
): PlacedDocument | undefined {
  const read = readDocument(path, features, report, from);
  return keepingRefusals(report, (reportIn) => {
    if (read) checkTexts(read, features, reportIn);
    return read;
  });
}
