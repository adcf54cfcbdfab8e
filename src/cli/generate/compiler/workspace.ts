// The packages that are linked into the project, as a workspace's are. The program runs their output, and so the
// checker must read that too, or it would meet each type twice. Where there is no output yet, the sources stand in.
import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import type TS from 'typescript';
import { findSource, isTypeScript, realPathOf } from '../../../config/classes/find-file.js';
import { compiledTwinsOf, sourceTwinsOf, type Twin } from '../../../config/classes/twins.js';
import { isInstalled } from './packages.js';
import type { Tsconfig } from './settings.js';

const DECLARATION = /\.d\.([cm]?)ts$/;

export function isDeclaration(path: string): boolean {
  return DECLARATION.test(path);
}

export function declarationFileOf(built: string): string {
  return built.replace(/\.([cm]?)js$/, '.d.$1ts');
}

/** The file that `source` is built into, if the package is entered through `entry`, and that is in its output. */
export function builtFileOf(source: string, entry: string): string | undefined {
  if (!isTypeScript(source) || isDeclaration(source) || !isDeclaration(entry)) return undefined;
  return compiledTwinsOf(source).find(
    ({ path, output }) => entry.startsWith(output + sep) && (existsSync(path) || !existsSync(output)),
  )?.path;
}

export class Workspace {
  /** From a declaration to the source that is read in its place. */
  readonly #replaced = new Map<string, string>();

  /** The same for the referenced projects that have not been built, wherever their settings put the output. */
  readonly #unbuilt = new Map<string, string>();
  readonly #twins = new Map<string, Twin | undefined>();

  /** `root` is the project's own folder. */
  constructor(
    private readonly root: string,
    referenced: readonly Tsconfig[],
  ) {
    for (const [declaration, source] of referenced.flatMap((each) => each.unbuiltDeclarations()))
      this.#unbuilt.set(declaration, source);
  }

  /** As `builtFileOf`, and from then on the source is read for that file's declaration: only it has the decorators. */
  outputOf(source: string, entry: string): string | undefined {
    const built = builtFileOf(source, entry);
    if (built !== undefined) this.#replaced.set(declarationFileOf(built), source);
    return built;
  }

  /** The source that is read for a declaration, if any is. */
  sourceOf(path: string): string | undefined {
    if (!isDeclaration(path)) return undefined;
    const replacement = this.#replaced.get(resolve(path)) ?? this.#unbuiltSourceOf(path);
    if (replacement !== undefined) return replacement;
    const twin = this.#unbuiltTwinOf(path);
    return twin && findSource(twin.path.replace(DECLARATION, '.$1js'));
  }

  /** A view of the disk on which each of the packages has been built. */
  over(disk: TS.CompilerHost): TS.CompilerHost {
    const isComing = (folder: string): boolean =>
      existsSync(this.#unbuiltTwinOf(folder)?.path ?? '') || this.#holdsUnbuilt(folder);
    return {
      ...disk,
      fileExists: (path) => disk.fileExists(path) || this.sourceOf(path) !== undefined,
      directoryExists: (path) => disk.directoryExists!(path) || isComing(path),
      realpath: (path) =>
        this.#unbuiltTwinOf(path) || this.#unbuiltSourceOf(path) ? realPathOf(path) : disk.realpath!(path),
    };
  }

  #unbuiltSourceOf(path: string): string | undefined {
    return this.#unbuilt.size > 0 ? this.#unbuilt.get(realPathOf(resolve(path))) : undefined;
  }

  #holdsUnbuilt(folder: string): boolean {
    if (this.#unbuilt.size === 0) return false;
    const start = realPathOf(resolve(folder)) + sep;
    return [...this.#unbuilt.keys()].some((declaration) => declaration.startsWith(start));
  }

  /** The compiler asks about each file several times for each reading. */
  #unbuiltTwinOf(path: string): Twin | undefined {
    if (!this.#twins.has(path)) this.#twins.set(path, this.#findUnbuiltTwin(path));
    return this.#twins.get(path);
  }

  #findUnbuiltTwin(path: string): Twin | undefined {
    const [twin] = sourceTwinsOf(resolve(path));
    if (!twin || existsSync(twin.output)) return undefined;
    const folder = realPathOf(dirname(twin.output));
    const isLinked = folder !== this.root && !isInstalled(folder) && existsSync(join(folder, 'package.json'));
    return isLinked ? twin : undefined;
  }
}
