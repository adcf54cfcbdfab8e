import type { Place, Report } from '../../problems.js';
import type { PlacedDocument } from '../document/positions.js';
import type { readPropertyFile } from '../placeholders/property-files.js';
import type { SourceOptions } from '../source/read-source.js';

/** Where a load gets its files from: the disk, or a module that `beanweave generate` wrote. */
export interface ConfigFiles {
  /** The paths that a location, written in the file `from`, stands for. */
  find(location: string, from: string, classPath: readonly string[]): string[];
  exists(path: string): boolean;
  readDocument(path: string, report: Report, from?: Place): PlacedDocument | undefined;
  /** For a file that a feature reads, such as an SQL script. */
  readText(path: string, options: SourceOptions, report: Report): string | undefined;
  readonly readProperties: typeof readPropertyFile;
}
