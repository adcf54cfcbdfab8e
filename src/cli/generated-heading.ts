// The first line of a generated module, by which the commands know one and the files that it was made from.
import { quoted } from './source-text.js';

export const HEADING = "// Made by 'beanweave generate'";

/** `paths` start at the project's folder. */
export function headingFor(paths: readonly string[]): string {
  return `${HEADING} from ${paths.map(quoted).join(', ')}. Do not edit it: run that again.`;
}

/** A compiler may have put a few lines of its own before the heading. */
export function isGeneratedFrom(text: string, path: string): boolean {
  const line = text.split('\n').find((each) => each.startsWith(HEADING));
  return line?.slice(HEADING.length).includes(quoted(path)) === true;
}
