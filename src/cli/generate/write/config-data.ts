// The data of `config`: what the files held when they were read, before any placeholder was filled.
import { relative, sep } from 'node:path';
import type { ConfigData, FileEntry } from '../../../config/generated/format.js';
import { writePlaces } from '../../../config/generated/places.js';
import type { RecordedFiles } from '../survey/recorded-files.js';

export function configDataOf(
  recorded: readonly RecordedFiles[],
  root: string,
  load: readonly string[],
  classPath: readonly string[],
): Omit<ConfigData, 'classes'> {
  const near = (path: string): string => relative(root, path).replaceAll(sep, '/') || '.';
  const files = new Map<string, FileEntry>();
  const add = (path: string, entry: FileEntry): void =>
    void files.set(near(path), { ...files.get(near(path)), ...entry });
  for (const { documents, properties, texts, locations } of recorded) {
    for (const [path, { document, positions }] of documents)
      add(path, { document, ...writePlaces(document, positions) });
    for (const [path, entries] of properties) add(path, { properties: Object.fromEntries(entries) });
    for (const [path, text] of texts) add(path, { text });
    for (const [path, found] of locations) {
      const entries = Array.from(found, ([location, paths]) => [location, paths.map(near)] as const);
      add(path, { locations: { ...files.get(near(path))?.locations, ...Object.fromEntries(entries) } });
    }
  }
  return { load: load.map(near), classPath: classPath.map(near), files: Object.fromEntries(files) };
}
