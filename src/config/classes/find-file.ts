// Finds the file behind a path: the source if the program runs from sources, and otherwise the compiled one.
import { existsSync, readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, sep } from 'node:path';
import { BeanweaveError } from '../../errors.js';
import { showPath } from '../../problems.js';
import { didYouMean } from '../../suggest.js';
import { programFile } from './module-system.js';
import { compiledTwinsOf, sourceTwinsOf, type Twin } from './twins.js';
import { importsThroughVite } from './vite.js';

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts'];

export function isTypeScript(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path);
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function isFile(path: string): boolean {
  return statOf(path)?.isFile() === true;
}

/** Also for a path that does not exist yet. */
export function realPathOf(path: string): string {
  const folder = dirname(path);
  return existsSync(path) || folder === path ? realpathSync(path) : join(realPathOf(folder), path.slice(folder.length));
}

export function namesIn(folder: string): string[] {
  return statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
}

function withExtension(stem: string): string | undefined {
  return EXTENSIONS.map((extension) => stem + extension).find(isFile);
}

/** As in TypeScript, `./user.js` also finds `./user.ts`. */
function fileAt(path: string): string | undefined {
  const spellings = [path, path.replace(/\.([cm]?)js$/, '.$1ts'), path.replace(/\.js$/, '.tsx')];
  return spellings.find(isFile) ?? withExtension(path) ?? withExtension(join(path, 'index'));
}

type Finder = (path: string) => string | undefined;

function firstOf(twins: readonly Twin[], find: Finder): string | undefined {
  for (const { path } of twins) {
    const found = find(path);
    if (found) return found;
  }
  return undefined;
}

function holdsProgram(folder: string): boolean {
  return programFile().startsWith(folder + sep);
}

let projectBeingRead: string | undefined;

/** For a process that reads a project's sources and runs none of them, whether or not they have been built. */
export function readSourcesOnly(project: string): void {
  projectBeingRead = project;
}

function runsFromSources(): boolean {
  return projectBeingRead !== undefined || isTypeScript(programFile());
}

/** Loaders such as tsx and ts-node register the extension. */
function hasTypeScriptLoader(): boolean {
  if (runsFromSources() || importsThroughVite()) return true;
  return '.ts' in createRequire(process.execPath).extensions;
}

function isInstalled(path: string): boolean {
  return path.includes(`${sep}node_modules${sep}`);
}

function typeScriptAmong(twins: readonly Twin[], find: Finder): string | undefined {
  return firstOf(twins, (path) => [find(path)].find((file) => file !== undefined && isTypeScript(file)));
}

/** A program that runs from its sources never imports what was built from them, which may be stale as well. */
function sourcesOfOwnOutput(path: string): Twin[] {
  if (!runsFromSources() || isInstalled(path)) return [];
  const isOwn = ({ output }: Twin): boolean => dirname(output) === projectBeingRead || holdsProgram(dirname(output));
  return sourceTwinsOf(path).filter((twin) => twin.hasSourceFolder && isOwn(twin));
}

function outputOfProgram(twins: readonly Twin[]): Twin[] {
  return runsFromSources() ? [] : twins.filter(({ output }) => holdsProgram(output));
}

/** With no source to go by, only a path through `src` says that there is a build. */
function throughSourceFolder(twins: readonly Twin[]): Twin[] {
  return twins.filter(({ hasSourceFolder }) => hasSourceFolder);
}

function choose(path: string, find: Finder): string | undefined {
  const found = find(path);
  if (found && !isTypeScript(found)) return typeScriptAmong(sourcesOfOwnOutput(found), fileAt) ?? found;

  const twins = compiledTwinsOf(path);
  const ofProgram = firstOf(outputOfProgram(twins), find);
  if (ofProgram) return ofProgram;
  if (hasTypeScriptLoader() && !isInstalled(path)) return found ?? typeScriptAmong(sourceTwinsOf(path), find);
  const isRunByNode = found === path && Boolean(Reflect.get(process.features, 'typescript')) && !isInstalled(path);
  if (isRunByNode) return found;
  return firstOf(found ? twins : throughSourceFolder(twins), find) ?? found;
}

/** A file in the twin of a folder, by the path that it would have in the folder itself. */
function movedTo(folder: string, twin: string, file: string): string {
  const [own, other] = [folder.split(sep), twin.split(sep)];
  while (own.length > 0 && own.at(-1) === other.at(-1)) {
    own.pop();
    other.pop();
  }
  return [...own, ...file.split(sep).slice(other.length)].join(sep);
}

/** What a search finds in a folder or, as for a single file, on the other side of the build. */
export function searchAcrossBuild(folder: string, search: (folder: string) => string[]): string[] {
  const compiled = compiledTwinsOf(folder);
  const before = sourcesOfOwnOutput(folder);
  const after = hasTypeScriptLoader() ? sourceTwinsOf(folder) : throughSourceFolder(compiled);
  const others = [...outputOfProgram(compiled), ...after];
  for (const place of [...before.map(({ path }) => path), folder, ...others.map(({ path }) => path)]) {
    const found = search(place);
    if (found.length > 0) return place === folder ? found : found.map((file) => movedTo(folder, place, file));
  }
  return [];
}

/** The file that the program would import for a path. */
export function runnableAt(path: string): string | undefined {
  return choose(path, fileAt);
}

/** The same for a path that lacks only its extension. */
export function runnableWithExtension(stem: string): string | undefined {
  return choose(stem, withExtension);
}

/** The TypeScript source that a path names, or that it is built from. */
export function findSource(path: string): string | undefined {
  const source = fileAt(path.replace(/\.([cm]?)js$/, '.$1ts'));
  return source && isTypeScript(source) ? source : typeScriptAmong(sourceTwinsOf(path), fileAt);
}

export function findFile(path: string): string {
  const found = runnableAt(path);
  if (found) return found;
  const source = findSource(path);
  const hint = source
    ? `\nBuild it from '${showPath(source)}', or start Node with a loader such as tsx.`
    : didYouMean(basename(path), namesIn(dirname(path)));
  throw new BeanweaveError('BW_CLASS_NOT_FOUND', `The file '${showPath(path)}' does not exist.${hint}`);
}
