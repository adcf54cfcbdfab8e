// The parsed files and the resolved imports, which are most of the compiler's work. A watcher keeps them between rounds.
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import type TS from 'typescript';
import type { Compiler } from './find-compiler.js';
import { isInstalled } from './packages.js';

type ParseOptions = TS.ScriptTarget | TS.CreateSourceFileOptions;

export class CompilerCache {
  /** Those of the latest round, in the order in which they were made. */
  readonly programs: TS.Program[] = [];
  /** By the file that was read, and then by the path that the compiler knows it by. */
  readonly #parsed = new Map<string, Map<string, TS.SourceFile | undefined>>();
  /** By the path of a tsconfig.json. */
  readonly #resolutions = new Map<unknown, TS.ModuleResolutionCache>();
  /** Each tsconfig.json and package.json that has been read. */
  readonly #settings = new Set<string>();

  /** `onRead` hears of each file that the result depends on, before it is read. */
  constructor(
    readonly ts: Compiler,
    readonly onRead: (path: string) => void = () => {},
  ) {}

  readonly readFile = (path: string): string | undefined => {
    this.onRead(resolve(path));
    if (path.endsWith('.json')) this.#settings.add(resolve(path));
    return this.ts.sys.readFile(path);
  };

  /** `source` is read in place of the declaration at `path`, if it is given. */
  parse(path: string, source: string | undefined, options: ParseOptions): TS.SourceFile | undefined {
    const read = resolve(source ?? path);
    const byPath = this.#parsed.get(read) ?? new Map<string, TS.SourceFile | undefined>();
    this.#parsed.set(read, byPath);
    if (!byPath.has(path)) {
      const text = this.readFile(read);
      // Without the last line, a declaration exports all that it has.
      const ending = source === undefined ? '' : '\nexport {};';
      byPath.set(path, text === undefined ? undefined : this.ts.createSourceFile(path, text + ending, options));
    }
    return byPath.get(path);
  }

  resolutionsFor(options: TS.CompilerOptions): TS.ModuleResolutionCache {
    const key = options.configFilePath;
    if (!this.#resolutions.has(key))
      this.#resolutions.set(
        key,
        this.ts.createModuleResolutionCache(process.cwd(), (name) => name, options),
      );
    return this.#resolutions.get(key)!;
  }

  resolve(
    specifier: string,
    from: string,
    options: TS.CompilerOptions,
    host: TS.ModuleResolutionHost,
    mode: TS.ResolutionMode,
  ): TS.ResolvedModuleWithFailedLookupLocations {
    const found = this.ts.resolveModuleName(
      specifier,
      from,
      options,
      host,
      this.resolutionsFor(options),
      undefined,
      mode,
    );
    // The file may be one that another tool has yet to write, in a folder where nothing else is looked for.
    if (!found.resolvedModule && !isBuiltin(specifier) && !isInstalled(resolve(from))) {
      const { failedLookupLocations = [] } = found as { failedLookupLocations?: readonly string[] };
      for (const path of failedLookupLocations) this.onRead(resolve(path));
    }
    return found;
  }

  /** `hasMoved` says that files have come or gone, so that an import may now lead elsewhere. */
  forget(changed: readonly string[], hasMoved: boolean): void {
    const hasNewSettings = changed.some((path) => this.#settings.has(path));
    if (hasNewSettings || hasMoved) {
      this.#resolutions.clear();
      this.programs.length = 0;
    }
    if (hasNewSettings) this.#parsed.clear();
    for (const path of changed) this.#parsed.delete(path);
  }
}
