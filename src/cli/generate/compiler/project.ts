// The user's TypeScript project, seen from the module that is being generated.
import { isAbsolute, join, resolve } from 'node:path';
import type TS from 'typescript';
import { findSource } from '../../../config/classes/find-file.js';
import type { CompilerCache } from './cache.js';
import type { Compiler } from './find-compiler.js';
import { entriesOf, foreignPackageOf, isInstalled, withSlashes } from './packages.js';
import { ProjectSettings } from './settings.js';
import { builtFileOf, declarationFileOf, isDeclaration, Workspace } from './workspace.js';

/** One reading of the project. Types and symbols of one reading mean nothing to another. */
export interface Reading {
  readonly ts: Compiler;
  readonly program: TS.Program;
  readonly checker: TS.TypeChecker;
  /** The text that stood in for the generated module. */
  readonly probe: TS.SourceFile;
}

// Such a file counts though nothing imports it. A generated module only adds to the library's `Beans`.
const ADDS_TO_OTHERS = /^declare (global\b|module ['"](?!beanweave['"]))/m;

/** Where `module` leaves it open, as `nodenext` does, the package.json decides. */
function isCompiledToCommonJs(ts: Compiler, out: string, { module }: TS.CompilerOptions): boolean {
  const { ES2015, ESNext, Preserve, CommonJS, NodeNext } = ts.ModuleKind;
  const givesEsModules = module !== undefined && ((module >= ES2015 && module <= ESNext) || module === Preserve);
  if (givesEsModules && !out.endsWith('.cts')) return false;
  const asInNode = { module: NodeNext, moduleResolution: ts.ModuleResolutionKind.NodeNext };
  return ts.getImpliedNodeFormatForFile(out, undefined, ts.sys, asInNode) === CommonJS;
}

export class Project {
  readonly options: TS.CompilerOptions;
  /** The project's own build reads the types of JavaScript files too. */
  readonly allowsJavaScript: boolean;
  /** The generated module is compiled to CommonJS. */
  readonly isCommonJs: boolean;
  readonly ts: Compiler;
  readonly #workspace: Workspace;
  readonly #settings: ProjectSettings;
  readonly #ambient: readonly string[];
  readonly #host: TS.CompilerHost;
  /** By file, the aliases that lead out of the project. */
  readonly #aliases = new Map<string, string>();
  #readings = 0;

  /** What `out` holds at present is never read, so that it has no bearing on what it will hold. */
  constructor(
    private readonly cache: CompilerCache,
    readonly out: string,
    /** The folder of its package.json. */
    readonly root: string,
  ) {
    const ts = (this.ts = cache.ts);
    this.#settings = new ProjectSettings(cache, out, root);
    const { options, written, fileNames } = this.#settings.own;
    this.options = options;
    this.allowsJavaScript = (written.allowJs ?? written.checkJs) === true;
    this.isCommonJs = isCompiledToCommonJs(ts, out, written);
    const addsToOthers = (name: string): boolean =>
      resolve(name) !== out && ADDS_TO_OTHERS.test(cache.readFile(name) ?? '');
    this.#ambient = fileNames.filter((name) => isDeclaration(name) || addsToOthers(name));
    this.#workspace = new Workspace(root, this.#settings.referenced);
    const fileExists = (path: string): boolean => resolve(path) === out || ts.sys.fileExists(path);
    this.#host = this.#workspace.over({ ...ts.createCompilerHost(options), readFile: cache.readFile, fileExists });
  }

  /** `module` is a file's path or a package's specifier. */
  isOwn(module: string): boolean {
    return isAbsolute(module) && !foreignPackageOf(module, this.root);
  }

  /** The module whose types stand for what the loader would import. */
  moduleToRead(module: string): string {
    if (!isAbsolute(module)) return module;
    const foreign = foreignPackageOf(module, this.root);
    if (!foreign) return findSource(module) ?? module;
    const entries = entriesOf(foreign).flatMap((specifier) => this.fileFor(specifier) ?? []);
    return entries.map((entry) => this.#workspace.outputOf(module, entry)).find(Boolean) ?? module;
  }

  /** The file that the checker reads where the generated module imports a package. */
  fileFor(specifier: string): string | undefined {
    const { ModuleKind } = this.ts;
    const mode = this.isCommonJs ? ModuleKind.CommonJS : ModuleKind.ESNext;
    const { resolvedModule } = this.cache.resolve(specifier, this.out, this.options, this.#host, mode);
    return resolvedModule && resolve(resolvedModule.resolvedFileName);
  }

  /** The source that a path alias leads to, for a configuration file in `folder`. */
  aliasedFile(specifier: string, folder: string): string | undefined {
    const from = join(folder, 'config.ts');
    const { options } = this.#settings.ownerOf(from);
    const { resolvedModule } = this.cache.resolve(specifier, from, options, this.#host, undefined);
    const file = resolvedModule && resolve(resolvedModule.resolvedFileName);
    if (file === undefined || isInstalled(file) || isDeclaration(file)) return undefined;
    if (!this.isOwn(file) && this.fileFor(specifier) === file) this.#aliases.set(file, specifier);
    return file;
  }

  /** How the project's own code reaches a file of another project, if a configuration has shown that. */
  aliasOf(file: string): string | undefined {
    return this.#aliases.get(file);
  }

  /** Reads what `text` imports, as if it were the generated module. */
  read(text: string): Reading {
    const { ts, out, cache } = this;
    const host: TS.CompilerHost = {
      ...this.#host,
      // Comments are a large part of a package's declarations. Before TypeScript 5.3 they cannot be passed over.
      jsDocParsingMode: (ts as Partial<Compiler>).JSDocParsingMode?.ParseForTypeInfo,
      getModuleResolutionCache: () => cache.resolutionsFor(this.options),
      resolveModuleNameLiterals: (literals, from, _reference, _options, file) =>
        literals.map((literal) => this.#resolve(literal, from, file)),
      getSourceFile: (path, options) =>
        resolve(path) === out
          ? ts.createSourceFile(path, text, options, true)
          : cache.parse(path, this.#workspace.sourceOf(path), options),
    };
    // A reading has the same imports as its counterpart in the round before, and so the compiler can reuse all of that.
    const turn = this.#readings++;
    const earlier = cache.programs[turn] ?? cache.programs[turn - 1];
    const program = (cache.programs[turn] = ts.createProgram([out, ...this.#ambient], this.options, host, earlier));
    return { ts, program, checker: program.getTypeChecker(), probe: program.getSourceFile(out)! };
  }

  /** Each project's imports go by its own `paths`. */
  #resolve(
    literal: TS.StringLiteralLike,
    from: string,
    file: TS.SourceFile,
  ): TS.ResolvedModuleWithFailedLookupLocations {
    const under = (options: TS.CompilerOptions): TS.ResolvedModuleWithFailedLookupLocations =>
      this.cache.resolve(
        literal.text,
        from,
        options,
        this.#host,
        this.ts.getModeForUsageLocation(file, literal, options),
      );
    const { options } = this.#settings.ownerOf(from);
    if (options === this.options) return under(options);
    const { resolvedModule } = under(options);
    // A package that has no build of its own is compiled with the program's settings.
    if (!resolvedModule) return under(this.options);
    // An alias in a package's output leads to its sources, where the checker would meet each type a second time.
    const output = builtFileOf(resolve(resolvedModule.resolvedFileName), resolve(from));
    if (output === undefined) return { resolvedModule };
    const resolvedFileName = withSlashes(declarationFileOf(output));
    const extension = /\.d\.[cm]?ts$/.exec(resolvedFileName)![0];
    return { resolvedModule: { ...resolvedModule, resolvedFileName, extension } };
  }
}
