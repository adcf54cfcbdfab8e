import { resolve } from 'node:path';
import type { ConfigFiles } from '../blocks/config-files.js';
import type { ConfigData, FileEntry } from './format.js';
import { readPlaces } from './places.js';

/** A configuration that has been read and validated already, with its classes. `loadContext` takes it for a file. */
export class GeneratedConfig {
  readonly #data: ConfigData;

  /** @internal */
  constructor(data: ConfigData) {
    this.#data = data;
  }

  /** @internal */
  get classes(): ConfigData['classes'] {
    return this.#data.classes;
  }

  /**
   * The working directory stands for the project's folder, since a bundle does not know where that is.
   * @internal
   */
  get paths(): string[] {
    return this.#data.load.map((path) => resolve(path));
  }

  /** @internal */
  get classPath(): string[] {
    return this.#data.classPath.map((path) => resolve(path));
  }

  /**
   * Answers for the files that it holds, and leaves the others to `disk`.
   * @internal
   */
  before(disk: ConfigFiles): ConfigFiles {
    const held = new Map<string, FileEntry>(
      Object.entries(this.#data.files).map(([path, file]) => [resolve(path), file]),
    );
    return {
      find(location, from, classPath) {
        const { locations = {} } = held.get(from) ?? {};
        if (!Object.hasOwn(locations, location)) return disk.find(location, from, classPath);
        return locations[location]!.map((path) => resolve(path));
      },
      exists: (path) => held.has(path) || disk.exists(path),
      readDocument(path, report, from) {
        const entry = held.get(path);
        return entry?.document ? readPlaces(path, entry.document, entry) : disk.readDocument(path, report, from);
      },
      readText: (path, options, report) => held.get(path)?.text ?? disk.readText(path, options, report),
      readProperties(path, options, report, warn) {
        const { properties } = held.get(path) ?? {};
        return properties ? new Map(Object.entries(properties)) : disk.readProperties(path, options, report, warn);
      },
    };
  }
}

/** For the module that `beanweave generate` writes. */
export function generatedConfig(data: ConfigData): GeneratedConfig {
  return new GeneratedConfig(data);
}
