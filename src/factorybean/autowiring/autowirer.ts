import { hasMembersOf, isErased, isObject } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import type { Container } from '../container/contracts/container.js';
import { ABSENT, type Autowirer } from '../container/contracts/extension-points.js';
import { namedBean } from '../container/contracts/named-bean.js';
import { isUnknown, Unknown } from '../container/contracts/stage.js';
import type { Task } from '../container/flow/flow.js';
import { builtInOf } from '../definitions/built-in.js';
import {
  partsOf,
  scopeOf,
  subjectOf,
  type Argument,
  type Property,
  type BeanDefinition,
  type ValueDefinition,
} from '../definitions/definition.js';
import { standInFor } from '../stand-ins/stand-ins.js';
import { autowireArguments, wantedArguments } from './autowire-arguments.js';
import { autowiredProperties, decoratedProperties, propertiesByMode } from './autowire-properties.js';
import { beanMethodArguments } from './bean-method-arguments.js';
import { collectBeans, likelyMembers, listsIn } from './beans-of.js';
import { candidateTest } from './candidates.js';
import { demandsOf, nameToTry, whyNoneQualifies } from './qualifiers.js';

function appliesTo({ blueprint }: Container, definition: BeanDefinition): boolean {
  return blueprint.annotationConfig || definition.autowire !== undefined;
}

function valuesOfClass(container: Container, definition: BeanDefinition): (Argument | Property | string)[] {
  const home = container.types.classOf(definition);
  const { annotationConfig } = container.blueprint;
  if (typeof home !== 'function' || builtInOf(definition) || !appliesTo(container, definition)) return [];
  const given = new Map(definition.args.entries());
  const args = definition.factoryMethod
    ? []
    : wantedArguments(container, definition, { fn: home, home, member: 'constructor' }, given).values();
  const decorated = annotationConfig ? decoratedProperties(container, definition, home) : [];
  const byMode = definition.autowire ? propertiesByMode(container, definition, standInFor(home)).properties : [];
  return [...args, ...decorated, ...byMode];
}

function withParts(value: ValueDefinition): ValueDefinition[] {
  return [value, ...partsOf(value).flatMap(withParts)];
}

function autowiredValues(container: Container, definition: BeanDefinition): ValueDefinition[] {
  const ofMethod = definition.beanMethod ? beanMethodArguments(container, definition, new Map()).values() : [];
  return [...ofMethod, ...valuesOfClass(container, definition)].flatMap((each) =>
    typeof each === 'string' ? [] : withParts(each.value),
  );
}

/** A Bean() method of the wanted name, which may yet turn out to make the wanted type. */
function untypedNamesake({ registry, types }: Container, name: string): BeanDefinition | undefined {
  const namesake = registry.own(name);
  return namesake?.beanMethod && !types.classOf(namesake) ? namesake : undefined;
}

function likelyFor(container: Container, wanted: ValueDefinition & { kind: 'typed' }): BeanDefinition[] {
  const demands = demandsOf(container, wanted);
  const byName = wanted.type === Object ? nameToTry(wanted, demands) : undefined;
  const named = byName === undefined ? undefined : container.registry.own(byName);
  if (named) return [named];
  if (wanted.type === Object && demands.length === 0) return [];
  const known = [...container.types.knownToBe(wanted.type)];
  const namesake = untypedNamesake(container, wanted.name);
  return (namesake ? [namesake, ...known] : known).filter((each) => demands.every((demand) => demand.isMetBy(each)));
}

function likelyBeans(container: Container, definition: BeanDefinition): BeanDefinition[] {
  const found = [...autowiredValues(container, definition), ...listsIn(container, definition)].flatMap((value) => {
    if (value.kind === 'beans') return likelyMembers(container, value, definition);
    if (value.kind === 'typed') return likelyFor(container, value);
    return value.kind === 'ref' ? (container.registry.own(value.name) ?? []) : [];
  });
  return found.filter((each) => each !== definition);
}

/** The beans that `beansOf` is likely to give to this one. */
export function listedFor(container: Container, definition: BeanDefinition): BeanDefinition[] {
  const values = [...autowiredValues(container, definition), ...listsIn(container, definition)];
  return values.flatMap((value) => (value.kind === 'beans' ? likelyMembers(container, value, definition) : []));
}

function* inject(
  container: Container,
  wanted: ValueDefinition & { kind: 'typed' },
  receiver: BeanDefinition,
  label: string,
): Task {
  const { types, registry, diagnostics } = container;
  const { type, name, optional, place } = wanted;
  const demands = demandsOf(container, wanted);
  // With no type to go by, a name will do, though its bean may not show any class.
  const byName = type === Object ? nameToTry(wanted, demands) : undefined;
  if (byName !== undefined && (demands.length === 0 || registry.find(byName))) {
    if (optional && !registry.find(byName)) return ABSENT;
    return yield* namedBean(container, receiver, { text: byName, place }, `refers to '${byName}' in ${label}`);
  }
  const isCandidate = candidateTest(container, receiver, demands);
  const likely = untypedNamesake(container, name);
  if (likely && isCandidate(likely) && !container.needsUnfinished(likely)) {
    if (!container.blueprint.scopes.has(scopeOf(likely)) && isUnknown(yield container.bean(name))) return new Unknown();
  }
  const found = yield* types.search(type, isCandidate);
  if (!found) return new Unknown();
  const chosen = types.choose(type, found, name);
  if (chosen) return types.checked(yield container.bean(chosen.name), chosen.name, type);
  const namesake = isErased(type) ? registry.find(name) : undefined;
  if (namesake && !namesake.abstract && isCandidate(namesake)) {
    // In TypeScript a class need not say that it implements an interface.
    const bean: unknown = yield container.bean(name);
    if (container.stage.mayHaveMore(bean) || (isObject(bean) && hasMembersOf(bean, type))) return bean;
  }
  if (optional) return ABSENT;
  const reason = demands.length > 0 ? whyNoneQualifies(container, wanted, demands) : types.whyNone(type);
  throw diagnostics.error('BW_AUTOWIRE', `${subjectOf(receiver)} cannot autowire ${label}. ${reason}`, receiver);
}

/** A bean may have been given the only one of a type, before a Bean() method made a second. */
export function warnOfLateRivals(container: Container, definition: BeanDefinition): void {
  const { types, diagnostics } = container;
  for (const wanted of autowiredValues(container, definition)) {
    if (wanted.kind !== 'typed' || wanted.type === Object) continue;
    const isCandidate = candidateTest(container, definition, demandsOf(container, wanted));
    try {
      types.choose(wanted.type, [...types.knownToBe(wanted.type)].filter(isCandidate), wanted.name);
    } catch (error) {
      if (!(error instanceof BeanweaveError)) throw error;
      const message = `${subjectOf(definition)} got as '${wanted.name}' the bean that happened to be made first. ${error.message}`;
      diagnostics.warn(diagnostics.finding(error.code, message, definition));
    }
  }
}

export const AUTOWIRER: Autowirer = {
  appliesTo,
  fillArguments: autowireArguments,
  propertiesFor: autowiredProperties,
  inject,
  collect: collectBeans,
  likelyBeans,
};
