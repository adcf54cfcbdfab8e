import { inheritedMembers } from '../../aop/shapes/members.js';
import { annotatedMembers, findAnnotation } from '../../aop/types/annotations.js';
import { descriptionOf } from '../../aop/types/descriptions.js';
import { inheritedMethod } from '../../aop/types/method.js';
import { parametersOf } from '../../aop/types/parameters.js';
import { classOf, isObject, isType, lineageOf, prototypeOf, type Class } from '../../aop/types/type.js';
import { quoteAll } from '../../suggest.js';
import type { Container } from '../container/contracts/container.js';
import type { Stage } from '../container/contracts/stage.js';
import { propertyOfSetter, setterOf } from '../definitions/accessors.js';
import { builtInOf, type Kind } from '../definitions/built-in.js';
import { BEAN } from '../definitions/configuration-marks.js';
import { writtenParameters } from '../definitions/declared-parameters.js';
import { NOTHING, propertyOf, type BeanDefinition, type Property } from '../definitions/definition.js';
import { listUnlessNamed } from './lists.js';
import { textValue } from './text-values.js';
import { cannotAutowire, toValue, typeAt, wantedBy, warnOfErasedType } from './wanted.js';

const BEAN_KINDS: readonly Kind[] = ['object', 'advice', 'pointcut', 'targetSource'];

export function decoratedProperties(container: Container, definition: BeanDefinition, home: Class): Property[] {
  const { names } = container.blueprint;
  const properties = new Map<string, Property>();
  for (const owner of lineageOf(home).reverse()) {
    for (const member of annotatedMembers(owner)) {
      const wanted = wantedBy(owner, member);
      const isMethod = inheritedMethod(home, member) !== undefined;
      const ownName = (isMethod && propertyOfSetter(member)) || member;
      if (!wanted || findAnnotation(BEAN, owner, member) || propertyOf(definition, ownName)) continue;
      const { place } = definition;
      const parameters = isMethod
        ? (parametersOf(inheritedMethod(home, member)!) ?? []).filter(({ optional, rest }) => !optional && !rest)
        : [];
      const items = Array.from(
        { length: Math.max(1, parameters.length, isMethod ? wanted.length : 0) },
        (_, position) => {
          const name = parameters.length > 1 ? (parameters[position]?.name ?? ownName) : ownName;
          const own = wanted.find((each) => each.position === position) ?? {};
          warnOfErasedType(container, definition, { home, member, position }, own);
          return (
            listUnlessNamed(container, definition, { home, member, position }, name, own) ??
            textValue(container, definition, own, { home, member, position }) ??
            toValue(definition, own, typeAt(names, home, member, position), name)
          );
        },
      );
      const value = items.length > 1 ? ({ kind: 'list', items, merge: false, place } as const) : items[0]!;
      properties.set(ownName, { name: member, place, value, isMethod });
    }
  }
  return [...properties.values()];
}

/** From each property that could take a bean to the member that declares its type. */
function injectionPoints(stage: Stage, definition: BeanDefinition, bean: object): Map<string, string> {
  const builtIn = builtInOf(definition);
  if (builtIn?.type === classOf(bean)) {
    const takers = [...builtIn.properties].filter(([, kind]) => BEAN_KINDS.includes(kind));
    return new Map(definition.autowire?.isDefault ? [] : takers.map(([name]) => [name, name]));
  }
  const points = new Map(Object.keys(bean).map((key) => [key, key]));
  // A field that is only declared is not on the object until it is set.
  for (const owner of lineageOf(classOf(bean)))
    for (const [key, { type }] of descriptionOf(owner)?.properties ?? []) if (isType(type)) points.set(key, key);
  for (const [key, descriptor] of inheritedMembers(prototypeOf(bean))) {
    const name = 'value' in descriptor ? propertyOfSetter(key) : descriptor.set && String(key);
    if (name !== undefined && name !== 'beanName' && name !== 'beanFactory') points.set(name, String(key));
  }
  for (const name of points.keys()) {
    const held = stage.read(bean, name) ?? {};
    if (typeof held !== 'object' || Array.isArray(held)) points.delete(name);
  }
  return points;
}

/** What `autowire="byName"` or `"byType"` gives a bean, and the properties that have no type to go by. */
export function propertiesByMode(
  container: Container,
  definition: BeanDefinition,
  bean: object,
): { properties: Property[]; untyped: string[]; hasTypes: boolean } {
  const { place, autowire } = definition;
  const found = { properties: [] as Property[], untyped: [] as string[], hasTypes: false };
  if (autowire?.mode !== 'byName' && autowire?.mode !== 'byType') return found;
  const points = injectionPoints(container.stage, definition, bean);
  // In a class that has setters, a field without one is taken to be the class's own business.
  const hasSetters = [...points].some(([name, member]) => name !== member);
  for (const [name, member] of points) {
    const type = typeAt(container.blueprint.names, classOf(bean), member);
    found.hasTypes ||= type !== undefined;
    const isGenerated = descriptionOf(classOf(bean)) !== undefined && !writtenParameters(classOf(bean), member);
    if ((type === 'simple' && !isGenerated) || propertyOf(definition, name)) continue;
    if (autowire.mode === 'byName') {
      const named = container.registry.find(name);
      if (named && named !== definition && !named.abstract)
        found.properties.push({ name, place, value: { kind: 'ref', name, place } });
    } else if (type && type !== 'simple') {
      found.properties.push({ name, place, value: { kind: 'typed', type, name, optional: true, place } });
    } else if (!isGenerated) {
      const isOwnBusiness = hasSetters && name === member;
      const mayBeFilled = isObject(container.stage.read(bean, name)) || container.stage.mayHold(bean, name);
      if (!isOwnBusiness && !mayBeFilled) found.untyped.push(name);
    }
  }
  return found;
}

export function autowiredProperties(
  container: Container,
  definition: BeanDefinition,
  bean: object,
): readonly Property[] {
  const { annotationConfig } = container.blueprint;
  if (definition.collection) return NOTHING;
  const decorated = annotationConfig ? decoratedProperties(container, definition, classOf(bean)) : NOTHING;
  const isFree = (name: string): boolean =>
    !decorated.some((each) => each.name === name || each.name === setterOf(name));
  const { properties, untyped, hasTypes } = propertiesByMode(container, definition, bean);
  const unknown = untyped.filter(isFree);
  if (unknown.length > 0) {
    const fix = `Use autowire="byName", or declare a setter's class: static signatures = { ${setterOf(unknown[0]!)}: { params: [Repository] } }.`;
    const reason = `JavaScript keeps no type for ${quoteAll(unknown, 'or')} at run time.\n${fix}`;
    cannotAutowire(container, definition, reason, !hasTypes);
  }
  return [...decorated, ...properties.filter(({ name }) => isFree(name))];
}
