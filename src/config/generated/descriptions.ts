// Turns the entries of a generated module into tokens and descriptions.
import {
  descriptionOf,
  type DescribedParameter,
  type DescribedSignature,
  type DescribedValue,
  type Description,
} from '../../aop/types/descriptions.js';
import { inheritedMethod } from '../../aop/types/method.js';
import { describeParameters } from '../../aop/types/parameters.js';
import {
  describeType,
  adoptTypes,
  Interface,
  isConstructor,
  isType,
  recogniseClass,
  type AnyFunction,
  type Type,
  type TypeReference,
} from '../../aop/types/type.js';
import type { MethodEntry, OtherMethods, ParameterEntry, TypeEntry, ValueEntry } from './format.js';

/** By the key of each entry. */
export type Values = ReadonlyMap<string, unknown>;

// No pointcut can read it, so it is an unknown type.
const ANY_TYPE = '?';
const PRIMITIVES = ['string', 'number', 'bigint', 'boolean'] as const;

// The modules of a parent and a child context must mean one token by one interface.
const tokens = new Map<string, Interface>();

/** For `generate --watch`, in whose next round an interface may have other methods. */
export function forgetErasedTypes(): void {
  tokens.clear();
}

export function tokenFor(key: string, entry: TypeEntry): Interface {
  const identity = JSON.stringify([key, entry.required]);
  if (!tokens.has(identity)) tokens.set(identity, new Interface(key, new Map(), []));
  return tokens.get(identity)!;
}

function referenceTo(name: string | undefined, values: Values): TypeReference {
  const value = name === undefined ? undefined : values.get(name);
  return isType(value) ? value : (name ?? ANY_TYPE);
}

function typesAt(keys: readonly string[] | undefined, values: Values): Type[] {
  return (keys ?? []).map((key) => values.get(key)).filter(isType);
}

function toValue({ type, nullable = false, text }: ValueEntry, values: Values): DescribedValue {
  return { type: referenceTo(type, values), nullable, text: text ?? PRIMITIVES.find((each) => each === type) };
}

function toParameter(entry: ParameterEntry, values: Values): DescribedParameter {
  const { name, optional = false, rest = false } = entry;
  return { ...toValue(entry, values), name, optional, rest, unfit: typesAt(entry.unfit, values) };
}

function toSignature(entry: MethodEntry, values: Values): DescribedSignature {
  const { params = [], returns, optional = false, abstract = false } = entry;
  const parameters = params.map((each) => toParameter(each, values));
  const types = params.map(({ type, rest }) => (rest ? `${type ?? ANY_TYPE}...` : referenceTo(type, values)));
  return { parameters, params: types, returns: referenceTo(returns, values), optional, abstract };
}

const LEFT_OUT: DescribedSignature = {
  parameters: [
    { name: undefined, optional: false, rest: true, type: ANY_TYPE, nullable: false, text: undefined, unfit: [] },
  ],
  optional: false,
  abstract: false,
  isLeftOut: true,
};
const LEFT_OUT_ASYNC: DescribedSignature = { ...LEFT_OUT, returns: 'Promise' };

function addLeftOut(methods: Map<string, DescribedSignature>, { async = [], plain = [] }: OtherMethods): void {
  for (const name of async.flatMap((line) => line.split(' '))) methods.set(name, LEFT_OUT_ASYNC);
  for (const name of plain.flatMap((line) => line.split(' '))) methods.set(name, LEFT_OUT);
}

function mapOf<Entry, Result>(
  entries: Readonly<Record<string, Entry>> | undefined,
  convert: (entry: Entry) => Result,
): Map<string, Result> {
  return new Map(Object.entries(entries ?? {}).map(([name, entry]) => [name, convert(entry)]));
}

function toDescription(entry: TypeEntry, values: Values): Description {
  const methods = mapOf(entry.methods, (each) => toSignature(each, values));
  if (entry.otherMethods) addLeftOut(methods, entry.otherMethods);
  if (entry.new) methods.set('constructor', toSignature({ params: entry.new }, values));
  return {
    interfaces: typesAt(entry.implements, values),
    methods,
    statics: mapOf(entry.statics, (each) => toSignature(each, values)),
    properties: mapOf(entry.properties, (each) => toValue(each, values)),
    required: entry.required ?? [],
    isOpen: entry.open === true,
  };
}

/** Another module may have described it too. One that has no `methods` only mentions it. */
function merged(earlier: Description, later: Description, isMention: boolean): Description {
  const [lesser, greater] = isMention ? [later, earlier] : [earlier, later];
  const addsToLesser = ([name, { isLeftOut }]: [string, DescribedSignature]): boolean =>
    !isLeftOut || !lesser.methods.has(name);
  return {
    ...greater,
    interfaces: [...new Set([...lesser.interfaces, ...greater.interfaces])],
    methods: new Map([...lesser.methods, ...[...greater.methods].filter(addsToLesser)]),
    statics: new Map([...lesser.statics, ...greater.statics]),
    properties: new Map([...lesser.properties, ...greater.properties]),
  };
}

function fillToken(token: Interface, { methods, interfaces }: Description): void {
  for (const [name, signature] of methods) (token.methods as Map<string, DescribedSignature>).set(name, signature);
  (token.parents as Type[]).splice(0, Infinity, ...interfaces);
}

function describeFunctions(subject: object, { methods, statics }: Description): void {
  for (const [name, { parameters, isLeftOut }] of methods) {
    if (!isConstructor(subject)) break;
    if (isLeftOut) continue;
    const fn = name === 'constructor' ? subject : inheritedMethod(subject, name);
    if (fn) describeParameters(fn, parameters);
  }
  for (const [name, { parameters }] of statics) {
    const fn: unknown = Reflect.get(subject, name);
    if (typeof fn === 'function') describeParameters(fn as AnyFunction, parameters);
  }
}

export function describe(subject: object, entry: TypeEntry, values: Values): void {
  recogniseClass(subject);
  const [earlier, own] = [descriptionOf(subject), toDescription(entry, values)];
  const description = earlier ? merged(earlier, own, entry.methods === undefined) : own;
  if (subject instanceof Interface) fillToken(subject, description);
  else describeFunctions(subject, description);
  describeType(subject, description);
}

/** An exported object has the interfaces that it is declared with. Those must have been described. */
export function adoptInterfaces(subject: object, entry: TypeEntry, values: Values): void {
  if (!isType(subject)) adoptTypes(subject, typesAt(entry.implements, values));
}
