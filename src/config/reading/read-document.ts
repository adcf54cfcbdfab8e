import { extname } from 'node:path';
import type { Place, Report, SourceFile } from '../../problems.js';
import { keepingRefusals, type ReportIn } from '../document/block-problems.js';
import { isMapping } from '../document/document.js';
import type { PlacedDocument } from '../document/positions.js';
import { conform } from '../document/validate.js';
import type { FeatureSet } from '../extension/feature-set.js';
import { readSource } from '../source/read-source.js';
import { readXmlData } from '../xml/read-xml.js';
import { finishYamlDocument } from '../yaml/finish-document.js';
import { readYamlData, YAML_EXTENSIONS } from '../yaml/read-yaml.js';

/**
 * Reads and validates one file. What the schema refuses is reported and left out, so that the caller can go on to
 * report its own problems with the rest. There is no document if the file is unreadable or not well-formed.
 */
export function readDocument(
  path: string,
  features: FeatureSet,
  report: Report,
  from?: Place,
): PlacedDocument | undefined {
  const file = readSource(path, { from }, report);
  if (!file) return undefined;
  return keepingRefusals(report, (reportIn) => readEitherFormat(file, features, reportIn));
}

function readEitherFormat(file: SourceFile, features: FeatureSet, reportIn: ReportIn): PlacedDocument | undefined {
  const extension = extname(file.path).toLowerCase();
  if (YAML_EXTENSIONS.includes(extension)) return readYamlDocument(file, features, true, reportIn);
  if (extension !== '.xml' && !/^\s*</.test(file.text)) return readYamlDocument(file, features, false, reportIn);
  const read = readXmlData(file, features, reportIn);
  if (!read) return undefined;
  const { data, positions } = read;
  return { document: conform(data, positions, reportIn, features.selfContainedKeys), positions };
}

function readYamlDocument(
  file: SourceFile,
  features: FeatureSet,
  isNamedYaml: boolean,
  reportIn: ReportIn,
): PlacedDocument | undefined {
  const report: Report = (finding) => reportIn(undefined, finding);
  if (!/\S/.test(file.text)) {
    // More often left by a failed copy than meant.
    report({ code: 'BW_SYNTAX', message: 'The file is empty.\nAn empty configuration is {}.', place: { file } });
    return undefined;
  }
  const read = readYamlData(file, report);
  if (!read) return undefined;
  const { positions } = read;
  const data = read.data ?? positions.place({}, 0);
  if (!isMapping(data)) {
    const [code, problem] = isNamedYaml
      ? (['BW_SCHEMA', 'The file is not a mapping of sections.'] as const)
      : (['BW_UNKNOWN_FORMAT', 'The file is neither XML nor a YAML mapping.'] as const);
    report({ code, message: `${problem}\nA YAML configuration starts with a key such as 'beans:'.`, place: { file } });
    return undefined;
  }
  const document = conform(data, positions, reportIn, features.selfContainedKeys);
  finishYamlDocument(document, positions, reportIn);
  return { document, positions };
}
