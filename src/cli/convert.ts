import { allBlocksOf, refusalsOf } from '../config/document/block-problems.js';
import { toPath } from '../config/loading/options.js';
import { readConfigFile } from '../config/reading/read-config.js';
import { writeYaml } from '../config/yaml/write-yaml.js';
import { FEATURES } from '../features.js';
import { inReadingOrder, type Finding } from '../problems.js';
import { printFindings } from './load.js';
import { print } from './terminal.js';
import { tidyBuiltIns } from './tidy.js';

export async function convert(file: string): Promise<number> {
  const problems: Finding[] = [];
  const read = readConfigFile(toPath(file), FEATURES, (finding) => problems.push(finding));
  // Whichever profiles are on, the converted file would lack these parts.
  if (read) problems.push(...allBlocksOf(read.document).flatMap((block) => refusalsOf(block, read.positions)));
  printFindings(inReadingOrder(problems), 'problem');
  if (!read || problems.length > 0) return 1;
  await tidyBuiltIns(read.document, read.positions);
  print(writeYaml(read.document, read.positions));
  return 0;
}
