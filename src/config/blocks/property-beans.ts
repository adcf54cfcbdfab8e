// Beans that name properties, which are read before any bean is made: the configurers and PropertiesFactoryBean.
import type { TextType } from '../../aop/types/descriptions.js';
import lazy from '../../lazy-modules.cjs';
import { didYouMean, quoteAll } from '../../suggest.js';
import { isMapping, type Bean } from '../document/document.js';
import { flatten, plainText } from '../placeholders/property-files.js';
import type { BlockReader } from './block-reader.js';

export type Entries = ReadonlyMap<string, string>;

/** From a bean's property to the key of the element that says the same, and its type. */
export type SettingKeys = Readonly<Record<string, readonly [key: string, type: TextType]>>;

export const FILE_SETTINGS: SettingKeys = {
  location: ['location', 'string'],
  locations: ['location', 'string'],
  fileEncoding: ['fileEncoding', 'string'],
  ignoreResourceNotFound: ['ignoreResourceNotFound', 'boolean'],
};

export function isPropertiesFactory(bean: Bean): boolean {
  return /^(org\.springframework\.beans\.factory\.config\.)?PropertiesFactoryBean$/.test(bean.class ?? '');
}

/** From <props>, <map>, a plain mapping, or text in the form of a .properties file. */
export function inlineEntries(given: unknown): Entries {
  if (typeof given === 'string') return flatten(lazy.properties().parse(given), plainText);
  return isMapping(given) ? flatten(given.props ?? given.map ?? given, plainText) : new Map();
}

/** What a list or a value that is written in its long form holds. */
function unwrapped(properties: object, name: string): [parent: object, key: string] {
  const value: unknown = Reflect.get(properties, name);
  const form = isMapping(value) ? ['list', 'set', 'value'].find((each) => each in value) : undefined;
  return form === undefined ? [properties, name] : [value as object, form];
}

/** The properties of a bean that `keys` lists, under the element's keys and with their places. */
export function settingsOf(reader: BlockReader, { properties = {} }: Bean, keys: SettingKeys): Record<string, unknown> {
  const { positions } = reader;
  const settings: Record<string, unknown> = {};
  for (const [name, [key, type]] of Object.entries(keys)) {
    if (!Object.hasOwn(properties, name)) continue;
    const [parent, inner] = unwrapped(properties, name) as [Record<string, unknown>, string];
    const [value, place] = [parent[inner], positions.ofValue(parent, inner)];
    if ([value].flat().some((each) => typeof each === 'object'))
      reader.refuse('BW_INVALID_VALUE', `'${name}' must be written out as text.`, place);
    else positions.put(settings, key, type === 'string' ? value : reader.converted(parent, inner, type), place.offset!);
  }
  return settings;
}

/** `subject` starts a sentence about the bean. */
export function readConfigurer(
  reader: BlockReader,
  bean: Bean,
  subject: string,
  keys: SettingKeys,
): { settings: object; inline: Entries } {
  const { positions } = reader;
  const { properties = {} } = bean;
  const known = [...Object.keys(keys), 'properties'];
  for (const name of Object.keys(properties).filter((each) => !known.includes(each))) {
    const message = `${subject} has no property '${name}'.${didYouMean(name, known, `It has ${quoteAll(known)}.`)}`;
    reader.refuse('BW_UNKNOWN_PROPERTY', message, positions.ofKey(properties, name));
  }
  const settings = settingsOf(reader, bean, keys);
  const given: unknown = properties.properties;
  const place = positions.ofValue(properties, 'properties');
  if (isMapping(given) && 'ref' in given) positions.put(settings, 'propertiesRef', given.ref, place.offset!);
  else if (Array.isArray(given) || (isMapping(given) && ('class' in given || 'bean' in given)))
    reader.refuse('BW_INVALID_VALUE', "'properties' must be written out, or refer to a bean of properties.", place);
  else return { settings, inline: inlineEntries(given) };
  return { settings, inline: new Map() };
}
