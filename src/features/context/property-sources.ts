// The places that a configuration says its properties come from.
import type { BlockReader } from '../../config/blocks/block-reader.js';
import {
  FILE_SETTINGS,
  inlineEntries,
  isPropertiesFactory,
  settingsOf,
  type Entries,
  type SettingKeys,
} from '../../config/blocks/property-beans.js';
import { readLocations } from '../../config/blocks/property-locations.js';
import type { Collecting, NamedBean } from '../../config/extension/feature.js';
import { USUAL_NOTATION, type Notation } from '../../config/placeholders/notation.js';
import { flatten, plainText } from '../../config/placeholders/property-files.js';
import type { EnvironmentMode } from '../../config/placeholders/sources.js';
import type { Written } from '../../factorybean/definitions/definition.js';
import type { Place } from '../../problems.js';
import { didYouMean } from '../../suggest.js';
import type { PropertyPlaceholder } from './document.js';

/** With those that only a configurer bean has. */
interface Settings extends PropertyPlaceholder {
  readonly searchSystemEnvironment?: boolean;
  readonly placeholderPrefix?: string | number;
  readonly placeholderSuffix?: string | number;
  readonly beanNameSeparator?: string;
}

/** What an element, or a configurer bean with its ancestors, says of where properties come from. */
export interface Origin {
  readonly beanName?: string | undefined;
  readonly reader: BlockReader;
  readonly place: Place;
  readonly turn: number;
  readonly settings: Settings;
  /** Each `holder` has a `location`, which starts at the file that its `reader` reads. */
  readonly files: readonly { readonly reader: BlockReader; readonly holder: Settings }[];
  readonly inline: Entries;
  readonly ref: Written | undefined;
  readonly mode: Written | undefined;
}

export const PROPERTY_FILE_KEYS: SettingKeys = {
  ...FILE_SETTINGS,
  order: ['order', 'number'],
  localOverride: ['localOverride', 'boolean'],
};

export function originOf(reader: BlockReader, settings: Settings, turn: number): Origin {
  return {
    reader,
    place: reader.positions.of(settings),
    turn,
    settings,
    files: settings.location === undefined ? [] : [{ reader, holder: settings }],
    inline: new Map(),
    ref: reader.written(settings, 'propertiesRef'),
    mode: reader.written(settings, 'systemPropertiesMode'),
  };
}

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
  const settings: PropertyPlaceholder = isFactory ? settingsOf(reader, bean, PROPERTY_FILE_KEYS) : bean;
  const local = isFactory ? inlineEntries(bean.properties?.properties) : flatten(bean.props ?? bean.map!, plainText);
  return layered(local, readLocations(reader, settings, onLost), settings.localOverride);
}

/** Reads the files at once, and a `properties-ref` when it is asked, since that may name a bean which comes later. */
export function entriesFrom(
  { reader, settings, files: listed, inline, ref }: Origin,
  collecting: Collecting,
  onLost?: () => void,
): () => Entries {
  const { fileEncoding, ignoreResourceNotFound } = settings;
  const files = new Map(
    listed.flatMap((each) => [
      ...readLocations(each.reader, each.holder, onLost, { fileEncoding, ignoreResourceNotFound }),
    ]),
  );
  if (ref) collecting.atEnd(() => checkExists(reader, collecting, ref));
  let entries: Entries | undefined;
  return () => {
    if (entries) return entries;
    const found = ref && findProperties(collecting, ref);
    if (ref && !found) return files;
    // Its own locations may hold placeholders, which ask for these entries again.
    entries = files;
    const local = found ? new Map([...entriesOfBean(found, onLost), ...inline]) : inline;
    return (entries = layered(local, files, settings.localOverride));
  };
}

/** In the order of Spring's numbers for them. */
const MODES = ['NEVER', 'FALLBACK', 'OVERRIDE'] as const;

function environmentModeOf({ reader, settings, mode }: Origin): EnvironmentMode {
  if (settings.searchSystemEnvironment === false) return 'NEVER';
  if (!mode || mode.text === 'ENVIRONMENT') return 'OVERRIDE';
  const name = mode.text.toUpperCase().replace(/^SYSTEM_PROPERTIES_MODE_/, '');
  const found = MODES.find((each, number) => name === each || name === String(number));
  if (found) return found;
  const hint = didYouMean(name, MODES, 'It is 0, 1 or 2, or SYSTEM_PROPERTIES_MODE_ with NEVER, FALLBACK or OVERRIDE.');
  reader.refuse('BW_INVALID_VALUE', `'${mode.text}' is not a mode for system properties.${hint}`, mode.place);
  return 'OVERRIDE';
}

function notationOf({ reader, settings, place }: Origin): Notation {
  const { placeholderPrefix = USUAL_NOTATION.prefix, placeholderSuffix = USUAL_NOTATION.suffix } = settings;
  const [prefix, suffix] = [String(placeholderPrefix), String(placeholderSuffix)];
  if (prefix !== '' && suffix !== '') return { prefix, suffix };
  reader.refuse('BW_INVALID_VALUE', "A placeholder's prefix and suffix cannot be empty.", place);
  return USUAL_NOTATION;
}

export function addPropertySource(origin: Origin, collecting: Collecting): void {
  const { reader, settings, place, turn, beanName } = origin;
  const { placeholders } = reader.load;
  const entries = entriesFrom(origin, collecting, () => void (placeholders.lacksFile = true));
  entries();
  placeholders.addSource({
    beanName,
    place,
    order: settings.order,
    turn,
    ignoresUnresolvable: settings.ignoreUnresolvable === true,
    environmentMode: environmentModeOf(origin),
    notation: notationOf(origin),
    entries,
  });
}
