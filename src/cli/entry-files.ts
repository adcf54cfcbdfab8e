// A load's scan passes over the file that was started. A command has to tell that file by other signs, or it would run it.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { findSource, runnableAt } from '../config/classes/find-file.js';
import { importModule, type Importer } from '../config/classes/modules.js';
import { packageFolderOf } from '../config/source/packages.js';
import { manifestOf } from './manifest.js';

const COMMENTS = /^[ \t]*(\/\/.*|\/\*[^]*?\*\/)/gm;
/** What a compiler writes for a module that exports nothing. */
const EMPTY_EXPORTS = /\bexport\s*\{\s*\}|\(exports, ["']__esModule["']/g;
const LOAD = /\bloadContext\)?[(<]/;
/** On a line that is not indented, and has opened no function. */
const TOP_LEVEL_LOAD = /^(?!\s)(?:(?!=>|\b(?:function|class)\b).)*\bloadContext\)?[(<]/m;
const CLASS_OR_REEXPORT = /\bclass\b|\bexport\s*(\*|\{[^}]*\}\s*from)|\b__exportStar\b/;
const STARTING_SCRIPT = /^(start|dev|serve)\b/;
const MODULE_PATHS = /[^\s"'=]+\.[cm]?[jt]s\b/g;

/** The same for a source and for what is built from it. */
function identityOf(path: string): string | undefined {
  return findSource(path) ?? runnableAt(path);
}

function isStartedByPackage(file: string, mayHaveClasses: boolean): boolean {
  const folder = packageFolderOf(file);
  if (folder === undefined) return false;
  const { main, bin, scripts } = manifestOf(folder);
  const commands = Object.entries(scripts ?? {}).filter(([name]) => STARTING_SCRIPT.test(name));
  const paths = [
    ...commands.flatMap(([, command]) => String(command).match(MODULE_PATHS) ?? []),
    ...(typeof bin === 'string' ? [bin] : Object.values(bin ?? {})),
    // A library's main module is there for its classes.
    ...(mayHaveClasses ? [] : [main]),
  ];
  const own = identityOf(file);
  return paths.some((path) => typeof path === 'string' && identityOf(resolve(folder, path)) === own);
}

function looksLikeEntry(file: string): boolean {
  const text = readFileSync(file, 'utf8').replace(COMMENTS, '').replace(EMPTY_EXPORTS, '');
  const exportsNothing = !/\bexports?\b/.test(text);
  const mayHaveClasses = !exportsNothing && CLASS_OR_REEXPORT.test(text);
  if ((mayHaveClasses ? TOP_LEVEL_LOAD : LOAD).test(text)) return true;
  // One that exports nothing may still decorate the classes of others.
  if (exportsNothing && !/\bannotate\b/.test(text)) return true;
  return isStartedByPackage(file, mayHaveClasses);
}

export const importUnlessEntry: Importer = async (url, module, isScanned) =>
  isScanned && looksLikeEntry(module) ? {} : importModule(url);
