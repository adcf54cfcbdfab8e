// XML has only text. What a built-in's property takes is known, so its YAML can be what a person would write.
import { isBlock, isMapping, type Block } from '../config/document/document.js';
import type { Positions } from '../config/document/positions.js';
import type { Kind } from '../factorybean/definitions/built-in.js';
import { convertText } from '../factorybean/definitions/convert.js';
import { splitList } from '../factorybean/definitions/references.js';
import { FEATURES } from '../features.js';

const LISTS: readonly Kind[] = ['strings', 'types', 'interceptorNames'];
const NAMES: readonly Kind[] = ['beanName', 'adviceName', 'type'];

function tidied(value: unknown, kind: Kind, positions: Positions, offset: number): unknown {
  if (Array.isArray(value) && LISTS.includes(kind))
    value.forEach((item, at) => typeof item === 'string' && (value[at] = item.trim()));
  if (typeof value !== 'string' || value.includes('{')) return value;
  if (kind === 'boolean' || kind === 'number') {
    const converted = convertText(value, kind);
    return converted === undefined || Math.abs(Number(converted)) > Number.MAX_SAFE_INTEGER ? value : converted;
  }
  if (LISTS.includes(kind)) return positions.place(splitList(value), offset);
  return NAMES.includes(kind) ? value.trim() : value;
}

export async function tidyBuiltIns({ beans = [] }: Block, positions: Positions): Promise<void> {
  for (const entry of Object.values<Record<string, unknown>>(beans as Record<string, Record<string, unknown>>)) {
    const { properties } = entry;
    const builtIn = typeof entry.class === 'string' ? await FEATURES.builtIns.find(entry.class) : undefined;
    if (isBlock(entry)) await tidyBuiltIns(entry, positions);
    if (!builtIn || !isMapping(properties)) continue;
    for (const [name, value] of Object.entries(properties)) {
      const kind = builtIn.properties.get(name);
      if (kind) properties[name] = tidied(value, kind, positions, positions.ofValue(properties, name).offset!);
    }
  }
}
