// Warns of the parameters of a constructor or a factory method that get nothing.
import { inheritedMembers } from '../../../aop/shapes/members.js';
import { declaresMethod } from '../../../aop/types/method.js';
import { constructorLineage, likelyConstructorOf, parametersOf } from '../../../aop/types/parameters.js';
import { functionSyntaxOf, nodesIn } from '../../../aop/types/syntax.js';
import { isConstructor, isSubtype, lineageOf, type Class } from '../../../aop/types/type.js';
import { quoteAll } from '../../../suggest.js';
import { setterOf } from '../../definitions/accessors.js';
import { builtInFor } from '../../definitions/built-in.js';
import { propertyOf, scopeOf, subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import type { Blueprint } from '../contracts/blueprint.js';
import type { Autowirable } from '../contracts/extension-points.js';
import { keepsParameter, testsParameter } from './parameter-uses.js';

/** An exported function has no class to be at home in. */
type Call = Pick<Autowirable, 'fn' | 'member' | 'described'> & { readonly home?: Class | undefined };

interface Demand {
  readonly position: number;
  /** Undefined for a destructured parameter. */
  readonly name: string | undefined;
  /** The constructor keeps it in a field of the same name, which a property can set as well. */
  readonly isKeptByName: boolean;
}

/** A class that has a setter for it takes it either way. */
function hasSetter({ fn, member }: Call, name: string | undefined): boolean {
  if (member !== 'constructor' || name === undefined) return false;
  const members = inheritedMembers((fn as Class).prototype as object);
  return members.has(setterOf(name)) || members.get(name)?.set !== undefined;
}

function readDemands(call: Call): Demand[] {
  const { fn, member, described } = call;
  const syntax = functionSyntaxOf(member === 'constructor' ? constructorLineage(fn as Class).at(-1)! : fn);
  const nodes = syntax ? nodesIn(syntax) : [];
  return (described?.parameters ?? parametersOf(fn) ?? []).flatMap(({ name, optional, rest }, position) => {
    if (optional || rest || hasSetter(call, name) || (name !== undefined && testsParameter(nodes, name))) return [];
    return { position, name, isKeptByName: name !== undefined && keepsParameter(nodes, name) };
  });
}

/** Whether the code is a package's, Node's or this library's, whose parameters are often optional without showing it. */
function isForeignCall(blueprint: Blueprint, definition: BeanDefinition, { fn, home, member }: Call): boolean {
  const named = (definition.factoryBean ? home : definition.className?.type) ?? fn;
  if (member !== 'constructor') {
    const declaring = definition.factoryBean && home && lineageOf(home).find((type) => declaresMethod(type, member));
    return blueprint.isForeignCode(named, declaring || named);
  }
  const declaring = likelyConstructorOf(fn as Class);
  const builtIn = builtInFor(fn as Class)?.type;
  return (isConstructor(builtIn) && isSubtype(builtIn, declaring)) || blueprint.isForeignCode(named, declaring);
}

const demandsByLoad = new WeakMap<Blueprint, Map<object, readonly Demand[]>>();

function demandsOf(blueprint: Blueprint, definition: BeanDefinition, call: Call): readonly Demand[] {
  if (!demandsByLoad.has(blueprint)) demandsByLoad.set(blueprint, new Map());
  const known = demandsByLoad.get(blueprint)!;
  if (!known.has(call.fn)) known.set(call.fn, isForeignCall(blueprint, definition, call) ? [] : readDemands(call));
  return known.get(call.fn)!;
}

/** The call of a lookup method may bring a prototype's arguments. */
function isMadeByLookups({ registry }: Blueprint, definition: BeanDefinition): boolean {
  if (scopeOf(definition) !== 'prototype') return false;
  const lookups = [...registry.definitions()].flatMap(({ lookupMethods = [] }) => lookupMethods);
  return lookups.some(({ bean }) => bean !== undefined && registry.find(bean.text) === definition);
}

/** `filled` has the positions that get something. `label` is as in "the constructor of 'shop.Cart'". */
export function warnOfUnfilledParameters(
  blueprint: Blueprint,
  definition: BeanDefinition,
  call: Call,
  label: string,
  filled: ReadonlyMap<number, unknown>,
): void {
  const code = call.member === 'constructor' ? likelyConstructorOf(call.fn as Class) : call.fn;
  // The count settles the question for nearly every bean, with no parser.
  if (code.length <= filled.size || definition.damaged) return;
  // Autowiring has its own word for what it cannot fill.
  if (definition.autowire?.mode === 'constructor') return;
  const isSetLater = ({ name, isKeptByName }: Demand): boolean => isKeptByName && !!propertyOf(definition, name!);
  const unfilled = demandsOf(blueprint, definition, call).filter(
    (each) => !filled.has(each.position) && !isSetLater(each),
  );
  if (unfilled.length === 0 || isMadeByLookups(blueprint, definition)) return;
  const names = quoteAll(unfilled.map(({ name, position }) => name ?? `#${position + 1}`));
  const fix = definition.isScanned
    ? 'A scan fills a parameter from the bean of its name, or by its declared type. Add that bean, or give the parameter a default.'
    : "Add the argument. If it is meant to be left out, give '#{undefined}' as its value, or give the parameter a default.";
  const message = `${subjectOf(definition)} gives nothing to the parameter${unfilled.length > 1 ? 's' : ''} ${names} of ${label}.\n${fix}`;
  blueprint.diagnostics.warn(blueprint.diagnostics.finding('BW_CONSTRUCTOR_ARGUMENTS', message, definition));
}
