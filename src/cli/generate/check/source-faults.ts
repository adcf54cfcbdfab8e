// What is wrong in the sources themselves, and would make the module describe them wrongly.
import { dirname, resolve } from 'node:path';
import type TS from 'typescript';
import { SourceFile, type Finding, type Place } from '../../../problems.js';
import { isInstalled } from '../compiler/packages.js';
import { fileOf, isJavaScript, symbolAt } from '../compiler/symbols.js';
import type { Classes } from '../describe/classes-data.js';
import type { Sources } from '../stand-ins/sources.js';

function placeIn(file: TS.SourceFile, offset: number): Place {
  return { file: new SourceFile(resolve(file.fileName), file.text), offset };
}

/** The parser makes what it can of a half-written file, and that must not get into the module. */
export function syntaxErrorsIn({ reading: { ts, program } }: Sources): Finding[] {
  const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile && !isJavaScript(file));
  return files.flatMap((file) =>
    program
      .getSyntacticDiagnostics(file)
      .slice(0, 1)
      .map(({ start, messageText }) => ({
        code: 'BW_CLASS_LOAD_FAILED' as const,
        message: `This source cannot be read: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
        place: placeIn(file, start),
      })),
  );
}

/** Goes through the types that some declarations mention, and through the declarations of those in turn. */
class UnresolvedTypes {
  /** One for each name in each file. */
  readonly findings = new Map<string, Finding>();
  readonly #seen = new Set<TS.Node>();
  readonly #libraryFolder: string | undefined;

  constructor(private readonly sources: Sources) {
    const library = sources.fileOf('beanweave');
    this.#libraryFolder = library && `${dirname(library.fileName)}/`;
  }

  visitSymbol(symbol: TS.Symbol | undefined): void {
    for (const node of symbol?.declarations ?? []) {
      if (this.#seen.has(node) || this.sources.reading.ts.isSourceFile(node)) continue;
      this.#seen.add(node);
      if (this.#isProjects(node.getSourceFile())) this.#visit(node);
    }
  }

  /** A factory that declares no result has the type of what it returns. */
  visitFactory(member: TS.Symbol | undefined): void {
    const { checker } = this.sources.reading;
    this.visitSymbol(member);
    for (const signature of member ? checker.getTypeOfSymbol(member).getCallSignatures() : []) {
      const node = signature.declaration;
      const isInferred = node && !node.type && this.#isProjects(node.getSourceFile());
      if (isInferred && this.#isError(signature.getReturnType())) this.#report(node, `The result of '${member!.name}'`);
    }
  }

  #isProjects({ fileName }: TS.SourceFile): boolean {
    const isLibrarys = this.#libraryFolder !== undefined && fileName.startsWith(this.#libraryFolder);
    return !isInstalled(resolve(fileName)) && !isLibrarys;
  }

  /** The checker's type for what it cannot find passes for `any`, but has a name of its own. */
  #isError(type: TS.Type): boolean {
    return ['error', 'unresolved'].includes(Reflect.get(type, 'intrinsicName') as string);
  }

  #nameIn(node: TS.Node): TS.Node | undefined {
    const { ts } = this.sources.reading;
    if (ts.isTypeReferenceNode(node)) return node.typeName;
    if (ts.isTypeQueryNode(node)) return node.exprName;
    if (ts.isImportTypeNode(node)) return node.qualifier ?? node;
    return ts.isExpressionWithTypeArguments(node) ? node.expression : undefined;
  }

  #visit(node: TS.Node): void {
    const { reading } = this.sources;
    const { ts, checker } = reading;
    const name = this.#nameIn(node);
    if (name && !this.#isOfGeneratedModule(name)) {
      const symbol = symbolAt(reading, name);
      const isDeclared = symbol !== undefined && fileOf(symbol) !== undefined;
      if (isDeclared) this.visitSymbol(symbol.flags & ts.SymbolFlags.Value ? undefined : symbol);
      else if (this.#isError(checker.getTypeAtLocation(node))) this.#report(name, `The type '${name.getText()}'`);
    }
    const code = ['body', 'initializer'].map((key): unknown => Reflect.get(node, key));
    ts.forEachChild(node, (child) => {
      const isCode = code.includes(child) && !ts.isFunctionLike(child);
      if (!isCode && !ts.isDecorator(child)) this.#visit(child);
    });
  }

  #importOf(name: TS.Node): TS.Expression | undefined {
    const { ts, checker } = this.sources.reading;
    const [declaration] = checker.getSymbolAtLocation(name.getFirstToken() ?? name)?.declarations ?? [];
    return ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
  }

  /** While that is being made, it exports nothing. */
  #isOfGeneratedModule(name: TS.Node): boolean {
    const { checker, probe } = this.sources.reading;
    const specifier = this.#importOf(name);
    return specifier !== undefined && checker.getSymbolAtLocation(specifier)?.valueDeclaration === probe;
  }

  #report(node: TS.Node, subject: string): void {
    const file = node.getSourceFile();
    const specifier = this.#importOf(node);
    const advice = specifier
      ? `Check that ${specifier.getText()} exists, has types and exports it.`
      : 'Check the imports that it rests on, and the tsconfig.json.';
    const message = `${subject} cannot be resolved, so nothing is wired, converted or checked by it.\n${advice}`;
    const key = `${file.fileName} ${subject}`;
    if (!this.findings.has(key))
      this.findings.set(key, { code: 'BW_UNRESOLVED_TYPE', message, place: placeIn(file, node.getStart()) });
  }
}

export function unresolvedTypesIn(sources: Sources, { listed }: Classes): Finding[] {
  const search = new UnresolvedTypes(sources);
  for (const [{ symbol, value, isBean }, { statics = {} }] of listed) {
    if (isBean) search.visitSymbol(symbol);
    const holder = sources.standIns.originals.get(value)?.type;
    for (const name of Object.keys(statics)) search.visitFactory(holder?.getProperty(name));
  }
  return [...search.findings.values()];
}
