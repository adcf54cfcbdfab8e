// Reads files as a load does, and keeps what it has read for the module.
import { isAbsolute, relative } from 'node:path';
import type { ConfigFiles } from '../../../config/blocks/config-files.js';
import { isEnvFile } from '../../../config/placeholders/property-files.js';
import type { PlacedDocument } from '../../../config/document/positions.js';
import type { Report } from '../../../problems.js';
import type { LeftOutBlocks } from './left-out-blocks.js';

export class RecordedFiles implements ConfigFiles {
  readonly documents = new Map<string, PlacedDocument>();
  readonly properties = new Map<string, ReadonlyMap<string, string>>();
  readonly texts = new Map<string, string>();
  /** For each file, the files that its imports and locations stand for. */
  readonly locations = new Map<string, Map<string, readonly string[]>>();
  /** The locations that belong to the machine on which the program runs, and are only read there. */
  readonly leftOut = new Set<string>();
  /** A file that was left out is a configuration, and may declare beans. */
  mayLackBeans = false;
  hasUnreadable = false;

  constructor(
    private readonly disk: ConfigFiles,
    private readonly root: string,
    private readonly onRead: (path: string) => void,
    private readonly leftOutBlocks: LeftOutBlocks,
  ) {}

  find(location: string, from: string, classPath: readonly string[]): string[] {
    const paths = this.disk.find(location, from, classPath);
    const isInProject = (path: string): boolean => !relative(this.root, path).startsWith('..');
    const isRooted = isAbsolute(location) || location.startsWith('file:');
    const isMachines = isRooted && !(paths.length > 0 && paths.every(isInProject));
    if (isMachines || isEnvFile(location) || paths.some(isEnvFile)) {
      this.leftOut.add(location);
      this.mayLackBeans ||= /\.(xml|ya?ml)$/i.test(location);
      return [];
    }
    // An optional file that is not here may be there when the program runs.
    if (!paths.every((path) => this.exists(path))) return paths;
    this.locations.set(from, (this.locations.get(from) ?? new Map<string, readonly string[]>()).set(location, paths));
    return paths;
  }

  exists(path: string): boolean {
    this.onRead(path);
    return this.disk.exists(path);
  }

  readonly readDocument: ConfigFiles['readDocument'] = (path, report, from) => {
    this.onRead(path);
    const read = this.disk.readDocument(path, this.#noting(report), from);
    if (read) this.leftOutBlocks.applyTo(read);
    if (read) this.documents.set(path, read);
    return read;
  };

  readonly readProperties: ConfigFiles['readProperties'] = (path, options, report, warn) => {
    this.onRead(path);
    const read = this.disk.readProperties(path, options, this.#noting(report), warn);
    if (read) this.properties.set(path, read);
    return read;
  };

  readonly readText: ConfigFiles['readText'] = (path, options, report) => {
    this.onRead(path);
    const text = this.disk.readText(path, options, this.#noting(report));
    if (text !== undefined) this.texts.set(path, text);
    return text;
  };

  #noting(report: Report): Report {
    return (finding) => {
      this.hasUnreadable = true;
      report(finding);
    };
  }
}
