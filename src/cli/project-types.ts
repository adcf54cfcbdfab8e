// Finds the types that `generate` has written down for a configuration file. Without them, a command would judge a
// TypeScript project by its JavaScript alone, and complain of what works.
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findSource, isTypeScript, runnableAt } from '../config/classes/find-file.js';
import { importModule } from '../config/classes/modules.js';
import { GeneratedNames } from '../config/generated/names.js';
import { packageFolderOf } from '../config/source/packages.js';
import { messageOf } from '../errors.js';
import lazy from '../lazy-modules.cjs';
import { showPath } from '../problems.js';
import { isGeneratedFrom } from './generated-heading.js';

export interface ProjectTypes {
  /** The `classes` of the generated module. Empty if there is none to use. */
  readonly classes: Record<string, object>;
  /** One line that says why a module that was found is of no use. */
  readonly hint: string | undefined;
}

/** A deployment may have only the output. */
const PLACES = ['{*,src/**/*}.{ts,mts,cts}', '{dist,build,out,lib}/**/*.{js,mjs,cjs}'];
const PASSED_OVER = ['**/node_modules/**', '**/*.d.{ts,mts,cts}'];

function moduleIn(root: string, files: readonly string[]): string | undefined {
  const paths = files.map((file) => relative(root, file).replaceAll(sep, '/'));
  const isTheirs = (module: string): boolean => {
    const text = readFileSync(module, 'utf8');
    return paths.some((path) => isGeneratedFrom(text, path));
  };
  for (const pattern of PLACES) {
    const found = lazy
      .glob()
      .globSync(pattern, { cwd: root, ignore: PASSED_OVER, absolute: true })
      .sort()
      .find(isTheirs);
    if (found !== undefined) return resolve(found);
  }
  return undefined;
}

async function classesOf(module: string): Promise<ProjectTypes> {
  const unusable = (why: string): ProjectTypes => ({
    classes: {},
    hint: `The types in '${showPath(module)}' were not used. ${why}`,
  });
  // Named as an import names it, so that its build comes first even where Node itself strips types.
  const runnable = runnableAt(module.replace(/\.([cm]?)ts$/, '.$1js')) ?? module;
  try {
    const classes = Object((await importModule(pathToFileURL(runnable).href)).classes) as Record<string, object>;
    if (GeneratedNames.in(classes).length > 0) return { classes, hint: undefined };
    return unusable("It imports another copy of beanweave, so run the project's own command.");
  } catch (error) {
    if (isTypeScript(runnable)) return unusable('Build the project first.');
    return unusable(`Run 'beanweave generate' and build again. ${messageOf(error).split('\n')[0]}`);
  }
}

/** `files` are those of one context. The module may have been made from any of them. */
export async function projectTypesFor(files: readonly string[]): Promise<ProjectTypes> {
  const paths = files.map((file) => resolve(file));
  // The files may lie outside the package whose module they are for.
  const packages = [...paths, resolve('package.json')].flatMap((path) => packageFolderOf(path) ?? []);
  const roots = new Set(packages.length > 0 ? packages : paths.slice(0, 1).map(dirname));
  for (const root of paths.length > 0 ? roots : []) {
    const module = moduleIn(root, paths);
    if (module !== undefined) return classesOf(module);
  }
  return { classes: {}, hint: undefined };
}

/** For a load that has had no generated module. Undefined unless some class of the project is written in TypeScript. */
export function hintToGenerate(modules: readonly string[]): string | undefined {
  const hasSource = (module: string): boolean =>
    isAbsolute(module) && !module.split(sep).includes('node_modules') && findSource(module) !== undefined;
  return modules.some(hasSource)
    ? "The TypeScript types were not used: 'beanweave generate' checks with them."
    : undefined;
}
