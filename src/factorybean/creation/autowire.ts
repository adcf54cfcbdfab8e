// Works out the arguments and properties that a definition leaves to the container.
import { declaredType, isLoaded } from '../../aop/expression/declared-type.js';
import { inheritedMembers } from '../../aop/proxy/members.js';
import { annotatedMembers, annotationsOn } from '../../aop/types/annotations.js';
import { inheritedMethod, signatureOf } from '../../aop/types/method.js';
import { parametersOf } from '../../aop/types/parameters.js';
import {
  classesFrom,
  classOf,
  isObject,
  isType,
  prototypeOf,
  type Class,
  type Type,
  type TypeReference,
} from '../../aop/types/type.js';
import { quoteAll } from '../../suggest.js';
import type { BeanFactory } from '../bean-factory.js';
import { builtInOf } from '../built-ins/built-in.js';
import {
  NOTHING,
  propertyOf,
  subjectOf,
  type Argument,
  type BeanDefinition,
  type Property,
  type ValueDefinition,
} from '../definitions/definition.js';
import { instanceFieldsOf } from '../rehearsal/instance-fields.js';
import { calleeParameters, type Callee } from './arguments.js';
import { AUTOWIRED, type Wanted } from './component-decorators.js';

export function setterOf(property: string): string {
  return `set${property.charAt(0).toUpperCase()}${property.slice(1)}`;
}

/** As in Java, `setUrl` gives `url` and `setURL` gives `URL`. */
export function decapitalize(name: string): string {
  return /^\p{Lu}{2}/u.test(name) ? name : name.charAt(0).toLowerCase() + name.slice(1);
}

export function propertyOfSetter(key: string | symbol): string | undefined {
  return typeof key === 'string' && /^set\p{Lu}/u.test(key) ? decapitalize(key.slice(3)) : undefined;
}

/** What TypeScript emits with `emitDecoratorMetadata`, if the program uses reflect-metadata. */
function emitted(key: string, type: Class, member: string): unknown {
  const { getMetadata } = Reflect as { getMetadata?: (key: string, target: unknown, member?: string) => unknown };
  return member === 'constructor' ? getMetadata?.(key, type) : getMetadata?.(key, type.prototype, member);
}

const NOT_BEANS = new Set<unknown>([Array, Map, Set, Date, RegExp, Promise]);

/** The type of a parameter or a field. It is 'simple' for what is never a bean, such as a number. */
function typeAt(
  { blueprint: { names } }: BeanFactory,
  home: Class,
  member: string,
  position: number,
): Type | 'simple' | undefined {
  const reference =
    signatureOf(home, member)?.params?.[position] ??
    (emitted('design:paramtypes', home, member) as TypeReference[] | undefined)?.[position] ??
    (inheritedMethod(home, member) ? undefined : (emitted('design:type', home, member) as TypeReference | undefined));
  const declared = declaredType(reference, { names, home });
  if (!isLoaded(declared)) return declared.kind === 'primitive' || declared.kind === 'array' ? 'simple' : undefined;
  if (NOT_BEANS.has(declared)) return 'simple';
  return isType(declared) && declared !== Object && declared !== Function ? declared : undefined;
}

function wantedBy(type: Class, member?: string): Wanted[] | undefined {
  const marks = annotationsOn(type, member).filter((each) => each.type === AUTOWIRED);
  return marks.length > 0 ? marks.flatMap(({ values }) => (values as { wanted: Wanted[] }).wanted) : undefined;
}

function wantedByConstructor(type: Class): Wanted[] | undefined {
  return classesFrom(type.prototype as object)
    .map((each) => wantedBy(each))
    .find((each) => each !== undefined);
}

function toValue(
  { place }: BeanDefinition,
  wanted: Partial<Wanted>,
  declared: Type | 'simple' | undefined,
  ownName: string,
): ValueDefinition {
  const optional = wanted.required === false;
  const type = wanted.name === undefined ? (wanted.type ?? declared) : undefined;
  return type && type !== 'simple'
    ? { kind: 'typed', type, name: ownName, optional, place }
    : { kind: 'ref', name: wanted.name ?? ownName, optional, place };
}

/** Fills the free positions in `placed`, where the definition or a decorator asks for that. */
export function autowireArguments(
  factory: BeanFactory,
  definition: BeanDefinition,
  placed: Map<number, Argument>,
  callee: Callee,
  home: Class,
  member: string,
): void {
  const { autowire, place } = definition;
  const isDecorable = factory.blueprint.annotationConfig && member === 'constructor';
  const marked = isDecorable ? wantedByConstructor(home) : undefined;
  if (!marked && !isDecorable && autowire?.mode !== 'constructor') return;
  const isAsked = marked !== undefined || autowire?.mode === 'constructor';
  if (!isAsked && callee.fn!.length <= placed.size) return;
  const parameters = calleeParameters(callee)?.filter(({ rest }) => !rest) ?? [];
  const count = Math.max(parameters.length, ...(marked ?? []).map(({ position }) => position + 1));
  for (let position = 0; position < count; position++) {
    if (placed.has(position)) continue;
    const { name = `#${position + 1}`, optional = false } = parameters[position] ?? {};
    const wanted = marked?.find((each) => each.position === position);
    const declared = typeAt(factory, home, member, position);
    const isTyped = declared !== undefined && declared !== 'simple';
    if (wanted || isTyped || (marked && !optional)) {
      placed.set(position, {
        name,
        place,
        value: toValue(definition, { required: !optional, ...wanted }, declared, name),
      });
    } else if (isAsked && !optional) {
      const why = declared ? 'is not of a type that beans have' : 'has no type that JavaScript keeps at run time';
      const fix = `Give the argument, or declare its class: static signatures = { ${member}: { params: [Repository] } }.`;
      cannotAutowire(factory, definition, `the parameter '${name}' of ${callee.label} ${why}.\n${fix}`);
    }
  }
}

/** A file's default also reaches beans that want nothing, so for those it is a warning. */
function cannotAutowire(
  { stage, diagnostics }: BeanFactory,
  definition: BeanDefinition,
  reason: string,
  isFatal = !definition.autowire?.isDefault,
): void {
  const message = `${subjectOf(definition)} is autowired by type, but ${reason}`;
  if (isFatal) stage.recover(diagnostics.error('BW_AUTOWIRE', message, definition));
  else diagnostics.warn(diagnostics.finding('BW_AUTOWIRE', message, definition));
}

function decoratedProperties(factory: BeanFactory, definition: BeanDefinition, home: Class): Property[] {
  const properties = new Map<string, Property>();
  for (const owner of classesFrom(home.prototype as object).reverse()) {
    for (const member of annotatedMembers(owner)) {
      const wanted = wantedBy(owner, member);
      const isMethod = inheritedMethod(home, member) !== undefined;
      const ownName = (isMethod && propertyOfSetter(member)) || member;
      if (!wanted || propertyOf(definition, ownName)) continue;
      const value = toValue(definition, wanted[0] ?? {}, typeAt(factory, home, member, 0), ownName);
      properties.set(ownName, { name: member, place: definition.place, value, isMethod });
    }
  }
  return [...properties.values()];
}

/** From each property that could take a bean to the member that declares its type. */
function injectionPoints({ stage }: BeanFactory, definition: BeanDefinition, bean: object): Map<string, string> {
  const builtIn = builtInOf(definition);
  if (builtIn && builtIn.type === classOf(bean)) {
    const takers = [...builtIn.properties].filter(([, kind]) =>
      ['object', 'advice', 'pointcut', 'targetSource'].includes(kind),
    );
    return new Map(definition.autowire?.isDefault ? [] : takers.map(([name]) => [name, name]));
  }
  const points = new Map<string, string>();
  for (const key of Object.keys(bean)) points.set(key, key);
  for (const [key, descriptor] of inheritedMembers(prototypeOf(bean))) {
    const name = 'value' in descriptor ? propertyOfSetter(key) : descriptor.set && String(key);
    if (name !== undefined && name !== 'beanName' && name !== 'beanFactory') points.set(name, String(key));
  }
  for (const name of points.keys()) {
    const held = stage.read(bean, name);
    if (typeof held === 'function' || (!isObject(held) && held !== undefined && held !== null)) points.delete(name);
  }
  return points;
}

function propertiesByMode(
  factory: BeanFactory,
  definition: BeanDefinition,
  bean: object,
  taken: readonly Property[],
): Property[] {
  const { place, autowire } = definition;
  const [properties, untyped] = [[] as Property[], [] as string[]];
  for (const [name, member] of injectionPoints(factory, definition, bean)) {
    if (propertyOf(definition, name) || taken.some((each) => each.name === member || each.name === name)) continue;
    const type = typeAt(factory, classOf(bean), member, 0);
    if (type === 'simple') continue;
    if (autowire?.mode === 'byName') {
      const named = factory.registry.find(name);
      if (named && named !== definition && !named.abstract)
        properties.push({ name, place, value: { kind: 'ref', name, place } });
    } else if (type) properties.push({ name, place, value: { kind: 'typed', type, name, optional: true, place } });
    else if (!isObject(factory.stage.read(bean, name)) && !factory.stage.mayHold(bean, name)) untyped.push(name);
  }
  if (untyped.length > 0) {
    const fix = `Use autowire="byName", or declare a setter's class: static signatures = { ${setterOf(untyped[0]!)}: { params: [Repository] } }.`;
    const isFatal = properties.length === 0 && !autowire?.isDefault;
    cannotAutowire(
      factory,
      definition,
      `JavaScript keeps no type for ${quoteAll(untyped, 'or')} at run time.\n${fix}`,
      isFatal,
    );
  }
  return properties;
}

/** What autowiring is likely to inject, as far as the class alone shows. */
export function autowiredValues(factory: BeanFactory, definition: BeanDefinition): ValueDefinition[] {
  const home = factory.types.classOf(definition);
  const { annotationConfig } = factory.blueprint;
  const mode = definition.autowire?.mode ?? 'no';
  if (typeof home !== 'function' || builtInOf(definition) || (mode === 'no' && !annotationConfig)) return [];
  const values = annotationConfig ? decoratedProperties(factory, definition, home).map(({ value }) => value) : [];
  const marked = annotationConfig ? wantedByConstructor(home) : undefined;
  const count = Math.max(home.length, marked?.length ?? 0);
  for (let position = definition.args.length; position < count && !definition.factoryMethod; position++) {
    const [wanted, declared] = [
      marked?.find((each) => each.position === position),
      typeAt(factory, home, 'constructor', position),
    ];
    if (marked || declared)
      values.push(toValue(definition, { ...wanted }, declared, parametersOf(home)?.[position]?.name ?? ''));
  }
  if (mode !== 'byName' && mode !== 'byType') return values;
  const members = [...inheritedMembers(home.prototype as object).keys()].filter((key) => propertyOfSetter(key));
  for (const member of [...members, ...instanceFieldsOf(home).fields.keys()].map(String)) {
    const declared = mode === 'byType' ? typeAt(factory, home, member, 0) : undefined;
    if (mode === 'byName' || declared)
      values.push(toValue(definition, {}, declared, propertyOfSetter(member) ?? member));
  }
  return values;
}

export function autowiredProperties(
  factory: BeanFactory,
  definition: BeanDefinition,
  bean: object,
): readonly Property[] {
  if (definition.collection) return NOTHING;
  const decorated = factory.blueprint.annotationConfig
    ? decoratedProperties(factory, definition, classOf(bean))
    : NOTHING;
  const mode = definition.autowire?.mode;
  return mode === 'byName' || mode === 'byType'
    ? [...decorated, ...propertiesByMode(factory, definition, bean, decorated)]
    : decorated;
}
