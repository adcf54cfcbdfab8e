// The elements and attributes that give a value: text, references, collections and inner beans.
import { memoize } from '../../aop/support/memoize.js';
import { boolean, exact, nonEmpty, optional, rules, type Rules } from './attribute-rules.js';
import type { Element } from './elements.js';
import {
  attributeOf,
  NO_ATTRIBUTES,
  placedAt,
  type Mapping,
  type Placed,
  type PlacedAttributes,
  type Reading,
} from './reading.js';
import type { BeanNode } from './vocabulary.js';

const PLAIN_VALUE_ELEMENTS = ['value', 'ref', 'idref', 'null', 'bean', 'list', 'array', 'set', 'map', 'props'];
const VALUE_OR_REF = ['value', 'ref'] as const;

const VALUE = rules({ type: optional });
const REF = rules({ bean: nonEmpty, local: nonEmpty, parent: nonEmpty });
const IDREF = rules({ bean: nonEmpty, local: nonEmpty });
const PROP = rules({ key: exact });
const ENTRY = rules({ key: exact, 'key-ref': nonEmpty, value: exact, 'value-ref': nonEmpty, 'value-type': optional });

export const ITEMS = { merge: boolean, 'value-type': optional };

export type CollectionKey = 'list' | 'set' | 'map' | 'props';

const COLLECTIONS = new Map<string, readonly [CollectionKey, Rules]>([
  ['list', ['list', rules(ITEMS)]],
  ['array', ['list', rules(ITEMS)]],
  ['set', ['set', rules(ITEMS)]],
  ['map', ['map', rules({ ...ITEMS, 'key-type': optional })]],
  ['props', ['props', rules(ITEMS)]],
]);
const COLLECTION_KEYS = ['list', 'set', 'map', 'props', 'merge', 'valueType', 'keyType'];

const valueElementsOf = memoize(({ beanElements }: Reading['vocabulary']) => [
  ...PLAIN_VALUE_ELEMENTS,
  ...beanElements.keys(),
]);

/** The one value that an element gives, by its `value` or `ref` attribute or by a child. */
export function readHeldValue(reading: Reading, element: Element, attributes: PlacedAttributes): Placed | undefined {
  const children = reading.children(element, valueElementsOf(reading.vocabulary));
  return readOneOf(reading, element, VALUE_OR_REF, attributes.value, attributes.ref, children);
}

function readOneOf(
  reading: Reading,
  element: Element,
  spelling: readonly [text: string, ref: string],
  text: Placed | undefined,
  ref: Placed | undefined,
  children: readonly Element[],
): Placed | undefined {
  const tag = element.name.written;
  if (text && ref) reading.refuseRivals(element, spelling);
  const extra = children[text || ref ? 0 : 1];
  if (extra)
    reading.refuse(extra.offset, `<${tag}> has more than one ${spelling[0]}.\nRemove one, or put them in a <list>.`);
  if (text) return text;
  if (ref) return reading.wrap('ref', ref);
  if (children[0]) return readValue(reading, children[0]);
  const allowed =
    spelling === VALUE_OR_REF ? valueElementsOf(reading.vocabulary) : ['key', ...valueElementsOf(reading.vocabulary)];
  // What stands in the value's place has been refused already.
  const isRefused =
    element.text.trim() !== '' ||
    attributeOf(element, spelling[1]) ||
    element.children.some(({ name }) => name.usual !== 'description' && !allowed.includes(name.usual));
  return isRefused
    ? undefined
    : reading.refuseLack(
        element,
        spelling,
        `a ${spelling[0]}: the attribute '${spelling[0]}' or '${spelling[1]}', or an element inside it`,
      );
}

function readValue(reading: Reading, element: Element): Placed | undefined {
  switch (element.name.usual) {
    case 'value':
      return typed(
        reading,
        reading.text(element),
        element.attributes.length > 0 ? reading.attributes(element, VALUE).type : undefined,
      );
    case 'ref':
      return readReference(reading, element, REF);
    case 'idref':
      return readReference(reading, element, IDREF);
    case 'null':
      reading.leaf(element, NO_ATTRIBUTES);
      return placedAt(null, element);
    case 'bean':
      return readInnerBean(reading, element);
    default:
      return readCollectionOrBean(reading, element);
  }
}

function readInnerBean(reading: Reading, element: Element): Placed {
  const { id, bean } = reading.readBean(reading, element);
  const placed = placedAt(withId(reading, id, bean), element);
  return bean.class === undefined ? reading.wrap('bean', placed) : placed;
}

/** A copy of the bean that starts with its id. */
export function withId(reading: Reading, id: Placed | undefined, bean: Mapping): Mapping {
  if (!id) return bean;
  const { positions } = reading;
  const copy = reading.mapping(positions.of(bean).offset!);
  reading.put(copy, 'id', id);
  for (const key of Object.keys(bean)) positions.copy(bean, key, copy);
  if (positions.isDamaged(bean)) positions.damage(copy);
  return copy;
}

function readCollectionOrBean(reading: Reading, element: Element): Placed {
  const readBeanElement = reading.vocabulary.beanElements.get(element.name.usual);
  const { id, bean } =
    readBeanElement?.(reading, element) ?? readCollection(reading, element, ...COLLECTIONS.get(element.name.usual)!);
  const node = withId(reading, id, bean);
  const keys = Object.keys(node);
  const isBean = keys.some((key) => !COLLECTION_KEYS.includes(key));
  if (isBean) return reading.wrap('bean', placedAt(node, element));
  return placedAt(node.list && keys.length === 1 ? node.list : node, element);
}

/** Text as `{ value, type }`, if there is a type. */
export function typed(reading: Reading, text: Placed, type: Placed | undefined): Placed {
  if (!type) return text;
  const placed = reading.wrap('value', text);
  reading.put(placed.value, 'type', type);
  return placed;
}

function readReference(reading: Reading, element: Element, known: Rules): Placed | undefined {
  const [first] = Object.entries(reading.leaf(element, known, [...known.keys()]) ?? {});
  return (
    first &&
    reading.wrap(first[0] === 'parent' ? 'parentRef' : element.name.local, { ...first[1]!, offset: element.offset })
  );
}

/** A collection element, as a mapping that has its contents under `key`. */
export function readCollection(reading: Reading, element: Element, key: CollectionKey, known: Rules): BeanNode {
  const { losses } = reading;
  const attributes = reading.attributes(element, known);
  const node = reading.toNode(element, attributes, 'id');
  const read = { list: readItems, set: readItems, map: readEntries, props: readProps }[key];
  reading.put(node, key, placedAt(reading.settle(read(reading, element), losses), element));
  return { id: attributes.id, bean: reading.settle(node, losses) };
}

function readItems(reading: Reading, element: Element): unknown[] {
  const items = reading
    .children(element, valueElementsOf(reading.vocabulary))
    .map((child) => readValue(reading, child));
  return reading.list(
    items.filter((item) => item !== undefined),
    element.offset,
  ).value;
}

function readProps(reading: Reading, element: Element): Mapping {
  const props = reading.mapping(element.offset);
  for (const child of reading.children(element, ['prop'])) {
    const key = reading.attributes(child, PROP).key;
    const { value, valueOffset } = reading.text(child);
    if (reading.need(child, 'key'))
      reading.positions.put(props, key!.value as string, value.trim(), key!.valueOffset, valueOffset);
  }
  return props;
}

/** A mapping if the keys are distinct texts, else a list of pairs. */
function readEntries(reading: Reading, element: Element): Mapping | unknown[] {
  const entries = reading.children(element, ['entry']).flatMap((child) => readEntry(reading, child) ?? []);
  const textKeys = new Set(entries.map(({ key }) => key.value).filter((key) => typeof key === 'string'));
  if (textKeys.size === entries.length) {
    const map = reading.mapping(element.offset);
    for (const { key, value } of entries) reading.put(map, key.value as string, { ...value, offset: key.valueOffset });
    return map;
  }
  const pairs = entries.map(({ key, value }) => {
    const pair = reading.wrap('key', key);
    reading.put(pair.value, 'value', value);
    return pair;
  });
  return reading.list(pairs, element.offset).value;
}

function readEntry(reading: Reading, element: Element): { key: Placed; value: Placed } | undefined {
  const attributes = reading.attributes(element, ENTRY);
  const children = reading.children(element, ['key', ...valueElementsOf(reading.vocabulary)]);
  const keys = children
    .filter(({ name }) => name.usual === 'key')
    .flatMap((key) => {
      reading.attributes(key, NO_ATTRIBUTES);
      return reading.children(key, valueElementsOf(reading.vocabulary));
    });
  const values = children.filter(({ name }) => name.usual !== 'key');
  const key = readOneOf(reading, element, ['key', 'key-ref'], attributes.key, attributes.keyRef, keys);
  const value = readOneOf(reading, element, ['value', 'value-ref'], attributes.value, attributes.valueRef, values);
  const type = attributes.valueType;
  if (type && !attributes.value)
    return reading.refuse(
      type.offset,
      `<${element.name.written} value-type=...> needs the attribute 'value' beside it.`,
    );
  return key && value && { key, value: typed(reading, value, type) };
}
