import type { Report, SourceFile } from '../../problems.js';
import { Refusal } from '../document/limits.js';
import { Positions } from '../document/positions.js';
import { DataBuilder } from './data-builder.js';
import { parseYaml } from './parse-yaml.js';

export const YAML_EXTENSIONS = ['.yaml', '.yml', '.json'];

/** The file's plain data, with no schema applied. An empty file gives null. */
export function readYamlData(source: SourceFile, report: Report): { data: unknown; positions: Positions } | undefined {
  const quoted = new Set<number>();
  const positions = new Positions(source, (offset) => quoted.has(offset));
  try {
    return { data: new DataBuilder(positions, quoted, report).build(parseYaml(source), 0), positions };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report(error.finding);
    return undefined;
  }
}
