import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';

const OUTPUT_FOLDERS = ['dist', 'build', 'out', 'lib'];

function mappedSource(path: string): string[] {
  try {
    const { sources, sourceRoot = '' } = JSON.parse(readFileSync(`${path}.map`, 'utf8')) as {
      sources: string[];
      sourceRoot?: string;
    };
    return sources.length === 1 ? [resolve(dirname(path), sourceRoot, sources[0]!)] : [];
  } catch {
    return [];
  }
}

/**
 * The TypeScript file that a module was compiled from, or else the module. A program that imported its own output
 * could not be compiled again, and would have two of each class.
 */
export function sourceOf(path: string): string {
  const steps = path.replace(/js$/, 'ts').split(sep);
  const twins = steps.flatMap((step, at) =>
    OUTPUT_FOLDERS.includes(step) ? [steps.with(at, 'src'), steps.toSpliced(at, 1)] : [],
  );
  const candidates = [...mappedSource(path), ...twins.reverse().map((each) => each.join(sep))];
  return candidates.find((each) => /\.[cm]?ts$/.test(each) && existsSync(each)) ?? path;
}
