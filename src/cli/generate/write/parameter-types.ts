// Writes the declared type of a parameter so that it means the same in the generated module as in its own file.
import { resolve } from 'node:path';
import type TS from 'typescript';
import { isIdentifier, quoted } from '../../source-text.js';
import { entriesOf, foreignPackageOf, isInstalled } from '../compiler/packages.js';
import type { Project, Reading } from '../compiler/project.js';
import { specifierOf } from '../compiler/specifiers.js';
import { fileOf, isJavaScript, original, primitiveOf } from '../compiler/symbols.js';

/** A type that the module cannot name. It agrees with every other. */
export const UNNAMED = 'any';
/** How far types that are not exported are written out in one another. */
const DEEPEST = 2;

export class ParameterTypes {
  readonly #printer: TS.Printer;

  constructor(
    private readonly project: Project,
    private readonly reading: Reading,
  ) {
    this.#printer = reading.ts.createPrinter({ removeComments: true, newLine: reading.ts.NewLineKind.LineFeed });
  }

  textOf(parameter: TS.ParameterDeclaration): string {
    const { reading } = this;
    if (parameter.type) return this.#printed(parameter.type, 0);
    return primitiveOf(reading, reading.checker.getTypeAtLocation(parameter)) ?? UNNAMED;
  }

  #printed(node: TS.Node, depth: number): string {
    const { ts } = this.reading;
    const asType = (text: string, args?: readonly TS.TypeNode[]): TS.Node =>
      ts.factory.createTypeReferenceNode(text, args);
    const rewriter: TS.TransformerFactory<TS.Node> = (context) => {
      const visit = (each: TS.Node): TS.Node => {
        if (ts.isImportTypeNode(each) || ts.isThisTypeNode(each)) return asType(UNNAMED);
        if (!ts.isTypeReferenceNode(each) && !ts.isTypeQueryNode(each)) return ts.visitEachChild(each, visit, context);
        const isQuery = ts.isTypeQueryNode(each);
        const name = this.#nameOf(isQuery ? each.exprName : each.typeName);
        if (name === undefined) return asType(isQuery ? UNNAMED : this.#writtenOut(each, depth));
        const args = each.typeArguments?.map((argument) => visit(argument) as TS.TypeNode);
        return asType(isQuery ? `(typeof ${name})` : name, args);
      };
      return visit;
    };
    const [rewritten] = ts.transform(node, [rewriter]).transformed;
    return this.#printer.printNode(ts.EmitHint.Unspecified, rewritten!, node.getSourceFile());
  }

  #nameOf(name: TS.EntityName): string | undefined {
    const { ts, checker } = this.reading;
    if (ts.isQualifiedName(name)) {
      const left = this.#nameOf(name.left);
      return left && `${left}.${name.right.text}`;
    }
    const symbol = checker.getSymbolAtLocation(name);
    const [declaration] = symbol?.declarations ?? [];
    if (!symbol || !declaration || symbol.flags & ts.SymbolFlags.TypeParameter) return undefined;
    if (symbol.flags & ts.SymbolFlags.Alias) return this.#imported(declaration) ?? this.#exported(symbol);
    const isGlobal = checker.resolveName(name.text, undefined, symbol.flags, false) === symbol;
    return isGlobal ? `globalThis.${name.text}` : this.#exported(symbol);
  }

  /** By the package that its file imports it from, if the generated module finds the same one under that name. */
  #imported(declaration: TS.Declaration): string | undefined {
    const { ts, checker } = this.reading;
    const specifier = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
    const module = specifier && checker.getSymbolAtLocation(specifier)?.valueDeclaration;
    if (!module) return undefined;
    const { text } = specifier as TS.StringLiteral;
    const isSame = !ts.isSourceFile(module) || this.project.fileFor(text) === resolve(module.fileName);
    if (text.startsWith('.') || !isSame) return undefined;
    const from = `import(${quoted(text)})`;
    if (ts.isImportSpecifier(declaration)) return `${from}.${(declaration.propertyName ?? declaration.name).text}`;
    // Without a default export, a default import is the CommonJS module as a whole.
    const hasDefault = checker.getSymbolAtLocation(specifier)?.exports?.has(ts.InternalSymbolName.Default);
    return ts.isImportClause(declaration) && hasDefault ? `${from}.default` : from;
  }

  #exported(used: TS.Symbol): string | undefined {
    const { reading } = this;
    const symbol = original(reading, used);
    const file = fileOf(symbol);
    if (!file || isJavaScript(file)) return undefined;
    for (const [specifier, path] of this.#waysTo(file)) {
      const source = path === undefined ? undefined : reading.program.getSourceFile(path);
      const module = source && reading.checker.getSymbolAtLocation(source);
      if (module === symbol) return `import(${quoted(specifier)})`;
      const exports = module ? reading.checker.getExportsOfModule(module) : [];
      const name = exports.find((each) => original(reading, each) === symbol)?.name;
      if (name !== undefined && isIdentifier(name)) return `import(${quoted(specifier)}).${name}`;
    }
    return undefined;
  }

  /** The modules that may export what a file declares. For a package's file, those are the package's entries. */
  #waysTo(file: TS.SourceFile): [specifier: string, path: string | undefined][] {
    const { project } = this;
    const path = resolve(file.fileName);
    const foreign = foreignPackageOf(path, project.root);
    if (foreign) return entriesOf(foreign).map((specifier) => [specifier, project.fileFor(specifier)]);
    return file.isDeclarationFile ? [] : [[specifierOf(project, path), path]];
  }

  /** For an interface or an alias that its file does not export. */
  #writtenOut({ typeName, typeArguments }: TS.TypeReferenceNode, depth: number): string {
    const { ts, checker } = this.reading;
    const [node, merged] = checker.getSymbolAtLocation(typeName)?.declarations ?? [];
    if (!node || merged || typeArguments || depth >= DEEPEST) return UNNAMED;
    if (node.getSourceFile().isDeclarationFile || isInstalled(resolve(node.getSourceFile().fileName))) return UNNAMED;
    if (ts.isTypeAliasDeclaration(node)) return `(${this.#printed(node.type, depth + 1)})`;
    if (!ts.isInterfaceDeclaration(node) || node.heritageClauses) return UNNAMED;
    const members = node.members.map((member) => this.#printed(member, depth + 1));
    return `{\n${members.join('\n').replace(/^/gm, '    ')}\n}`;
  }
}
