// Decides which types the module lists, under which names, and which of them it can import.
import { basename, extname, join, resolve } from 'node:path';
import type TS from 'typescript';
import { isAnnotationType } from '../../../aop/types/annotations.js';
import { tokenNamed } from '../../../aop/types/tokens.js';
import { Interface } from '../../../aop/types/type.js';
import { findSource } from '../../../config/classes/find-file.js';
import { packageOfFile, packageOfSpecifier } from '../../../config/classes/modules.js';
import { packageFolderOf } from '../../../config/source/packages.js';
import { exportInLibrary } from '../../bean-types.js';
import { foreignPackageOf, isInstalled } from '../compiler/packages.js';
import { declarationOf, fileOf, isAmbient, original, writtenName } from '../compiler/symbols.js';
import type { Sources } from '../stand-ins/sources.js';
import type { Access, Export, Listed } from './listed.js';

function isGeneratedValue({ propertyName, name, isTypeOnly }: TS.ImportSpecifier): boolean {
  return !isTypeOnly && ['classes', 'config'].includes((propertyName ?? name).text);
}

/** Whether importing the file from the generated module would make a circle. */
export function importsGenerated({ reading }: Sources, file: TS.SourceFile): boolean {
  const { ts, checker, probe } = reading;
  return file.statements.some((node) => {
    if (!ts.isImportDeclaration(node) || node.importClause?.isTypeOnly) return false;
    const bindings = node.importClause?.namedBindings;
    const takesOnlyTypes = bindings && ts.isNamedImports(bindings) && !bindings.elements.some(isGeneratedValue);
    if (takesOnlyTypes) return false;
    return checker.getSymbolAtLocation(node.moduleSpecifier)?.valueDeclaration === probe;
  });
}

export class TypeTable {
  readonly byKey = new Map<string, Listed>();
  /** The types that have yet to be described, or described again. */
  readonly pending = new Set<Listed>();
  /** By symbol, or by value where there is none. */
  readonly #listed = new Map<unknown, Listed>();

  /** `packageRoots` are the class paths that the configurations of other packages have when they are loaded alone. */
  constructor(
    private readonly sources: Sources,
    private readonly classPath: readonly string[],
    private readonly packageRoots: readonly string[],
  ) {}

  /** For what a configuration names or scans. All of these come first, so that they get the names that it gives them. */
  addNamed(value: unknown, names: readonly string[], access: Export): Listed {
    const { ts } = this.sources.reading;
    const symbol = this.sources.standIns.originals.get(value)?.symbol;
    const isErased = symbol !== undefined && !(symbol.flags & ts.SymbolFlags.Value);
    const listed = this.#listed.get(symbol ?? value) ?? this.#add(symbol ?? value, symbol, names[0]!);
    // The loader gives a token its own name too, which for a stand-in is not a qualified one.
    for (const name of names) if (!isErased || name !== (value as Interface).name) listed.names.add(name);
    if (isErased) {
      for (const name of this.#qualifiedNames(symbol)) listed.names.add(name);
      listed.declaredIn ??= access;
    } else this.#setAccess(listed, value, access);
    return this.#asBean(listed);
  }

  /** For a class or an interface that another type mentions. Undefined if it is better left unnamed. */
  addMentioned(symbol: TS.Symbol, isBean: boolean): Listed | undefined {
    const listed = this.#listed.get(symbol) ?? this.#addDeclared(symbol);
    return listed && isBean ? this.#asBean(listed) : listed;
  }

  find(symbol: TS.Symbol): Listed | undefined {
    return this.#listed.get(symbol);
  }

  addSuperclass(symbol: TS.Symbol, subclass: Listed): Listed | undefined {
    const listed = this.addMentioned(symbol, subclass.isBean);
    if (listed) this.#setAccess(listed, this.sources.standIns.valueOf(symbol), { superclassOf: subclass.key });
    return listed;
  }

  #asBean(listed: Listed): Listed {
    if (!listed.isBean) this.pending.add(listed);
    listed.isBean = true;
    return listed;
  }

  #setAccess(listed: Listed, value: unknown, access: Access): void {
    if (listed.access) return;
    Object.assign(listed, { value, access });
    this.pending.add(listed);
  }

  /** Two files of one folder may each have an `Options`. */
  #add(identity: unknown, symbol: TS.Symbol | undefined, name: string): Listed {
    let key = name;
    for (let count = 2; this.byKey.has(key); count++) key = `${name}$${count}`;
    const listed = { key, names: new Set([name]), symbol, value: undefined, access: undefined, isBean: false };
    this.#listed.set(identity, listed);
    this.byKey.set(key, listed);
    this.pending.add(listed);
    return listed;
  }

  #addDeclared(symbol: TS.Symbol): Listed | undefined {
    const { reading, standIns, library } = this.sources;
    if (library.values.has(symbol)) return this.#addLibraryClass(symbol, library.values.get(symbol));
    const token = standIns.tokenOf(symbol);
    const exported = this.#exportOf(symbol);
    if (token) return token instanceof Interface && exported ? this.addNamed(token, [token.name], exported) : undefined;
    const [name, ...others] = this.#qualifiedNames(symbol) as [string, ...string[]];
    if (isAnnotationType(tokenNamed(name))) return undefined;
    const listed = this.#add(symbol, symbol, name);
    for (const other of others) listed.names.add(other);
    if (!(symbol.flags & reading.ts.SymbolFlags.Class)) return listed;
    // A class goes by its written name when the configuration does not name it.
    listed.names.add(writtenName(reading, symbol));
    if (exported) this.#setAccess(listed, standIns.valueOf(symbol), exported);
    return listed;
  }

  #addLibraryClass(symbol: TS.Symbol, value: unknown): Listed | undefined {
    const own = exportInLibrary(value);
    if (typeof value !== 'function' || !own) return undefined;
    return this.addNamed(value, [symbol.name], { module: own.module, path: [own.exportName] });
  }

  /** A package is not imported for the sake of a signature, since it may not be installed where the program runs. */
  #exportOf(symbol: TS.Symbol): Export | undefined {
    const { reading } = this.sources;
    const file = fileOf(symbol);
    const module = file && reading.checker.getSymbolAtLocation(file);
    if (!module || isAmbient(symbol) || importsGenerated(this.sources, file)) return undefined;
    const exported = reading.checker.getExportsOfModule(module).find((each) => original(reading, each) === symbol);
    const isOnlyAType = exported?.declarations?.some((node) => reading.ts.isTypeOnlyExportDeclaration(node));
    return exported && !isOnlyAType ? { module: resolve(file.fileName), path: [exported.name] } : undefined;
  }

  #qualifiedNames(symbol: TS.Symbol): string[] {
    const own = writtenName(this.sources.reading, symbol);
    const path = resolve(fileOf(symbol)!.fileName);
    const simple = own === 'default' ? basename(path, extname(path)) : own;
    const spaces = isAmbient(symbol) ? [] : this.#namespacesAround(declarationOf(symbol)!);
    const endings = spaces.length > 0 ? [[simple], [...spaces, simple]] : [[simple]];
    return this.#packagesOf(symbol, path).flatMap((steps) => endings.map((last) => [...steps, ...last].join('.')));
  }

  #namespacesAround(node: TS.Node): string[] {
    const { ts } = this.sources.reading;
    const space = ts.findAncestor(node.parent, ts.isModuleDeclaration);
    const isNamespace = space !== undefined && (space.flags & ts.NodeFlags.Namespace) !== 0;
    return isNamespace ? [...this.#namespacesAround(space), space.name.text] : [];
  }

  /** A type of another package also goes by the names that a class in its place would have. */
  #packagesOf(symbol: TS.Symbol, path: string): (readonly string[])[] {
    const { ts } = this.sources.reading;
    const isAmbientModule = (node: TS.Node): node is TS.ModuleDeclaration =>
      ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name);
    const declared = ts.findAncestor(declarationOf(symbol), isAmbientModule);
    if (declared) return [packageOfSpecifier(declared.name.text)];
    const foreign = foreignPackageOf(path, this.sources.project.root);
    if (!foreign) return [packageOfFile(path, this.classPath)];
    // The package's configuration may name the sources or the output.
    const paths = [path, findSource(path.replace(/\.d\.([cm]?)ts$/, '.$1js')) ?? path];
    const roots = this.packageRoots.filter((root) => packageFolderOf(join(root, '_')) === resolve(foreign.folder));
    return [
      packageOfSpecifier(foreign.name.replace(/^@types\//, '')),
      ...roots.flatMap((root) => paths.map((each) => packageOfFile(each, [root]))),
      ...(isInstalled(path) ? [] : paths.map((each) => packageOfFile(each, this.classPath))),
    ];
  }
}
