// Describes parameters, methods and properties.
import type TS from 'typescript';
import type { MethodEntry, ParameterEntry, ValueEntry } from '../../../config/generated/format.js';
import { parameterAt, parameterListsOf } from '../compiler/parameters.js';
import type { Reading } from '../compiler/project.js';
import { hasModifier, isOptional, writeTypeOf } from '../compiler/symbols.js';
import { textTargetOf } from './text-target.js';
import { isPromiseName, type Mention, type TypeNamer } from './type-names.js';

/** `configured` is given values by a configuration, and a `factory` also makes beans. `foreign` is a package's method. */
export type Use = 'foreign' | 'called' | 'configured' | 'factory';

const MENTIONS: Readonly<Record<Use, Mention>> = {
  foreign: 'passing',
  called: 'listed',
  configured: 'listed',
  factory: 'bean',
};

/** A parameter whose `unfit` is filled in once all types are listed. */
type OpenParameter = ParameterEntry & { unfit?: readonly string[] | undefined };

function isConfigured(use: Use): boolean {
  return use === 'configured' || use === 'factory';
}

/** Leaves a flag out of the module unless it is set. */
export function flag(isSet: boolean): true | undefined {
  return isSet || undefined;
}

export class SignatureWriter {
  /** The parameters that may be autowired, each with its type. */
  readonly injectable = new Map<OpenParameter, TS.Type>();

  constructor(
    private readonly reading: Reading,
    private readonly namer: TypeNamer,
  ) {}

  value(types: readonly TS.Type[], use: Use): ValueEntry {
    const type = this.namer.nameOf(types, use === 'foreign' ? 'passing' : 'listed');
    const text = isConfigured(use) ? textTargetOf(this.reading, types) : undefined;
    return { type, nullable: flag(this.namer.isNullable(types)), text: text === type ? undefined : text };
  }

  /** Overloads become one list, which has in each position whatever any of them has there. */
  parameters(signatures: readonly TS.Signature[], use: Use): ParameterEntry[] {
    const lists = this.#implemented(signatures).flatMap((each) => parameterListsOf(this.reading, each));
    const most = Math.max(0, ...lists.map((list) => list.length));
    const longest = lists.findLast((list) => list.length === most) ?? [];
    return longest.map(({ name }, position) => {
      const all = lists.flatMap((list) => parameterAt(list, position) ?? []);
      const rest = position === most - 1 && all.some((each) => each.rest);
      const optional = !rest && (all.length < lists.length || all.some((each) => each.optional || each.rest));
      const { nullable, ...value } = this.value(
        all.map(({ type }) => type),
        use,
      );
      const entry = {
        name,
        ...value,
        optional: flag(optional),
        nullable: optional ? undefined : nullable,
        rest: flag(rest),
      };
      if (isConfigured(use) && all.length === 1) this.injectable.set(entry, all[0]!.type);
      return entry;
    });
  }

  /** Without their types, which would bring in more types to list. */
  untyped(signatures: readonly TS.Signature[]): ParameterEntry[] {
    const [list = []] = this.#implemented(signatures).flatMap((each) => parameterListsOf(this.reading, each));
    return list.map(({ name, optional, rest }) => ({ name, optional: flag(optional), rest: flag(rest) }));
  }

  /** The inside of a property's type would fill the module, so it is there only if `isDeep`. */
  untypedProperty(member: TS.Symbol, isDeep: boolean): ValueEntry {
    const text = textTargetOf(this.reading, [writeTypeOf(this.reading, member)]);
    return { text: text === 'string' || (!isDeep && typeof text === 'object') ? undefined : text };
  }

  method(member: TS.Symbol, use: Use): MethodEntry {
    const { reading } = this;
    const signatures = reading.checker.getTypeOfSymbol(member).getNonNullableType().getCallSignatures();
    const params = this.parameters(signatures, use);
    return {
      params: params.length > 0 ? params : undefined,
      returns: this.returned(signatures, use),
      optional: flag(isOptional(reading, member)),
      abstract: flag(hasModifier(reading, member, reading.ts.ModifierFlags.Abstract)),
    };
  }

  returnsPromise(member: TS.Symbol): boolean {
    const signatures = this.reading.checker.getTypeOfSymbol(member).getNonNullableType().getCallSignatures();
    // A package may have dozens of overloads that all say the same, and each costs the checker some work.
    const distinct = new Map(signatures.map((each) => [each.declaration?.type?.getText() ?? each, each]));
    return isPromiseName(this.returned([...distinct.values()], 'foreign'));
  }

  returned(signatures: readonly TS.Signature[], use: Use): string | undefined {
    const types = signatures.map((each) => each.getReturnType());
    const name = this.namer.nameOf(types, MENTIONS[use]);
    // A method that sometimes answers at once must not be made to wait.
    return isPromiseName(name) && this.namer.isNullable(types) ? undefined : name;
  }

  /** Where the source shows the function behind some overloads, its parameters are the real ones. */
  #implemented(signatures: readonly TS.Signature[]): readonly TS.Signature[] {
    const { ts, checker } = this.reading;
    const first = signatures[0]?.declaration;
    if (!first || ('body' in first && first.body)) return signatures;
    const isImplementation = (node: TS.Node): node is TS.FunctionLikeDeclaration =>
      node.kind === first.kind &&
      node.pos > first.pos &&
      ts.isFunctionLike(node) &&
      'body' in node &&
      node.body !== undefined &&
      node.name?.getText() === ts.getNameOfDeclaration(first)?.getText();
    const found = ts.forEachChild(first.parent, (node) => (isImplementation(node) ? node : undefined));
    const signature = found && checker.getSignatureFromDeclaration(found);
    return signature ? [signature] : signatures;
  }
}
