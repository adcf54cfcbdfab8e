// Small questions about the checker's symbols and types.
import type TS from 'typescript';
import type { Class } from '../../../aop/types/type.js';
import type { Reading } from './project.js';

/** The symbol that an import or a re-export stands for. */
export function original({ ts, checker }: Reading, symbol: TS.Symbol): TS.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function symbolAt(reading: Reading, node: TS.Node): TS.Symbol | undefined {
  const symbol = reading.checker.getSymbolAtLocation(node);
  return symbol && original(reading, symbol);
}

export function declarationOf(symbol: TS.Symbol): TS.Declaration | undefined {
  return symbol.valueDeclaration ?? symbol.declarations?.[0];
}

export function fileOf(symbol: TS.Symbol): TS.SourceFile | undefined {
  return declarationOf(symbol)?.getSourceFile();
}

/** Only its declaration is there to read, and that need not say what its code is really like. */
export function isAmbient(symbol: TS.Symbol): boolean {
  return fileOf(symbol)?.isDeclarationFile !== false;
}

export function isJavaScript(node: TS.Node | undefined): boolean {
  return node !== undefined && /\.[cm]?jsx?$/.test(node.getSourceFile().fileName);
}

export function hasModifier({ ts }: Reading, symbol: TS.Symbol, flags: TS.ModifierFlags): boolean {
  const declaration = declarationOf(symbol);
  return declaration !== undefined && (ts.getCombinedModifierFlags(declaration) & flags) !== 0;
}

/** Whether a string can reach the member: it is not `#private`, and its key is no symbol. */
export function isNamed(member: TS.Symbol): boolean {
  return !/^__[@#]/.test(member.escapedName as string);
}

/** The name that a class or an interface is written with, also if it is a default export. */
export function writtenName({ ts }: Reading, symbol: TS.Symbol): string {
  const declaration = declarationOf(symbol);
  const name = declaration && ts.getNameOfDeclaration(declaration);
  return name && ts.isIdentifier(name) ? name.text : symbol.name;
}

/** The class of JavaScript's or Node's own that a symbol declares, such as `Map` or `URL`. */
export function globalClassOf({ ts, checker }: Reading, symbol: TS.Symbol | undefined): Class | undefined {
  if (!symbol || !isAmbient(symbol)) return undefined;
  const value: unknown = Reflect.get(globalThis, symbol.name);
  if (typeof value !== 'function') return undefined;
  const isGlobal = checker.resolveName(symbol.name, undefined, ts.SymbolFlags.Type, false) === symbol;
  // Node's declarations have some of its globals in a module too.
  const isNodes = /[/\\]@types[/\\]node[/\\]/.test(fileOf(symbol)?.fileName ?? '') && /^URL/.test(symbol.name);
  return isGlobal || isNodes ? (value as Class) : undefined;
}

export function isAnything({ ts }: Reading, type: TS.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

export function isNullish({ ts }: Reading, type: TS.Type): boolean {
  return (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void)) !== 0;
}

/** The members of a union. A type parameter counts as what it extends. */
export function alternativesOf(reading: Reading, type: TS.Type): TS.Type[] {
  const { ts, checker } = reading;
  if (type.isUnion()) return type.types.flatMap((each) => alternativesOf(reading, each));
  const isOpen = type.flags & (ts.TypeFlags.InstantiableNonPrimitive | ts.TypeFlags.Index);
  if (!isOpen) return [type];
  const constraint = checker.getBaseConstraintOfType(type);
  const isKnown = constraint && constraint !== type && !isAnything(reading, constraint);
  return isKnown ? alternativesOf(reading, constraint) : [checker.getAnyType()];
}

export type PrimitiveName = 'string' | 'number' | 'bigint' | 'boolean';

/** A literal and a branded type count as their primitive. */
export function primitiveOf(reading: Reading, type: TS.Type): PrimitiveName | undefined {
  const { StringLike, NumberLike, BigIntLike, BooleanLike } = reading.ts.TypeFlags;
  if (type.isIntersection()) return type.types.map((each) => primitiveOf(reading, each)).find(Boolean);
  if (type.flags & StringLike) return 'string';
  if (type.flags & NumberLike) return 'number';
  if (type.flags & BigIntLike) return 'bigint';
  return type.flags & BooleanLike ? 'boolean' : undefined;
}

export interface Collection {
  readonly kind: 'array' | 'set' | 'map';
  /** For a map, the type of its values. */
  readonly item: TS.Type;
  /** Only a map has it. */
  readonly key?: TS.Type | undefined;
}

const COLLECTIONS = new Map<string, Collection['kind']>([
  ['Iterable', 'array'],
  ['Set', 'set'],
  ['ReadonlySet', 'set'],
  ['Map', 'map'],
  ['ReadonlyMap', 'map'],
]);

export function collectionOf({ ts, checker, program }: Reading, type: TS.Type): Collection | undefined {
  if (checker.isArrayType(type) || checker.isTupleType(type))
    return { kind: 'array', item: checker.getIndexTypeOfType(type, ts.IndexKind.Number) ?? checker.getAnyType() };
  const symbol = type.getSymbol();
  const kind = symbol && COLLECTIONS.get(symbol.name);
  if (!kind || !program.isSourceFileDefaultLibrary(fileOf(symbol)!)) return undefined;
  const [first = checker.getAnyType(), second = checker.getAnyType()] = checker.getTypeArguments(
    type as TS.TypeReference,
  );
  return kind === 'map' ? { kind, key: first, item: second } : { kind, item: first };
}

export function isCallable(type: TS.Type): boolean {
  return type.getNonNullableType().getCallSignatures().length > 0;
}

export function isOptional({ ts }: Reading, member: TS.Symbol): boolean {
  return (member.flags & ts.SymbolFlags.Optional) !== 0;
}

/** An interface, or an alias of an object type, which a class can implement just as well. */
export function isInterfaceLike({ ts, checker }: Reading, symbol: TS.Symbol): boolean {
  if (symbol.flags & ts.SymbolFlags.Interface) return true;
  if (!(symbol.flags & ts.SymbolFlags.TypeAlias)) return false;
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  return (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0 && !isCallable(type);
}

/** The class that a type is an instance of. */
export function classSymbolOf(reading: Reading, type: TS.Type): TS.Symbol | undefined {
  const symbol = type.getSymbol();
  const isClass = symbol && (symbol.flags & reading.ts.SymbolFlags.Class || globalClassOf(reading, symbol));
  return isClass && type.getConstructSignatures().length === 0 ? symbol : undefined;
}

/** The types in the `extends` and `implements` clauses of a class or an interface, or the parts of an intersection. */
export function heritageOf(reading: Reading, symbol: TS.Symbol): TS.Type[] {
  const { ts, checker } = reading;
  const declared = checker.getDeclaredTypeOfSymbol(symbol);
  const implemented = (symbol.declarations ?? [])
    .flatMap((node) => (ts.isClassLike(node) ? (node.heritageClauses ?? []) : []))
    .filter(({ token }) => token === ts.SyntaxKind.ImplementsKeyword)
    .flatMap(({ types }) => types.map((node) => checker.getTypeAtLocation(node)));
  const extended = declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
  const partsOf = (type: TS.Type): TS.Type[] => (type.isIntersection() && !type.aliasSymbol ? type.types : [type]);
  return declared.isIntersection() ? declared.types : [...extended, ...implemented].flatMap(partsOf);
}

/** The class that a class names after `extends`. Undefined also for a mixin, which may add classes of its own. */
export function superclassOf(reading: Reading, symbol: TS.Symbol): TS.Symbol | undefined {
  const { ts, checker } = reading;
  const node = symbol.valueDeclaration;
  const clauses = node && ts.isClassLike(node) ? node.heritageClauses : undefined;
  const written = clauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
  if (!written || ts.isCallExpression(written)) return undefined;
  const [base] = checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(symbol) as TS.InterfaceType);
  const parent = base && classSymbolOf(reading, base);
  return parent && !isLocal(reading, parent) ? parent : undefined;
}

/** Whether the symbol is declared inside a function, as the class of a mixin is. */
export function isLocal({ ts }: Reading, symbol: TS.Symbol): boolean {
  return ts.findAncestor(declarationOf(symbol)?.parent, ts.isFunctionLike) !== undefined;
}

/** What may be assigned to a property, which for an accessor need not be what it gives. */
export function writeTypeOf({ ts, checker }: Reading, member: TS.Symbol): TS.Type {
  const hasBoth = (member.flags & ts.SymbolFlags.Accessor) === Number(ts.SymbolFlags.Accessor);
  const parameter = hasBoth ? member.declarations?.find(ts.isSetAccessorDeclaration)?.parameters[0] : undefined;
  return parameter?.type ? checker.getTypeAtLocation(parameter) : checker.getTypeOfSymbol(member);
}
