// The places that a configuration says its properties come from.
import type { BlockReader } from '../../config/blocks/block-reader.js';
import {
  FILE_SETTINGS,
  inlineEntries,
  isPropertiesFactory,
  readConfigurer,
  settingsOf,
  type Entries,
  type SettingKeys,
} from '../../config/blocks/property-beans.js';
import { readLocations } from '../../config/blocks/property-locations.js';
import type { Bean } from '../../config/document/document.js';
import type { Collecting, NamedBean } from '../../config/extension/feature.js';
import { flatten, plainText } from '../../config/placeholders/property-files.js';
import type { Written } from '../../factorybean/definitions/definition.js';
import { didYouMean } from '../../suggest.js';
import type { PropertyPlaceholder } from './document.js';

/** Finds a bean of properties among those read so far. */
function findProperties(collecting: Collecting, name: Written): NamedBean | undefined {
  const found = collecting.beans().findLast(({ id }) => id?.text === name.text);
  return found && (found.bean.props ?? found.bean.map ?? isPropertiesFactory(found.bean)) ? found : undefined;
}

function checkExists(reader: BlockReader, collecting: Collecting, name: Written): void {
  if (findProperties(collecting, name)) return;
  const known = collecting.beans().flatMap(({ id }) => id?.text ?? []);
  const hint = didYouMean(
    name.text,
    known,
    'It must be a <util:properties>, since properties are read before any bean is made.',
  );
  reader.refuse('BW_UNKNOWN_BEAN', `There are no properties named '${name.text}'.${hint}`, name.place);
}

function layered(local: Entries, files: Entries, localWins: boolean | undefined): Entries {
  return new Map(localWins ? [...files, ...local] : [...local, ...files]);
}

function entriesOfBean({ reader, bean }: NamedBean, onLost?: () => void): Entries {
  const isFactory = isPropertiesFactory(bean);
  const settings: PropertyPlaceholder = isFactory ? settingsOf(reader, bean, CONFIGURER_SETTINGS) : bean;
  const local = isFactory ? inlineEntries(bean.properties?.properties) : flatten(bean.props ?? bean.map!, plainText);
  return layered(local, readLocations(reader, settings, onLost), settings.localOverride);
}

/** Reads the files at once, and a `properties-ref` when it is asked, since that may name a bean which comes later. */
export function entriesFrom(
  reader: BlockReader,
  settings: PropertyPlaceholder,
  collecting: Collecting,
  inline: Entries = new Map(),
  onLost?: () => void,
): () => Entries {
  const files = readLocations(reader, settings, onLost);
  const name = reader.written(settings, 'propertiesRef');
  if (name) collecting.atEnd(() => checkExists(reader, collecting, name));
  let entries: Entries | undefined;
  return () => {
    if (entries) return entries;
    const found = name && findProperties(collecting, name);
    if (name && !found) return files;
    // Its own locations may hold placeholders, which ask for these entries again.
    entries = files;
    return (entries = layered(found ? entriesOfBean(found, onLost) : inline, files, settings.localOverride));
  };
}

export function addPropertySource(
  reader: BlockReader,
  settings: PropertyPlaceholder,
  collecting: Collecting,
  inline?: Entries,
): void {
  const { placeholders } = reader.load;
  const entries = entriesFrom(reader, settings, collecting, inline, () => void (placeholders.lacksFile = true));
  entries();
  const place = reader.positions.of(settings);
  placeholders.addSource({
    place,
    order: settings.order,
    ignoresUnresolvable: settings.ignoreUnresolvable === true,
    entries,
  });
}

const CONFIGURER =
  /^(org\.springframework\.(beans\.factory\.config|context\.support)\.)?Property(Sources)?PlaceholderConfigurer$/;

export const CONFIGURER_SETTINGS: SettingKeys = {
  ...FILE_SETTINGS,
  order: ['order', 'number'],
  localOverride: ['localOverride', 'boolean'],
};

/** Older files declare `<context:property-placeholder>` as a bean. */
export function collectConfigurer(reader: BlockReader, bean: Bean, collecting: Collecting): boolean {
  if (typeof bean.class !== 'string' || !CONFIGURER.test(bean.class)) return false;
  const { settings, inline } = readConfigurer(reader, bean, 'A placeholder configurer', {
    ...CONFIGURER_SETTINGS,
    ignoreUnresolvablePlaceholders: ['ignoreUnresolvable', 'boolean'],
  });
  addPropertySource(reader, settings, collecting, inline);
  return true;
}
