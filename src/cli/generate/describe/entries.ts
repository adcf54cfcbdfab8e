// Describes each listed type, and with that lists the types that it mentions.
import type TS from 'typescript';
import { isAnnotationType } from '../../../aop/types/annotations.js';
import { parametersOf } from '../../../aop/types/parameters.js';
import { Interface, isConstructor } from '../../../aop/types/type.js';
import type { MethodEntry, TypeEntry, ValueEntry } from '../../../config/generated/format.js';
import { constructorsOf } from '../compiler/parameters.js';
import type { Reading } from '../compiler/project.js';
import {
  hasModifier,
  heritageOf,
  isAmbient,
  isAnything,
  isCallable,
  isJavaScript,
  isNamed,
  isOptional,
  superclassOf,
  writeTypeOf,
} from '../compiler/symbols.js';
import { isDeclaredIn } from '../stand-ins/members.js';
import type { Sources } from '../stand-ins/sources.js';
import { fromSourceOf } from './from-source.js';
import { isLeavable, otherMethodsOf } from './left-out.js';
import type { Listed } from './listed.js';
import { flag, SignatureWriter, type Use } from './signatures.js';
import { unfitFor } from './type-arguments.js';
import { TypeNamer } from './type-names.js';
import type { TypeTable } from './type-table.js';

// Enough to tell one kind of object from another.
const MOST_REQUIRED = 8;

function unlessEmpty<Entry>(entries: readonly (readonly [string, Entry])[]): Record<string, Entry> | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function keysOf(listed: readonly Listed[]): string[] | undefined {
  return listed.length > 0 ? [...new Set(listed.map(({ key }) => key))] : undefined;
}

/** A class of a package that has no declarations. Its source is read here, so that a load need not. */
function ofRealValue(value: unknown): TypeEntry {
  const parameters = isConstructor(value) ? parametersOf(value) : undefined;
  if (!parameters) return {};
  const entries = parameters.map(({ name, optional, rest }) => ({ name, optional: flag(optional), rest: flag(rest) }));
  return { new: entries, open: true };
}

/** What the configuration does with its classes. */
export interface Used {
  readonly factoryMethods: ReadonlySet<string>;
  /** The names that it may mean a method by, and those of the methods whose types its pointcuts ask for. */
  readonly methods: ReadonlySet<string>;
  /** The names of those that it sets. */
  readonly properties: ReadonlySet<string>;
  /** The values that it calls with `new`. */
  readonly constructed: ReadonlySet<unknown>;
}

export class EntryWriter {
  readonly #reading: Reading;
  readonly #namer: TypeNamer;
  readonly #signatures: SignatureWriter;

  constructor(
    private readonly sources: Sources,
    private readonly table: TypeTable,
    private readonly used: Used,
  ) {
    this.#reading = sources.reading;
    this.#namer = new TypeNamer(sources.reading, table);
    this.#signatures = new SignatureWriter(sources.reading, this.#namer);
  }

  /** By key. They say nothing yet of where their values come from. */
  describeAll(): Map<string, TypeEntry> {
    const entries = new Map<string, TypeEntry>();
    for (const listed of this.table.pending) {
      this.table.pending.delete(listed);
      const entry = this.#describe(listed);
      entries.set(listed.key, { ...entry, fromSource: fromSourceOf(this.sources, listed, entry, this.used) });
    }
    for (const [parameter, type] of this.#signatures.injectable) {
      const unfit = unfitFor(this.#reading, type, this.table.byKey.values());
      if (unfit.length > 0) parameter.unfit = unfit;
    }
    return entries;
  }

  #describe(listed: Listed): TypeEntry {
    const { ts, checker } = this.#reading;
    const { symbol, value, access } = listed;
    const isLibrarys = access !== undefined && 'module' in access && /^beanweave(\/|$)/.test(access.module);
    if (isLibrarys || value instanceof Interface || isAnnotationType(value)) return {};
    if (!symbol) return ofRealValue(value);
    if (!access) return this.#ofErased(listed, symbol);
    if (symbol.flags & ts.SymbolFlags.Class) return this.#ofClass(listed, symbol);
    return this.#ofValue(listed, this.sources.standIns.originals.get(value)?.type ?? checker.getAnyType());
  }

  #supertypes(types: readonly TS.Type[], isBean: boolean): Listed[] {
    const symbols = types.flatMap((type) => this.#namer.symbolOf(type) ?? []);
    return symbols.flatMap((symbol) => this.table.addMentioned(symbol, isBean) ?? []);
  }

  #isInherited(member: TS.Symbol, owner: TS.Symbol, parents: readonly Listed[]): boolean {
    const { checker } = this.#reading;
    const has = ({ symbol }: Listed): boolean =>
      symbol !== undefined && checker.getDeclaredTypeOfSymbol(symbol).getProperty(member.name) !== undefined;
    return !isDeclaredIn(member, owner) && parents.some(has);
  }

  #isFunction(member: TS.Symbol): boolean {
    const { ts, checker } = this.#reading;
    return (member.flags & ts.SymbolFlags.Method) !== 0 || isCallable(checker.getTypeOfSymbol(member));
  }

  #ofErased({ isBean }: Listed, symbol: TS.Symbol): TypeEntry {
    const { checker } = this.#reading;
    const all = this.#visibleMembers(checker.getDeclaredTypeOfSymbol(symbol));
    const parents = isBean || !isAmbient(symbol) ? this.#supertypes(heritageOf(this.#reading, symbol), isBean) : [];
    const methods = all.filter(
      (member) => isBean && !this.#isInherited(member, symbol, parents) && this.#isFunction(member),
    );
    const required = all.filter((member) => !isOptional(this.#reading, member) && this.#isPublic(member));
    return {
      implements: keysOf(parents),
      required: required.slice(0, MOST_REQUIRED).map(({ name }) => name),
      ...(isBean && this.#methodsOfInstances(symbol, methods)),
      properties: isBean ? this.#convertible(all) : undefined,
    };
  }

  #ofClass(listed: Listed, symbol: TS.Symbol): TypeEntry {
    const reading = this.#reading;
    const { ts, checker } = reading;
    // A declaration may leave out a class between two others, so only a source shows the real superclass.
    const superclass = isAmbient(symbol) ? undefined : superclassOf(reading, symbol);
    const isDescribable = superclass && this.#namer.symbolOf(checker.getDeclaredTypeOfSymbol(superclass));
    const parent = isDescribable && !this.sources.library.values.has(superclass) ? superclass : undefined;
    if (parent) this.table.addSuperclass(parent, listed);
    const heritage = heritageOf(reading, symbol);
    const others = heritage.filter((type) => !superclass || type.getSymbol() !== superclass);
    const type = checker.getTypeOfSymbol(symbol);
    const inheritsConstructor = parent && !symbol.members?.has(ts.InternalSymbolName.Constructor);
    const constructors = type.getConstructSignatures();
    const implemented = keysOf(this.#supertypes(others, listed.isBean));
    if (!listed.isBean)
      return {
        implements: implemented,
        new: inheritsConstructor ? undefined : this.#signatures.untyped(constructors),
        open: true,
      };
    const members = this.#visibleMembers(checker.getDeclaredTypeOfSymbol(symbol));
    const hasHiddenParent =
      !superclass && checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(symbol) as TS.InterfaceType).length > 0;
    return {
      implements: implemented,
      new: inheritsConstructor ? undefined : this.#signatures.parameters(constructors, 'configured'),
      statics: this.#statics(type),
      ...this.#members(
        symbol,
        members.filter((member) => !superclass || isDeclaredIn(member, symbol)),
      ),
      open: flag(isAmbient(symbol) || isJavaScript(symbol.valueDeclaration) || hasHiddenParent),
    };
  }

  /** A function, an exported object, a module as a whole, or a class that only a type describes. */
  #ofValue({ value }: Listed, type: TS.Type): TypeEntry {
    const statics = this.#statics(type);
    if (isConstructor(value) && !this.used.constructed.has(value)) return { statics: statics ?? {} };
    if (!isConstructor(value)) return { implements: keysOf(this.#supertypes([type], true)), statics: statics ?? {} };
    if (isAnything(this.#reading, type)) return { new: [{ rest: true }], open: true };
    const constructors = constructorsOf(type);
    const results = constructors.map((each) => each.getReturnType());
    return {
      implements: keysOf(this.#supertypes(results, true)),
      new: this.#signatures.parameters(constructors, 'configured'),
      statics,
      open: true,
    };
  }

  #isPublic(member: TS.Symbol): boolean {
    return !hasModifier(this.#reading, member, this.#reading.ts.ModifierFlags.NonPublicAccessibilityModifier);
  }

  /** A declaration keeps no types for what is private. */
  #visibleMembers(type: TS.Type): TS.Symbol[] {
    const members = this.#reading.checker.getPropertiesOfType(type).filter(isNamed);
    return members.filter((member) => member.name !== 'constructor' && (!isAmbient(member) || this.#isPublic(member)));
  }

  #useOf(member: TS.Symbol): Use {
    const { name } = member;
    if (this.used.factoryMethods.has(name) || name === 'getObject') return 'factory';
    if (/^set\p{Lu}/u.test(name)) return 'configured';
    return isAmbient(member) ? 'foreign' : 'called';
  }

  #methods(members: readonly TS.Symbol[]): Record<string, MethodEntry> | undefined {
    return unlessEmpty(members.map((member) => [member.name, this.#signatures.method(member, this.#useOf(member))]));
  }

  #isLeftOut(member: TS.Symbol): boolean {
    const isUnused = this.#useOf(member) === 'foreign' && !this.used.methods.has(member.name);
    return isUnused && isLeavable(this.#reading, member);
  }

  #methodsOfInstances(owner: TS.Symbol, members: readonly TS.Symbol[]): Pick<TypeEntry, 'methods' | 'otherMethods'> {
    const leftOut = new Set(members.filter((member) => this.#isLeftOut(member)));
    return {
      methods: this.#methods(members.filter((member) => !leftOut.has(member))) ?? {},
      otherMethods: otherMethodsOf(owner, [...leftOut], (member) => this.#signatures.returnsPromise(member)),
    };
  }

  #statics(type: TS.Type): Record<string, MethodEntry> | undefined {
    const { checker } = this.#reading;
    const used = this.#visibleMembers(type).filter(({ name }) => this.used.factoryMethods.has(name));
    return this.#methods(used.filter((member) => isCallable(checker.getTypeOfSymbol(member))));
  }

  #members(
    owner: TS.Symbol,
    members: readonly TS.Symbol[],
  ): Pick<TypeEntry, 'methods' | 'otherMethods' | 'properties'> {
    const { ts } = this.#reading;
    const isMethod = ({ flags, valueDeclaration: node }: TS.Symbol): boolean =>
      (flags & ts.SymbolFlags.Method) !== 0 ||
      (node !== undefined && ts.isPropertyDeclaration(node) && ts.isFunctionLike(node.initializer));
    const properties = members.filter((member) => !isMethod(member));
    return {
      properties: unlessEmpty(properties.map((member) => [member.name, this.#property(member)])),
      ...this.#methodsOfInstances(owner, members.filter(isMethod)),
    };
  }

  /** The properties of a factory's result, which a configuration may set too. */
  #convertible(members: readonly TS.Symbol[]): Record<string, ValueEntry> | undefined {
    const set = members.filter(({ name }) => this.used.properties.has(name));
    return unlessEmpty(set.map((member) => [member.name, this.#signatures.untypedProperty(member, true)]));
  }

  #property(member: TS.Symbol): ValueEntry {
    if (isAmbient(member) || !this.#isThereToBeFilled(member))
      return this.#signatures.untypedProperty(member, this.used.properties.has(member.name));
    const { type, text } = this.#signatures.value([writeTypeOf(this.#reading, member)], 'configured');
    return { type, text };
  }

  /** Autowiring by type must leave alone what a class fills in for itself. */
  #isThereToBeFilled(member: TS.Symbol): boolean {
    const { ts } = this.#reading;
    const node = member.valueDeclaration;
    if (!node || member.flags & ts.SymbolFlags.SetAccessor) return true;
    if (!ts.isPropertyDeclaration(node)) return false;
    if (ts.getDecorators(node)) return true;
    const isUnset =
      node.questionToken ?? node.exclamationToken ?? hasModifier(this.#reading, member, ts.ModifierFlags.Ambient);
    return this.#isPublic(member) && !node.initializer && Boolean(isUnset);
  }
}
