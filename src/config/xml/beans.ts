import { camelCase } from '../document/wording.js';
import {
  boolean,
  exact,
  index,
  nameList,
  nonEmpty,
  Objection,
  oneOf,
  only,
  optional,
  orDefault,
  rules,
  trimmed,
  type Convert,
} from './attribute-rules.js';
import { readLifecycle, readLookupMethod, readQualifier } from './bean-parts.js';
import type { Attribute, Element } from './elements.js';
import { placedAt, type Mapping, type Placed, type Reading } from './reading.js';
import { readHeldValue, typed } from './values.js';
import type { BeanNode } from './vocabulary.js';

export const autowire = orDefault(
  oneOf(['no', 'byName', 'byType', 'constructor'], ['autodetect', "Use 'constructor' or 'byType'."]),
);
export const dependencyCheck = only(['none', 'default'], 'Remove it, and check the properties in an init method.');

const singletonAsScope: Convert = (text) => {
  const isSingleton = boolean(text);
  return typeof isSingleton === 'boolean' ? (isSingleton ? 'singleton' : 'prototype') : isSingleton;
};

const BEAN = rules({
  id: optional,
  name: ['aliases', nameList],
  class: optional,
  parent: optional,
  abstract: boolean,
  scope: optional,
  singleton: ['scope', singletonAsScope],
  'lazy-init': boolean,
  primary: boolean,
  autowire,
  'autowire-candidate': boolean,
  'depends-on': nameList,
  'dependency-check': dependencyCheck,
  'factory-bean': optional,
  'factory-method': optional,
  'init-method': trimmed,
  'destroy-method': trimmed,
});
const PROPERTY = rules({ name: nonEmpty, value: exact, ref: nonEmpty });
const ARGUMENT = rules({ index, name: optional, type: optional, value: exact, ref: nonEmpty });
const SCOPED_PROXY = rules({ 'proxy-target-class': boolean });
const BEAN_CHILDREN = [
  'description',
  'property',
  'constructor-arg',
  'qualifier',
  'lookup-method',
  'lifecycle',
  'aop:scoped-proxy',
];

interface Named {
  readonly name: Placed;
  readonly value: Placed;
}

interface Argument {
  readonly offset: number;
  readonly value: Placed;
  readonly index?: Placed;
  readonly name?: Placed;
  readonly type?: Placed;
}

export function readBean(reading: Reading, element: Element): BeanNode {
  const { losses } = reading;
  const attributes = reading.attributes(element, BEAN);
  const bean = reading.toNode(element, attributes, 'id');

  const args: Argument[] = [];
  const properties: Named[] = [];
  for (const child of reading.children(element, BEAN_CHILDREN)) {
    if (child.name.usual === 'description') reading.describe(bean, child);
    else if (child.name.usual === 'aop:scoped-proxy') readScopedProxy(reading, child, bean);
    else if (child.name.usual === 'qualifier') readQualifier(reading, child, bean);
    else if (child.name.usual === 'lookup-method') readLookupMethod(reading, child, bean);
    else if (child.name.usual === 'lifecycle') readLifecycle(reading, child, bean);
    else if (child.name.usual === 'property') {
      const given = reading.attributes(child, PROPERTY);
      const name = reading.need(child, 'name') && given.name;
      const value = readHeldValue(reading, child, given);
      if (name && value) properties.push({ name, value });
    } else {
      const given = reading.attributes(child, ARGUMENT);
      const value = readHeldValue(reading, child, given);
      if (value)
        args.push({
          offset: child.offset,
          value,
          index: given.index,
          name: given.name,
          type: given.type,
        });
    }
  }
  // As in Spring, p: and c: attributes come after the elements.
  for (const attribute of element.attributes) {
    const { prefix, vocabulary } = attribute.name;
    const shorthand =
      prefix !== '' && (vocabulary === 'p' || vocabulary === 'c') && readShorthand(reading, element, attribute);
    if (!shorthand) continue;
    if (vocabulary === 'p') properties.push(shorthand);
    else addShorthandArgument(reading, attribute, shorthand, args);
  }

  if (args.length > 0)
    reading.put(bean, 'args', placedAt(reading.settle(toArgs(reading, element, args), losses), element));
  if (properties.length > 0)
    reading.put(
      bean,
      'properties',
      placedAt(reading.settle(toProperties(reading, element, properties), losses), element),
    );
  return { id: attributes.id, bean: reading.settle(bean, losses) };
}

function readScopedProxy(reading: Reading, element: Element, bean: Mapping): void {
  const settings = reading.node(element, SCOPED_PROXY);
  reading.children(element, []);
  if (bean.scopedProxy) reading.refuseRepeat(element.offset, 'element', element.name.written);
  else reading.put(bean, 'scopedProxy', placedAt('proxyTargetClass' in settings ? settings : true, element));
}

function readShorthand(reading: Reading, element: Element, attribute: Attribute): Named | undefined {
  const {
    name: { local, written },
    value,
    offset,
    valueOffset,
  } = attribute;
  const isRef = local.endsWith('-ref');
  const name = { value: camelCase(isRef ? local.slice(0, -'-ref'.length) : local), offset, valueOffset: offset };
  if (name.value === '')
    return reading.refuse(offset, `<${element.name.written} ${written}=...> needs a name after its prefix.`);
  if (!isRef) return { name, value: { value, offset, valueOffset } };
  if (value.trim() === '')
    return reading.refuse(valueOffset, `<${element.name.written} ${written}=""> must not be empty.`);
  return { name, value: reading.wrap('ref', { value: value.trim(), offset, valueOffset }) };
}

function addShorthandArgument(
  reading: Reading,
  { offset, name: { written } }: Attribute,
  { name, value }: Named,
  args: Argument[],
): void {
  const digits = /^_(\d+)$/.exec(name.value as string)?.[1];
  const position = digits === undefined ? undefined : index(digits);
  if (position instanceof Objection) reading.refuse(offset, `The index in '${written}' ${position.reason}`);
  else
    args.push(
      position === undefined ? { offset, value, name } : { offset, value, index: { ...name, value: position } },
    );
}

function toProperties(reading: Reading, element: Element, given: readonly Named[]): Mapping {
  const properties = reading.mapping(element.offset);
  for (const { name, value } of given) {
    const key = name.value as string;
    if (Object.hasOwn(properties, key)) reading.refuseRepeat(name.valueOffset, 'property', key);
    else reading.positions.put(properties, key, value.value, name.valueOffset, value.valueOffset);
  }
  return properties;
}

/** A mapping if each argument has just a name or just an index, else a list. */
function toArgs(reading: Reading, element: Element, given: readonly Argument[]): Mapping | unknown[] {
  const args = withoutRepeats(reading, given).map((argument) =>
    argument.type && typeof argument.value.value === 'string'
      ? { ...argument, value: typed(reading, argument.value, argument.type), type: undefined }
      : argument,
  );
  const isKeyed = ({ index, name, type }: Argument): boolean =>
    !type && (name ? !index && !/^\d+$/.test(name.value as string) : index !== undefined);
  if (!args.every(isKeyed))
    return reading.list(
      args.map((argument) => toListItem(reading, argument)),
      element.offset,
    ).value;
  const mapping = reading.mapping(element.offset);
  for (const { index, name, value } of args) {
    const key = (index ?? name)!;
    reading.positions.put(mapping, String(key.value), value.value, key.valueOffset, value.valueOffset);
  }
  return mapping;
}

function withoutRepeats(reading: Reading, args: readonly Argument[]): readonly Argument[] {
  if (args.length === 1) return args;
  const seen = new Set<unknown>();
  return args.filter(({ index, name }) => {
    const repeat = [index, name].find((key) => key && seen.has(key.value));
    if (repeat) reading.refuseRepeat(repeat.valueOffset, 'constructor argument', String(repeat.value));
    seen.add(index?.value).add(name?.value);
    return !repeat;
  });
}

function toListItem(reading: Reading, { offset, value, index, name, type }: Argument): Placed {
  if (!index && !name && !type) return value;
  const argument = reading.mapping(offset);
  for (const [key, placed] of Object.entries({ index, name, type, value })) reading.put(argument, key, placed);
  return reading.wrap('argument', { value: argument, offset, valueOffset: offset });
}
