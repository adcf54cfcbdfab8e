// Collections and constants as beans.
import type { BlockReader } from '../../config/blocks/block-reader.js';
import { readLocations } from '../../config/blocks/property-locations.js';
import type { Bean } from '../../config/document/document.js';
import type { Feature } from '../../config/extension/feature.js';
import { boolean, only, optional, rules, type Convert } from '../../config/xml/attribute-rules.js';
import { ITEMS, readCollection, type CollectionKey } from '../../config/xml/values.js';
import type { ReadBeanElement } from '../../config/xml/vocabulary.js';
import { literal } from '../../factorybean/definitions/built-in-definition.js';
import type { BeanDefinition, MapEntry } from '../../factorybean/definitions/definition.js';
import { readConstant, withExport } from './constant.js';

function javaClasses(names: readonly string[], ours: string): Convert {
  return only(
    names.map((name) => `java.util.${name}`),
    `Remove it: this is always ${ours}, in the order written.`,
  );
}

function collection(key: CollectionKey, attributes: Readonly<Record<string, Convert>>): ReadBeanElement {
  const known = rules({ id: optional, scope: optional, ...ITEMS, ...attributes });
  return (reading, element) => readCollection(reading, element, key, known);
}

function withPropertyFiles(reader: BlockReader, bean: Bean, definition: BeanDefinition): BeanDefinition {
  if (bean.location === undefined) return definition;
  const { collection, place } = definition;
  const local = collection && 'entries' in collection ? collection.entries : [];
  const files = Array.from(readLocations(reader, bean), ([key, value]): MapEntry => [
    literal(key, place),
    literal(value, place),
  ]);
  const entries = bean.localOverride ? [...files, ...local] : [...local, ...files];
  return { ...definition, collection: { kind: 'props', entries, merge: false, place } };
}

export const UTIL: Feature = {
  namespace: 'util',
  beanElements: {
    'util:constant': readConstant,
    'util:list': collection('list', { 'list-class': javaClasses(['ArrayList', 'LinkedList'], 'an Array') }),
    'util:set': collection('set', { 'set-class': javaClasses(['LinkedHashSet', 'HashSet'], 'a Set') }),
    'util:map': collection('map', {
      'key-type': optional,
      'map-class': javaClasses(['LinkedHashMap', 'HashMap'], 'a Map'),
    }),
    'util:properties': collection('props', {
      location: optional,
      'local-override': boolean,
      'ignore-resource-not-found': boolean,
    }),
  },
  lackingElements: {
    'util:property-path': 'Write the path where it is used, as #{bean.property}.',
  },
  extendBean: (reader, bean, definition) => withExport(reader, bean, withPropertyFiles(reader, bean, definition)),
};
