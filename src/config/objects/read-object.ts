import { CodeSource } from '../../problems.js';
import { keepingRefusals } from '../document/block-problems.js';
import { Refusal } from '../document/limits.js';
import { conform } from '../document/validate.js';
import type { ReadDocument } from '../extension/feature.js';
import { checkTexts } from '../reading/read-config.js';
import { finishYamlDocument } from '../yaml/finish-document.js';
import { ObjectCopier } from './copy-object.js';

/**
 * Reads and validates an object as `readConfigFile` does a file. The object is left as it is.
 * `root` is what the paths in it start with, and `folder` where its relative locations do.
 */
export function objectReader(given: object, root: string, folder = process.cwd()): ReadDocument {
  const source = new CodeSource(folder, root);
  return (features, report) => {
    const copier = new ObjectCopier(source, report);
    const { positions } = copier;
    let data: Record<string, unknown>;
    try {
      data = copier.document(given);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      report(error.finding);
      return undefined;
    }
    return keepingRefusals(report, (reportIn) => {
      const document = conform(data, positions, reportIn, features.selfContainedKeys);
      finishYamlDocument(document, positions, reportIn);
      checkTexts({ document, positions }, features, reportIn);
      return { document, positions };
    });
  };
}
