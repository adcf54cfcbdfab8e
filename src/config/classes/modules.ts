// Finds and imports the modules that class names lead to.
import { statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isObject, prototypeOf } from '../../aop/types/type.js';
import { BeanweaveError, messageOf } from '../../errors.js';
import { showPath } from '../../problems.js';
import { findFile, isTypeScript, realPathOf, runnableAt } from './find-file.js';
import { loadModule, resolveImport } from './module-system.js';
import { importsBehindVite, NO_EXTERNAL } from './vite.js';

export type Exports = Readonly<Record<string, unknown>>;

export function isPath(specifier: string): boolean {
  return /^(\.\.?[/\\]|file:)/.test(specifier) || isAbsolute(specifier);
}

export function pathOf(specifier: string, folder: string): string {
  return specifier.startsWith('file:') && URL.canParse(specifier)
    ? fileURLToPath(specifier)
    : resolve(folder, specifier);
}

function resolveRequire(specifier: string, from: string): string | undefined {
  try {
    return pathToFileURL(createRequire(from).resolve(specifier)).href;
  } catch {
    return undefined;
  }
}

/** The `imports` and `exports` of a package may name a file that has only its TypeScript source so far. */
function existing(url: string | undefined): string | undefined {
  if (!url?.startsWith('file:')) return url;
  const path = fileURLToPath(url);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return url;
  // A linked package is found through node_modules, but its sources are the workspace's own.
  const file = /\.[cm]?js$/.test(path) ? runnableAt(realPathOf(path)) : undefined;
  return file && pathToFileURL(file).href;
}

/** The URL of a package as a module in `folder` would import it, or else require it. Undefined if there is none. */
export async function findPackage(specifier: string, folder: string): Promise<string | undefined> {
  if (isBuiltin(specifier)) return specifier;
  if (/^[a-z][\w+.-]*:/i.test(specifier)) return undefined;
  const from = pathToFileURL(join(folder, 'config.js')).href;
  return existing(await resolveImport(specifier, from)) ?? resolveRequire(specifier, from);
}

const stalledImports = new Set<() => void>();
const giveUpImports = (): void => stalledImports.forEach((giveUp) => giveUp());

/** A module that is itself awaiting this load can never be imported, and Node would just exit without a word. */
function importOrGiveUp(url: string): Promise<Exports> {
  return new Promise((resolve, reject) => {
    const reason =
      "it never finishes, most likely because it is awaiting loadContext.\nMove the class to a module of its own, or pass it in the 'classes' option.";
    const giveUp = (): void => reject(new Error(reason));
    stalledImports.add(giveUp);
    if (stalledImports.size === 1) process.on('beforeExit', giveUpImports);
    void loadModule(url)
      .then(resolve, reject)
      .finally(() => {
        stalledImports.delete(giveUp);
        if (stalledImports.size === 0) process.off('beforeExit', giveUpImports);
      });
  });
}

function typeScriptHint(cause: unknown): string {
  const code = String((cause as NodeJS.ErrnoException | undefined)?.code);
  const isNodesOwn = /^ERR_(UNKNOWN_FILE_EXTENSION|\w+_TYPESCRIPT_SYNTAX|MODULE_NOT_FOUND)$/.test(code);
  if (isNodesOwn && process.env.VITEST !== undefined)
    return "\nFor Vitest to compile it, set test.server.deps.inline to ['beanweave'].";
  if (isNodesOwn && importsBehindVite()) return `\nVite has not compiled it. ${NO_EXTERNAL}`;
  if (code !== 'ERR_UNKNOWN_FILE_EXTENSION') return '';
  return '\nThis Node cannot run TypeScript: build the project first, or start Node with a loader such as tsx.';
}

/** In Jest, the `exports` of a module come from another realm, with another `Object.prototype`. */
function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = prototypeOf(value);
  return prototype === null || prototypeOf(prototype) === null;
}

/** A module's exports. Those of a CommonJS module are all there, also where Node could not see them in its source. */
export async function importModule(url: string): Promise<Exports> {
  let namespace: Exports;
  try {
    namespace = await importOrGiveUp(url);
  } catch (cause) {
    const hint = isTypeScript(url) ? typeScriptHint(cause) : '';
    const shown = url.startsWith('file:') ? showPath(fileURLToPath(url)) : url;
    throw new BeanweaveError('BW_CLASS_LOAD_FAILED', `Importing '${shown}' failed: ${messageOf(cause)}${hint}`, {
      cause,
    });
  }
  return exportsOf(namespace);
}

export function exportsOf(namespace: Exports): Exports {
  const { default: main, __esModule } = namespace;
  const named = Object.fromEntries(
    Object.entries(namespace).filter(([key]) => !['default', '__esModule', 'module.exports'].includes(key)),
  );
  const isBag = isPlainObject(main);
  const members = isBag ? Object.fromEntries(Object.entries(main).filter(([key]) => key !== '__esModule')) : {};
  const isCompiled = isObject(main) && (__esModule === true || Reflect.get(main, '__esModule') === true);
  return { ...('default' in namespace && !(isBag && isCompiled) && { default: main }), ...members, ...named };
}

/** The dotted package of a file: its folder under the class path. */
export function packageOfFile(path: string, classPath: readonly string[]): string[] {
  const folders = classPath.map((root) => relative(root, dirname(path)));
  const inside = folders
    .filter((folder) => !folder.startsWith('..') && !isAbsolute(folder))
    .sort((a, b) => a.length - b.length);
  return (inside[0] ?? folders[0] ?? '').split(sep).filter((step) => step !== '' && step !== '..');
}

export function packageOfSpecifier(specifier: string): string[] {
  return specifier.replace(/^(node:|[@#])|\.[cm]?[jt]s$/g, '').split('/');
}

/** `module` is the file's path or the package's specifier. `beanweave generate` has one that runs nothing. */
export interface Importer {
  (url: string, module: string, isScanned?: boolean): Promise<Exports>;
  /** The file behind a path alias of a tsconfig.json, which only `generate` reads. */
  readonly aliasedFile?: (specifier: string, folder: string) => Promise<string | undefined>;
}

export interface Imported {
  /** A file's path, or a package's specifier. */
  readonly module: string;
  readonly exports: Exports;
}

/** `path` is where the specifier leads, if it is not a package's. */
export async function importSpecifier(
  specifier: string,
  path: string | undefined,
  folder: string,
  importer: Importer,
): Promise<Imported> {
  const file = path && findFile(path);
  const url = file ? pathToFileURL(file).href : await findPackage(specifier, folder);
  if (url) return { module: file ?? specifier, exports: await importer(url, file ?? specifier) };
  const hint = "Check that it is installed and exports that path, or start a file's path with './'.";
  throw new BeanweaveError(
    'BW_CLASS_NOT_FOUND',
    `The package '${specifier}' cannot be found from '${showPath(folder)}'.\n${hint}`,
  );
}
