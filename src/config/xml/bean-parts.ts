// The <qualifier>, <lookup-method> and <lifecycle> elements of a bean.
import { boolean, exact, integer, nonEmpty, optional, orPlaceholder, rules } from './attribute-rules.js';
import type { Element } from './elements.js';
import { placedAt, type Mapping, type Placed, type Reading } from './reading.js';

const QUALIFIER = rules({ type: optional, value: optional });
const ATTRIBUTE = rules({ key: nonEmpty, value: exact });
const LOOKUP_METHOD = rules({ name: nonEmpty, bean: optional });
const LIFECYCLE = rules({ start: nonEmpty, stop: nonEmpty, phase: orPlaceholder(integer), enabled: boolean });

/** Adds an entry to the mapping under `key`, which is made on first use. */
function addEntry(reading: Reading, owner: Mapping, key: string, what: string, name: Placed, value: Placed): void {
  if (!owner[key]) reading.put(owner, key, { ...name, value: reading.mapping(name.offset) });
  const [entries, text] = [owner[key] as Mapping, name.value as string];
  if (Object.hasOwn(entries, text)) reading.refuseRepeat(name.valueOffset, what, text);
  else reading.put(entries, text, { ...value, offset: name.valueOffset });
}

export function readQualifier(reading: Reading, element: Element, bean: Mapping): void {
  const { losses } = reading;
  const given = reading.attributes(element, QUALIFIER);
  const qualifier = reading.toNode(element, given);
  for (const child of reading.children(element, ['attribute'])) {
    const attribute = reading.leaf(child, ATTRIBUTE, ['key'], ['value']);
    if (attribute) addEntry(reading, qualifier, 'attributes', 'attribute', attribute.key!, attribute.value!);
  }
  if (!given.type && !given.value) return reading.refuseLack(element, ['value', 'type'], "a 'value' or a 'type'");
  const isPlain = !given.type && !qualifier.attributes;
  reading.append(bean, 'qualifiers', isPlain ? given.value : placedAt(reading.settle(qualifier, losses), element));
}

export function readLifecycle(reading: Reading, element: Element, bean: Mapping): void {
  const given = reading.leaf(element, LIFECYCLE)!;
  if ('lifecycle' in bean) return void reading.refuseRepeat(element.offset, 'element', element.name.written);
  const settings = reading.toNode(element, given, 'enabled');
  const isOn = given.enabled?.value !== false;
  reading.put(bean, 'lifecycle', placedAt(isOn && (Object.keys(settings).length === 0 || settings), element));
}

export function readLookupMethod(reading: Reading, element: Element, bean: Mapping): void {
  const given = reading.leaf(element, LOOKUP_METHOD, ['name']);
  if (!given) return;
  addEntry(reading, bean, 'lookupMethods', 'lookup method', given.name!, given.bean ?? placedAt(null, element));
}
