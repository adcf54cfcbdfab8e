import { basename, extname } from 'node:path';
import { parseEnv } from 'node:util';
import lazy from '../../lazy-modules.cjs';
import type { Report, SourceFile } from '../../problems.js';
import { isMapping } from '../document/document.js';
import type { Positions } from '../document/positions.js';
import { readSource, type SourceOptions } from '../source/read-source.js';
import { YAML_EXTENSIONS, readYamlData } from '../yaml/read-yaml.js';

/** Nested keys are joined with dots. A list's items get `[0]` and so on, and plain ones are also joined with commas. */
export function flatten(
  data: object,
  textOf: (parent: object, key: string) => string,
  prefix = '',
  flat = new Map<string, string>(),
): Map<string, string> {
  const isNested = (value: unknown): value is object =>
    Array.isArray(value) ||
    (isMapping(value) && [null, Object.prototype].includes(Object.getPrototypeOf(value) as object));
  for (const [key, value] of Object.entries(data)) {
    const name = Array.isArray(data) ? `${prefix}[${key}]` : prefix ? `${prefix}.${key}` : key;
    if (isNested(value)) flatten(value, textOf, name, flat);
    else if (value !== undefined) flat.set(name, textOf(data, key));
  }
  if (Array.isArray(data) && !data.some(isNested))
    flat.set(prefix, data.map((_, at) => textOf(data, String(at))).join(','));
  return flat;
}

export function plainText(parent: object, key: string): string {
  return String((Reflect.get(parent, key) as string | null) ?? '');
}

/** A number is taken as it was written, or `007` and `1.10` would change. */
function writtenText(positions: Positions, parent: object, key: string): string {
  const value: unknown = Reflect.get(parent, key);
  const { file, offset = 0 } = positions.ofValue(parent, key);
  const written = typeof value === 'number' ? /^[\w.+-]+/.exec(file.text.slice(offset, offset + 100))?.[0] : undefined;
  return written !== undefined && Number(written) === value ? written : plainText(parent, key);
}

function readYamlProperties(file: SourceFile, report: Report): Map<string, string> | undefined {
  const read = readYamlData(file, report);
  if (!read || read.data === null) return undefined;
  if (isMapping(read.data)) return flatten(read.data, (parent, key) => writtenText(read.positions, parent, key));
  report({ code: 'BW_SCHEMA', message: 'A YAML file of properties must be a mapping.', place: { file } });
  return undefined;
}

/** Goes by the name: YAML, `.env`, and otherwise Java's `.properties`. */
export function readPropertyFile(
  path: string,
  options: SourceOptions,
  report: Report,
): ReadonlyMap<string, string> | undefined {
  const file = readSource(path, options, report);
  if (!file) return undefined;
  const extension = extname(path).toLowerCase();
  if (YAML_EXTENSIONS.includes(extension)) return readYamlProperties(file, report);
  if (extension === '.xml') {
    const message = 'Properties cannot be read from an XML file.\nUse a .properties, .env or YAML file.';
    return void report({ code: 'BW_UNSUPPORTED', message, place: options.from });
  }
  if (extension === '.env' || /^\.env(\.|$)/i.test(basename(path)))
    return new Map(Object.entries(parseEnv(file.text) as Record<string, string>));
  return new Map(
    lazy
      .properties()
      .parseLines(file.text)
      .filter((line) => Array.isArray(line)) as [string, string][],
  );
}
