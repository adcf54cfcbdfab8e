// Empty classes and objects that have the names, members and decorators of those in the sources. The loader's own code
// works on these, so `generate` names and checks just what a load would, and none of the sources is run.
import type TS from 'typescript';
import { defineAnnotation } from '../../../aop/types/annotations.js';
import { Interface, isConstructor, isObject, type AnyFunction, type Class } from '../../../aop/types/type.js';
import type { Exports } from '../../../config/classes/modules.js';
import type { Reading } from '../compiler/project.js';
import {
  classSymbolOf,
  fileOf,
  globalClassOf,
  isAmbient,
  isAnything,
  isInterfaceLike,
  isNamed,
  original,
  primitiveOf,
  superclassOf,
  writtenName,
} from '../compiler/symbols.js';
import { ConstantReader } from './constants.js';
import { DecoratorReader } from './decorators.js';
import type { Library } from './library.js';
import { addMethods, defineLazily, emptyMethod, named } from './members.js';

/** What a stand-in stands for. */
export interface Original {
  readonly symbol: TS.Symbol;
  readonly type: TS.Type;
}

const READ_BY_THE_LIBRARY = ['interfaces', 'signatures'];
const PRIMITIVE_STAND_INS = { string: '', number: 0, bigint: 0n, boolean: false };

export class StandIns {
  readonly originals = new Map<unknown, Original>();
  readonly #values = new Map<TS.Symbol, unknown>();
  readonly #constants: ConstantReader;
  readonly #decorators: DecoratorReader;

  constructor(
    private readonly reading: Reading,
    private readonly library: Library,
  ) {
    this.#constants = new ConstantReader({
      reading,
      typeNamed: (symbol) => this.#typeNamed(original(reading, symbol)),
      harmless: (symbol) => library.harmless.get(symbol),
    });
    this.#decorators = new DecoratorReader(reading, this.#constants);
  }

  get unreadable(): readonly TS.Node[] {
    return this.#decorators.unreadable;
  }

  /** `namespace` is the type that `import * as` gives the module. */
  exportsOf(module: TS.Symbol, namespace: TS.Type): Exports {
    const { ts, checker } = this.reading;
    const exports = {};
    const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
    const values = checker.getPropertiesOfType(namespace).filter(isNamed);
    for (const symbol of checker.getExportsOfModule(module)) {
      // An interface must not keep the one class of a module from being its only export.
      if (isInterfaceLike(this.reading, original(this.reading, symbol)))
        defineLazily(exports, symbol.name, () => this.valueOf(symbol), values.length === 0);
    }
    for (const symbol of values) defineLazily(exports, symbol.name, () => this.valueOf(symbol));
    if (assigned && !Object.hasOwn(exports, 'default')) defineLazily(exports, 'default', () => this.valueOf(assigned));
    this.originals.set(exports, { symbol: module, type: namespace });
    this.#decorators.annotateFrom(fileOf(module)!);
    return exports;
  }

  valueOf(exported: TS.Symbol): unknown {
    const symbol = original(this.reading, exported);
    if (this.#values.has(symbol)) return this.#values.get(symbol);
    const real = this.library.values.get(symbol) ?? globalClassOf(this.reading, symbol);
    if (real) return real;
    // Also what a constant is while its own initializer is being read.
    this.#values.set(symbol, undefined);
    const value = this.#make(symbol);
    this.#values.set(symbol, value);
    return value;
  }

  /** The real token or annotation that a constant holds, if it holds one. */
  tokenOf(symbol: TS.Symbol): unknown {
    return symbol.flags & this.reading.ts.SymbolFlags.Variable && this.#holdsToken(symbol)
      ? this.valueOf(symbol)
      : undefined;
  }

  #holdsToken(symbol: TS.Symbol): boolean {
    return this.library.tokenTypes.has(this.reading.checker.getTypeOfSymbol(symbol).getSymbol());
  }

  #typeNamed(symbol: TS.Symbol): unknown {
    const isClass = symbol.flags & this.reading.ts.SymbolFlags.Class || globalClassOf(this.reading, symbol);
    return isClass ? this.valueOf(symbol) : this.tokenOf(symbol);
  }

  #noted<Value>(value: Value, symbol: TS.Symbol, type: TS.Type): Value {
    if (isObject(value) && !this.originals.has(value)) this.originals.set(value, { symbol, type });
    this.#values.set(symbol, value);
    return value;
  }

  #make(symbol: TS.Symbol): unknown {
    const { reading } = this;
    const { ts, checker } = reading;
    if (!(symbol.flags & ts.SymbolFlags.Value))
      return this.#noted(
        new Interface(writtenName(reading, symbol), new Map(), []),
        symbol,
        checker.getDeclaredTypeOfSymbol(symbol),
      );
    const type = checker.getTypeOfSymbol(symbol);
    if (this.#holdsToken(symbol)) return this.#noted(this.#token(symbol, type), symbol, type);
    if (type.getConstructSignatures().length > 0 || symbol.flags & ts.SymbolFlags.Class) {
      const declared = type.getSymbol();
      const isAnotherName = declared && declared !== symbol && declared.flags & ts.SymbolFlags.Class;
      return isAnotherName ? this.valueOf(declared) : this.#class(symbol, type);
    }
    const primitive = primitiveOf(reading, type);
    if (primitive) return PRIMITIVE_STAND_INS[primitive];
    const value = this.#noted(this.#functionOrObject(symbol, type), symbol, type);
    this.#addMembers(value, type);
    return value;
  }

  #token(symbol: TS.Symbol, type: TS.Type): unknown {
    const node = symbol.valueDeclaration as TS.VariableDeclaration;
    const { initializer } = node;
    const read = initializer && this.#decorators.attempt(node, () => this.#constants.read(initializer));
    if (read) return read;
    // The token's name is in the code that a declaration leaves out.
    this.#decorators.unreadable.push(node);
    return type.getProperty('annotationName')
      ? defineAnnotation(symbol.name)
      : new Interface(symbol.name, new Map(), []);
  }

  #functionOrObject(symbol: TS.Symbol, type: TS.Type): object {
    const { reading } = this;
    const isDeclaredAsFunction = symbol.flags & reading.ts.SymbolFlags.Function;
    const isCallable = type.getCallSignatures().length > 0;
    const mayConstruct = isDeclaredAsFunction || (isCallable && isAmbient(symbol)) || isAnything(reading, type);
    if (mayConstruct) return named(function () {}, writtenName(reading, symbol));
    if (isCallable) return emptyMethod(reading, symbol);
    const owner = classSymbolOf(reading, type);
    const ownerClass = owner && this.valueOf(owner);
    return isConstructor(ownerClass) ? (Object.create(ownerClass.prototype as object) as object) : {};
  }

  #addMembers(holder: object, type: TS.Type): void {
    const { ts, checker } = this.reading;
    for (const member of checker.getPropertiesOfType(type).filter(isNamed)) {
      if (member.name === 'prototype' || (member.name in holder && member.flags & ts.SymbolFlags.Method)) continue;
      if (!(member.flags & ts.SymbolFlags.Method)) defineLazily(holder, member.name, () => this.valueOf(member));
      else Reflect.set(holder, member.name, emptyMethod(this.reading, member));
    }
  }

  #class(symbol: TS.Symbol, type: TS.Type): Class {
    const { reading } = this;
    const { ts, checker } = reading;
    const isDeclared = symbol.flags & ts.SymbolFlags.Class;
    const instance = isDeclared
      ? checker.getDeclaredTypeOfSymbol(symbol)
      : type.getConstructSignatures()[0]!.getReturnType();
    const parent = isDeclared ? superclassOf(reading, symbol) : undefined;
    const base = parent && this.valueOf(parent);
    const made = isConstructor(base) ? class extends (base as new () => object) {} : class {};
    this.#noted(named(made, writtenName(reading, symbol)), symbol, type);
    addMethods(reading, made.prototype, instance, symbol);
    this.#addMembers(made, type);
    for (const name of READ_BY_THE_LIBRARY) this.#readStatic(made, symbol.exports?.get(name as TS.__String));
    const node = symbol.valueDeclaration;
    if (node && ts.isClassLike(node)) this.#decorators.decorate(made, node);
    return made;
  }

  #readStatic(type: Class | AnyFunction, member: TS.Symbol | undefined): void {
    const node = member?.valueDeclaration;
    if (!node) return;
    const { initializer = node } = node as TS.PropertyDeclaration;
    const value = this.#decorators.attempt(node, () => this.#constants.read(initializer as TS.Expression));
    Object.defineProperty(type, member.name, { value });
  }
}
