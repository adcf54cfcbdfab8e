// The tsconfig.json of the project, those of the projects that it refers to, and which of them a file goes by.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type TS from 'typescript';
import type { CompilerCache } from './cache.js';
import type { Compiler } from './find-compiler.js';
import { foreignPackageOf, isInstalled } from './packages.js';

/** Where a tsconfig.json is silent, TypeScript 5 would know neither `Map` nor a package's `exports`. */
function withDefaults(ts: Compiler, options: TS.CompilerOptions): TS.CompilerOptions {
  const namesNoModules = options.module === undefined && options.moduleResolution === undefined;
  return {
    target: ts.ScriptTarget.ESNext,
    ...(namesNoModules && { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler }),
    ...options,
    allowJs: true,
    noEmit: true,
    noUnusedLocals: false,
    skipLibCheck: true,
  };
}

function isInside(folder: string, path: string): boolean {
  return !relative(folder, path).startsWith('..');
}

export class Tsconfig {
  /** Those that `generate` reads the sources with. */
  readonly options: TS.CompilerOptions;
  readonly written: TS.CompilerOptions;
  readonly fileNames: readonly string[];
  /** The paths of the settings that it refers to. */
  readonly references: readonly string[];
  readonly #files: ReadonlySet<string>;

  constructor(
    private readonly ts: Compiler,
    private readonly parsed: TS.ParsedCommandLine,
  ) {
    this.written = parsed.options;
    this.options = withDefaults(ts, parsed.options);
    this.fileNames = parsed.fileNames;
    this.references = (parsed.projectReferences ?? []).map((each) => ts.resolveProjectReferencePath(each));
    this.#files = new Set(parsed.fileNames.map((name) => resolve(name)));
  }

  /** Whether the file is one of its sources, or lies in its output. */
  has(path: string): boolean {
    const output = this.written.declarationDir ?? this.written.outDir;
    return this.#files.has(path) || (output !== undefined && isInside(output, path));
  }

  /** The declarations that its build would write into a folder that is not there yet, each with its source. */
  unbuiltDeclarations(): [declaration: string, source: string][] {
    const output = this.written.declarationDir ?? this.written.outDir;
    if (output === undefined || existsSync(output)) return [];
    return this.fileNames.flatMap((source) =>
      this.ts
        .getOutputFileNames(this.parsed, source, false)
        .filter((name) => /\.d\.[cm]?ts$/.test(name))
        .map((name): [string, string] => [resolve(name), resolve(source)]),
    );
  }
}

export class ProjectSettings {
  readonly own: Tsconfig;
  /** Also those that it refers to through others. */
  readonly referenced: readonly Tsconfig[];
  readonly #byPath = new Map<string, Tsconfig | undefined>();
  readonly #owners = new Map<string, Tsconfig>();

  constructor(
    private readonly cache: CompilerCache,
    out: string,
    private readonly root: string,
  ) {
    const { ts } = cache;
    const none = { options: { strict: true, module: ts.ModuleKind.NodeNext }, fileNames: [], errors: [] };
    this.own = this.#nearestTo(out) ?? new Tsconfig(ts, none);
    const all = new Set([this.own]);
    for (const each of all) for (const other of this.#referredBy(each)) all.add(other);
    this.referenced = [...all].slice(1);
  }

  /** The settings that a file's imports are resolved with. */
  ownerOf(file: string): Tsconfig {
    if (!this.#owners.has(file)) this.#owners.set(file, this.#findOwner(resolve(file)));
    return this.#owners.get(file)!;
  }

  #findOwner(path: string): Tsconfig {
    if (isInstalled(path) || this.own.fileNames.includes(path)) return this.own;
    const referenced = this.referenced.find((each) => each.has(path));
    // A linked package need not be among the references.
    return referenced ?? (foreignPackageOf(path, this.root) && this.#nearestTo(path)) ?? this.own;
  }

  /** The nearest tsconfig.json may have no files of its own, and only refer to those that do. */
  #nearestTo(file: string): Tsconfig | undefined {
    const path = this.cache.ts.findConfigFile(dirname(file), existsSync);
    const nearest = path === undefined ? undefined : this.#read(path);
    if (!nearest) return undefined;
    const all = [nearest, ...this.#referredBy(nearest)];
    const ownerOf = (folder: string): Tsconfig | undefined =>
      all.find(({ fileNames }) => fileNames.some((name) => resolve(name) !== file && isInside(folder, name)));
    // The generated module may have a folder to itself.
    return ownerOf(dirname(file)) ?? ownerOf(dirname(dirname(file))) ?? nearest;
  }

  #referredBy({ references }: Tsconfig): Tsconfig[] {
    return references.flatMap((path) => this.#read(path) ?? []);
  }

  #read(path: string): Tsconfig | undefined {
    const { ts, readFile } = this.cache;
    if (!this.#byPath.has(path)) {
      // What it cannot read may be an option of a later TypeScript, and is the build's to report.
      const host = { ...ts.sys, readFile, onUnRecoverableConfigFileDiagnostic: () => {} };
      const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host);
      this.#byPath.set(path, parsed && new Tsconfig(ts, parsed));
    }
    return this.#byPath.get(path);
  }
}
