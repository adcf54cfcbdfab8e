// Older files declare <context:property-placeholder> and <context:property-override> as beans. Those are read before any
// definition exists, so their inheritance is worked out here.
import { readConfigurer, type SettingKeys } from '../../config/blocks/property-beans.js';
import { isMapping, listOf } from '../../config/document/document.js';
import type { Collecting, NamedBean } from '../../config/extension/feature.js';
import { addOverrides } from './property-overrides.js';
import { addPropertySource, originOf, PROPERTY_FILE_KEYS, type Origin } from './property-sources.js';

interface Kind {
  readonly names: RegExp;
  /** Starts a sentence. */
  readonly subject: string;
  readonly keys: SettingKeys;
  add(origin: Origin, collecting: Collecting): void;
}

const KINDS: readonly Kind[] = [
  {
    names:
      /^(org\.springframework\.(beans\.factory\.config|context\.support)\.)?Property(Sources)?PlaceholderConfigurer$/,
    subject: 'A placeholder configurer',
    keys: {
      ...PROPERTY_FILE_KEYS,
      ignoreUnresolvablePlaceholders: ['ignoreUnresolvable', 'boolean'],
      systemPropertiesMode: ['systemPropertiesMode', 'string'],
      systemPropertiesModeName: ['systemPropertiesMode', 'string'],
      searchSystemEnvironment: ['searchSystemEnvironment', 'boolean'],
      placeholderPrefix: ['placeholderPrefix', 'string'],
      placeholderSuffix: ['placeholderSuffix', 'string'],
    },
    add: addPropertySource,
  },
  {
    names: /^(org\.springframework\.beans\.factory\.config\.)?PropertyOverrideConfigurer$/,
    subject: 'An override configurer',
    keys: {
      ...PROPERTY_FILE_KEYS,
      ignoreInvalidKeys: ['ignoreUnresolvable', 'boolean'],
      beanNameSeparator: ['beanNameSeparator', 'string'],
    },
    add: addOverrides,
  },
];

function merges({ reader, bean }: NamedBean, property: string): boolean {
  const value: unknown = bean.properties?.[property];
  if (typeof value !== 'object') return false;
  return ((isMapping(value) ? value.merge : undefined) ?? reader.defaults.merge) === true;
}

/** What a bean says, laid over what its parent does. */
function inherit(parent: Origin | undefined, child: NamedBean, { subject, keys }: Kind): Origin {
  const { reader, bean, turn } = child;
  const { settings, inline } = readConfigurer(reader, bean, subject, keys);
  const own = { ...originOf(reader, settings, turn), inline, place: reader.positions.of(bean) };
  if (!parent) return own;
  const keepsFiles = own.files.length === 0 || merges(child, 'locations');
  const keepsEntries = bean.properties?.properties === undefined || merges(child, 'properties');
  return {
    ...own,
    settings: { ...parent.settings, ...own.settings },
    files: keepsFiles ? [...parent.files, ...own.files] : own.files,
    inline: keepsEntries ? new Map([...parent.inline, ...inline]) : inline,
    ref: own.ref ?? (keepsEntries ? parent.ref : undefined),
    mode: own.mode ?? parent.mode,
  };
}

class Configurers {
  readonly #named = new Map<string, NamedBean>();
  /** By the name of an ancestor that has not been met yet. */
  readonly #waiting = new Map<string, NamedBean[]>();

  constructor(private readonly collecting: Collecting) {}

  meet(met: NamedBean): void {
    const names = [...listOf(met.id?.text), ...(met.bean.aliases ?? [])];
    for (const name of names) this.#named.set(name, met);
    this.#consider(met);
    for (const name of names)
      this.#waiting
        .get(name)
        ?.splice(0)
        .forEach((child) => this.#consider(child));
  }

  #consider(candidate: NamedBean): void {
    const lineage = this.#lineageOf(candidate);
    const className = lineage?.findLast(({ bean }) => bean.class !== undefined)?.bean.class;
    const kind = typeof className === 'string' ? KINDS.find(({ names }) => names.test(className)) : undefined;
    if (!kind) return;
    candidate.isSetting = true;
    if (candidate.bean.abstract) return;
    let origin: Origin | undefined;
    for (const each of lineage!) origin = inherit(origin, each, kind);
    kind.add(origin!, this.collecting);
  }

  /** The oldest ancestor first. Undefined for a bean that has to wait for an ancestor, or whose ancestors form a circle. */
  #lineageOf(child: NamedBean): NamedBean[] | undefined {
    const lineage = new Set([child]);
    for (let name = child.bean.parent; name;) {
      const parent = this.#named.get(name);
      if (!parent) {
        if (!this.#waiting.has(name)) this.#waiting.set(name, []);
        return void this.#waiting.get(name)!.push(child);
      }
      if (lineage.has(parent)) return undefined;
      lineage.add(parent);
      name = parent.bean.parent;
    }
    return [...lineage].reverse();
  }
}

const configurersOf = new WeakMap<Collecting, Configurers>();

export function collectConfigurer(bean: NamedBean, collecting: Collecting): void {
  if (!configurersOf.has(collecting)) configurersOf.set(collecting, new Configurers(collecting));
  configurersOf.get(collecting)!.meet(bean);
}
