import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { messageOf } from '../../errors.js';
import { showPath, SourceFile, type Place, type Report } from '../../problems.js';
import { didYouMean } from '../../suggest.js';
import { decode } from './decode.js';

const MOST_MEBIBYTES = 32;

export interface SourceOptions {
  /** For a file that does not mark or declare its own. The default is UTF-8. */
  readonly encoding?: string;
  /** The place that named the file, where a file that cannot be read is reported. */
  readonly from?: Place;
}

export function readSource(path: string, { encoding, from }: SourceOptions, report: Report): SourceFile | undefined {
  const place = from ?? { file: new SourceFile(path, '') };
  let bytes: Buffer;
  try {
    const stats = statSync(path);
    // A pipe or a device has no size to check, and may never end.
    if (!stats.isFile()) {
      const message = `'${showPath(path)}' is ${stats.isDirectory() ? 'a folder, ' : ''}not a file.`;
      report({ code: 'BW_FILE_UNREADABLE', message, place });
      return undefined;
    }
    if (stats.size > MOST_MEBIBYTES * 2 ** 20) {
      const message = `'${showPath(path)}' is larger than the limit of ${MOST_MEBIBYTES} MiB a file.\nSplit it into several files.`;
      report({ code: 'BW_LIMIT', message, place });
      return undefined;
    }
    bytes = readFileSync(path);
  } catch (cause) {
    report({ code: 'BW_FILE_UNREADABLE', message: whyUnreadable(path, cause), place, cause });
    return undefined;
  }
  return decode(path, bytes, encoding, report);
}

function whyUnreadable(path: string, cause: unknown): string {
  const { code } = cause as NodeJS.ErrnoException;
  if (code !== 'ENOENT' && code !== 'ENOTDIR')
    return `The file '${showPath(path)}' cannot be read: ${messageOf(cause)}`;
  return `The file '${showPath(path)}' does not exist.${didYouMean(basename(path), neighboursOf(path))}`;
}

function neighboursOf(path: string): string[] {
  try {
    return readdirSync(dirname(path));
  } catch {
    return [];
  }
}
