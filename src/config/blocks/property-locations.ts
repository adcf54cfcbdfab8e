import type { BlockReader } from './block-reader.js';

interface FileSettings {
  readonly location?: string | readonly string[] | undefined;
  readonly fileEncoding?: string | undefined;
  readonly ignoreResourceNotFound?: boolean | undefined;
}

/**
 * A later file's entries replace an earlier one's. `onLost` hears of a file that could not be read.
 * `holder` has the location, and `settings` say how to read it.
 */
export function readLocations(
  reader: BlockReader,
  holder: FileSettings,
  onLost?: () => void,
  settings = holder,
): Map<string, string> {
  const { disk, report, warn } = reader.load;
  const all = new Map<string, string>();
  for (const location of reader.writtenList(holder, 'location', /,/)) {
    const options = { encoding: settings.fileEncoding, from: location.place };
    for (const path of reader.resources(location, settings.ignoreResourceNotFound)) {
      const entries = disk.readProperties(path, options, report, warn);
      if (!entries) onLost?.();
      for (const [key, value] of entries ?? []) all.set(key, value);
    }
  }
  return all;
}
