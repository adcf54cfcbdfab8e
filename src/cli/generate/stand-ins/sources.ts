// The modules that a configuration leads to, as the checker sees them.
import type TS from 'typescript';
import type { Exports } from '../../../config/classes/modules.js';
import type { Project, Reading } from '../compiler/project.js';
import { specifierOf } from '../compiler/specifiers.js';
import { fileOf, isAmbient, isJavaScript } from '../compiler/symbols.js';
import { quoted } from '../../source-text.js';
import { ENTRY_POINTS } from '../../../entry-points.js';
import { readLibrary, type Library } from './library.js';
import { StandIns } from './stand-ins.js';

/** A module is a file's path or a package's specifier. */
export class Sources {
  readonly reading: Reading;
  readonly library: Library;
  readonly standIns: StandIns;
  readonly #imports = new Map<string, TS.ImportDeclaration>();
  readonly #exports = new Map<string, Exports | undefined>();

  constructor(
    readonly project: Project,
    wanted: Iterable<string>,
  ) {
    const modules = [...new Set([...ENTRY_POINTS.keys(), ...wanted])];
    const lines = modules.map((module, at) => `import * as m${at} from ${quoted(specifierOf(project, module))};`);
    this.reading = project.read(lines.join('\n'));
    const statements = this.reading.probe.statements as readonly TS.Node[] as TS.ImportDeclaration[];
    modules.forEach((module, at) => this.#imports.set(module, statements[at]!));
    this.library = readLibrary(this.reading, (module) => this.#symbolOf(module));
    this.standIns = new StandIns(this.reading, this.library);
  }

  has(module: string): boolean {
    return this.#imports.has(module);
  }

  /** Undefined for a package that has no declarations. */
  exportsOf(module: string): Exports | undefined {
    if (!this.#exports.has(module)) this.#exports.set(module, this.#read(module));
    return this.#exports.get(module);
  }

  /** The file that the checker reads for a module, which is a declaration for most packages. */
  fileOf(module: string): TS.SourceFile | undefined {
    const symbol = this.#symbolOf(module);
    return symbol && fileOf(symbol);
  }

  /** Whether the project's own build has types for it. */
  isTyped(module: string): boolean {
    const file = this.fileOf(module);
    return file !== undefined && (this.project.allowsJavaScript || !isJavaScript(file));
  }

  /** Whether the module is the project's own TypeScript, with exports that can be imported by name. */
  isOwnSource(module: string): boolean {
    const file = this.fileOf(module);
    if (!file || file.isDeclarationFile || isJavaScript(file)) return false;
    return !this.#symbolOf(module)!.exports?.has(this.reading.ts.InternalSymbolName.ExportEquals);
  }

  #symbolOf(module: string): TS.Symbol | undefined {
    const { program, checker } = this.reading;
    const node = this.#imports.get(module)?.moduleSpecifier ?? program.getSourceFile(module);
    return node && checker.getSymbolAtLocation(node);
  }

  #read(module: string): Exports | undefined {
    const { checker } = this.reading;
    const symbol = this.#symbolOf(module);
    if (!symbol) return this.project.isOwn(module) ? {} : undefined;
    const { name } = this.#imports.get(module)!.importClause!.namedBindings as TS.NamespaceImport;
    const namespace = checker.getTypeAtLocation(name);
    // `declare module 'name';` says only that it exists.
    if (isAmbient(symbol) && namespace === checker.getAnyType()) return undefined;
    return this.standIns.exportsOf(symbol, namespace);
  }
}
