// <beans>: its children go into sections where that keeps their meaning, and otherwise stay in order under `beans`.
import { boolean, nonEmpty, optional, rules, trimmed } from './attribute-rules.js';
import { autowire, dependencyCheck, readBean } from './beans.js';
import type { Element } from './elements.js';
import { attributeOf, placedAt, type Mapping, type Placed, type Reading } from './reading.js';
import { withId } from './values.js';
import type { SectionElement } from './vocabulary.js';

const BLOCK = rules({
  profile: optional,
  'default-lazy-init': ['lazyInit', boolean],
  'default-autowire': ['autowire', autowire],
  'default-autowire-candidates': ['autowireCandidates', optional],
  'default-init-method': ['initMethod', trimmed],
  'default-destroy-method': ['destroyMethod', trimmed],
  'default-merge': ['merge', boolean],
  'default-dependency-check': dependencyCheck,
});
const IMPORT = rules({ resource: nonEmpty });
const ALIAS = rules({ name: nonEmpty, alias: nonEmpty });
const PLAIN_CHILDREN = ['description', 'bean', 'import', 'alias', 'beans'];

/** A child whose place among the others matters. */
interface Item {
  /** Undefined for a bean or a block, which is an entry as it is. */
  readonly key?: string;
  readonly placed: Placed;
  readonly id?: Placed;
}

interface Contents {
  readonly items: Item[];
  readonly aliases: Mapping;
  /** By key, the sections' elements that need no place among the items. */
  readonly sections: Map<string, Placed[]>;
}

export function readBlock(reading: Reading, element: Element, children: Iterable<Element>): Mapping {
  const { losses, block: outer } = reading;
  const block = (reading.block = reading.mapping(element.offset));
  const attributes = reading.attributes(element, BLOCK);
  reading.put(block, 'profile', attributes.profile);

  const contents: Contents = { items: [], aliases: reading.mapping(element.offset), sections: new Map() };
  const { beanElements, sections } = reading.vocabulary;
  const allowed = [...PLAIN_CHILDREN, ...beanElements.keys(), ...sections.keys()];
  for (const child of children) {
    if (!reading.allows(element, child, allowed)) keepName(reading, child, contents.items);
    else if (child.name.usual === 'description') reading.describe(block, child);
    else readChild(reading, child, contents);
  }
  reading.refuseText(element, '');
  const defaults = reading.toNode(element, attributes, 'profile');
  if (Object.keys(defaults).length > 0) reading.put(block, 'defaults', placedAt(defaults, element));
  arrange(reading, element, contents, block);
  reading.block = outer;
  return reading.settle(block, losses);
}

/** A refused element such as `<jee:jndi-lookup id>` stays as a damaged bean, or each reference to it would be reported. */
function keepName(reading: Reading, element: Element, items: Item[]): void {
  const id = attributeOf(element, 'id');
  if (!id?.value.trim()) return;
  const bean = reading.mapping(element.offset);
  reading.positions.damage(bean);
  items.push({ placed: placedAt(bean, element), id: { ...id, value: id.value.trim() } });
}

function readChild(reading: Reading, element: Element, contents: Contents): void {
  const { usual } = element.name;
  const section = reading.vocabulary.sections.get(usual);
  const { losses } = reading;
  if (usual === 'import') {
    const placed = reading.leaf(element, IMPORT, ['resource'])?.resource;
    if (placed) contents.items.push({ key: 'import', placed });
  } else if (usual === 'alias') readAlias(reading, element, contents.aliases);
  else if (usual === 'beans') contents.items.push(readNestedBlock(reading, element));
  else if (section) addSection(section, section.readXml(reading, element), contents);
  else contents.items.push(readNamedBean(reading, element));
  const carriesOwnDamage = section ? section.isSelfContained : usual !== 'import' && usual !== 'alias';
  if (carriesOwnDamage) reading.losses = losses;
}

function addSection({ key, repeats }: SectionElement, placed: Placed | undefined, { items, sections }: Contents): void {
  if (!placed) return;
  const earlier = sections.get(key) ?? [];
  if (repeats === 'single' && earlier[0]) items.push({ key, placed: earlier[0] });
  if (repeats === 'ordered') items.push({ key, placed });
  else sections.set(key, repeats === 'listed' || repeats === 'joined' ? [...earlier, placed] : [placed]);
}

function readNestedBlock(reading: Reading, element: Element): Item {
  const block = readBlock(reading, element, element.children);
  // With no section, it would be taken for a bean.
  if (Object.keys(block).every((key) => key === 'description'))
    reading.put(block, 'beans', placedAt(reading.mapping(element.offset), element));
  return { placed: placedAt(block, element) };
}

function readNamedBean(reading: Reading, element: Element): Item {
  reading.bean = attributeOf(element, 'id')?.value.trim() || attributeOf(element, 'name')?.value.match(/[^\s,;]+/)?.[0];
  const read = reading.vocabulary.beanElements.get(element.name.usual) ?? readBean;
  const { id, bean } = read(reading, element);
  reading.bean = undefined;
  return { placed: placedAt(bean, element), id };
}

function readAlias(reading: Reading, element: Element, aliases: Mapping): void {
  const attributes = reading.leaf(element, ALIAS, ['name'], ['alias']);
  if (!attributes) return;
  const [name, alias] = [attributes.name!, attributes.alias as Placed<string>];
  if (Object.hasOwn(aliases, alias.value) && aliases[alias.value] !== name.value)
    reading.refuseRepeat(alias.valueOffset, 'alias', alias.value);
  else reading.put(aliases, alias.value, { ...name, offset: alias.valueOffset });
}

function takeLeading(items: Item[], key: string): Placed[] {
  const end = items.findIndex((item) => item.key !== key);
  return items.splice(0, end < 0 ? items.length : end).map(({ placed }) => placed);
}

function takeTrailing(items: Item[], key: string): Placed[] {
  return items.splice(items.findLastIndex((item) => item.key !== key) + 1).map(({ placed }) => placed);
}

/** The mappings in several lists. */
function itemsOf({ positions }: Reading, lists: readonly Placed[]): Placed[] {
  return lists.flatMap(({ value: list }) =>
    (list as Mapping[]).map((value) => {
      const offset = positions.of(value).offset!;
      return { value, offset, valueOffset: offset };
    }),
  );
}

function arrange(reading: Reading, element: Element, { items, aliases, sections }: Contents, block: Mapping): void {
  const all = [...reading.vocabulary.sections.values()];
  const before = all.filter(({ turn }) => turn !== 'after beans');
  const after = all.filter(({ turn }) => turn === 'after beans');
  const imports = takeLeading(items, 'import');
  for (const { key, repeats } of before) if (repeats === 'ordered') sections.set(key, takeLeading(items, key));
  for (const { key, repeats } of after.toReversed())
    if (repeats === 'ordered') sections.set(key, takeTrailing(items, key));
  const putSection = ({ key, repeats }: SectionElement): void => {
    const values = sections.get(key) ?? [];
    if (values.length < 2) reading.put(block, key, values[0]);
    else
      reading.put(block, key, reading.list(repeats === 'joined' ? itemsOf(reading, values) : values, element.offset));
  };

  if (imports.length > 0) reading.put(block, 'imports', reading.list(imports, element.offset));
  before.forEach(putSection);
  if (items.length > 0) reading.put(block, 'beans', toBeans(reading, element, items));
  if (Object.keys(aliases).length > 0) reading.put(block, 'aliases', placedAt(aliases, element));
  after.forEach(putSection);
}

function toBeans(reading: Reading, element: Element, items: readonly Item[]): Placed {
  const beans = reading.mapping(element.offset);
  for (const { id, placed } of items) {
    if (!id || Object.hasOwn(beans, id.value as string))
      return reading.list(
        items.map((item) => toEntry(reading, item)),
        element.offset,
      );
    reading.positions.put(beans, id.value as string, placed.value, id.valueOffset, placed.offset);
  }
  return placedAt(beans, element);
}

function toEntry(reading: Reading, { key, placed, id }: Item): Placed {
  if (key !== undefined) return reading.wrap(key, placed);
  return { ...placed, value: withId(reading, id, placed.value as Mapping) };
}
