// `beanName.property=value` entries, which replace what the files give to those properties.
import type { Entries } from '../../config/blocks/property-beans.js';
import type { Declarations } from '../../config/definitions/declarations.js';
import { withoutReplaced } from '../../config/placeholders/sources.js';
import { readText } from '../../config/definitions/text-values.js';
import { brief } from '../../config/document/wording.js';
import type { Collecting } from '../../config/extension/feature.js';
import type { BeanDefinition } from '../../factorybean/definitions/definition.js';
import { SCOPED_TARGET } from '../../factorybean/proxies/scoped-proxy.js';
import { didYouMean } from '../../suggest.js';
import { entriesFrom, type Origin } from './property-sources.js';

interface Overrides extends Origin {
  readonly entries: () => Entries;
}

const pending = new WeakMap<Collecting, Overrides[]>();

/** By name or alias. Behind a scoped proxy it is the bean, not the proxy. */
function definitionNamed({ definitions, aliases }: Declarations, written: string): BeanDefinition | undefined {
  const trail = new Set<string>();
  let name = written;
  for (; aliases.has(name) && !trail.has(name); name = aliases.get(name)!.text) trail.add(name);
  return definitions.get(SCOPED_TARGET + name) ?? definitions.get(name);
}

/** The shortest start of the key that names a bean, since a name may hold the separator too. */
function splitKey(declarations: Declarations, key: string, separator: string): [BeanDefinition, string] | undefined {
  const steps = key.split(separator);
  for (let count = 1; count < steps.length; count++) {
    const definition = definitionNamed(declarations, steps.slice(0, count).join(separator));
    if (definition) return [definition, steps.slice(count).join(separator)];
  }
  return undefined;
}

function apply({ reader, settings, place, entries }: Overrides, declarations: Declarations): void {
  const separator = settings.beanNameSeparator || '.';
  for (const [key, text] of entries()) {
    const [definition, name] = splitKey(declarations, key, separator) ?? [];
    if (definition && name) {
      const property = { name, place, value: readText(reader, text, place) };
      const at = definition.properties.findIndex((each) => each.name === name);
      const properties = at < 0 ? [...definition.properties, property] : definition.properties.with(at, property);
      declarations.definitions.set(definition.name, { ...definition, properties });
    } else if (!settings.ignoreUnresolvable) {
      const otherwise = `A key is a bean's name, '${separator}' and a property. 'ignore-unresolvable' passes over any other.`;
      const hint = didYouMean(key.split(separator)[0]!, declarations.definitions.keys(), otherwise);
      reader.refuse('BW_UNKNOWN_BEAN', `The override '${brief(key)}' names no property of a bean.${hint}`, place);
    }
  }
}

/** They are applied by `order` and then as declared, so the last has the last word. */
export function addOverrides(origin: Origin, collecting: Collecting): void {
  const { reader, mode } = origin;
  if (mode) reader.refuse('BW_SCHEMA', "An override has no 'systemPropertiesMode'.\nRemove it.", mode.place);
  const overrides = { ...origin, entries: entriesFrom(origin, collecting) };
  const all = pending.get(collecting);
  if (all) return void all.push(overrides);
  pending.set(collecting, [overrides]);
  const orderOf = (each: Overrides): number => each.settings.order ?? Number.MAX_VALUE;
  collecting.whenDeclared(reader, (declarations) => {
    const inOrder = withoutReplaced(pending.get(collecting)!).sort((a, b) => orderOf(a) - orderOf(b));
    for (const each of inOrder) apply(each, declarations);
  });
}
