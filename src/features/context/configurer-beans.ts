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

/** A bean whose ancestors have all been met. */
interface Known {
  readonly met: NamedBean;
  readonly parent: Known | undefined;
  /** Undefined for a bean that is no configurer. */
  readonly kind: Kind | undefined;
}

/** The oldest ancestor first. */
function lineageOf(known: Known): NamedBean[] {
  const lineage: NamedBean[] = [];
  for (let each: Known | undefined = known; each; each = each.parent) lineage.push(each.met);
  return lineage.reverse();
}

class Configurers {
  readonly #known = new Map<string, Known>();
  /** By the name of a parent that is not known yet. */
  readonly #waiting = new Map<string, NamedBean[]>();

  constructor(private readonly collecting: Collecting) {}

  meet(met: NamedBean): void {
    const { parent } = met.bean;
    if (parent && !this.#known.has(parent)) {
      if (!this.#waiting.has(parent)) this.#waiting.set(parent, []);
      return void this.#waiting.get(parent)!.push(met);
    }
    // The list grows with the children that have been waiting.
    const ready = [met];
    for (const each of ready) {
      const known = this.#take(each);
      for (const name of [...listOf(each.id?.text), ...(each.bean.aliases ?? [])]) {
        this.#known.set(name, known);
        for (const child of this.#waiting.get(name)?.splice(0) ?? []) ready.push(child);
      }
    }
  }

  #take(met: NamedBean): Known {
    const { class: className, parent: parentName, abstract } = met.bean;
    const parent = parentName ? this.#known.get(parentName) : undefined;
    const kind = className === undefined ? parent?.kind : KINDS.find(({ names }) => names.test(className));
    const known = { met, parent, kind };
    if (!kind) return known;
    met.isSetting = true;
    if (abstract) return known;
    let origin: Origin | undefined;
    for (const each of lineageOf(known)) origin = inherit(origin, each, kind);
    kind.add({ ...origin!, beanName: met.id?.text }, this.collecting);
    return known;
  }
}

const configurersOf = new WeakMap<Collecting, Configurers>();

export function collectConfigurer(bean: NamedBean, collecting: Collecting): void {
  if (!configurersOf.has(collecting)) configurersOf.set(collecting, new Configurers(collecting));
  configurersOf.get(collecting)!.meet(bean);
}
