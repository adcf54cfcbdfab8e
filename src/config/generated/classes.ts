import { isObject, prototypeOf } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import { GeneratedNames } from './names.js';
import { exportsOf, type Exports } from '../classes/modules.js';
import { adoptInterfaces, describe, tokenFor } from './descriptions.js';
import { refuseLaterFormat, type ClassesData, type TypeEntry } from './format.js';
import { expectParameters } from './stale.js';

/** For the `classes` option of `loadContext`: classes and interfaces by their qualified names. */
export type GeneratedClasses = Readonly<Record<string, object>>;

function exportAt(module: object, path: readonly string[]): unknown {
  // CommonJS code that imports CommonJS code gets `module.exports` itself, which may be the one export.
  let value: unknown = typeof module === 'function' ? { ...module, default: module } : exportsOf(module as Exports);
  if (path[0] === 'default' && !('default' in (value as Exports))) value = { default: module };
  for (const step of path) value = isObject(value) ? Reflect.get(value, step) : undefined;
  return value;
}

function valueOf(key: string, types: ClassesData['types']): unknown {
  const entry = types[key]!;
  if (entry.superclassOf !== undefined) return prototypeOf(valueOf(entry.superclassOf, types) as object);
  if (!entry.module && !('value' in entry)) return tokenFor(key, entry);
  const value = entry.module ? exportAt(entry.module, entry.export ?? []) : entry.value;
  if (value !== undefined) return value;
  throw new BeanweaveError(
    'BW_CLASS_NOT_FOUND',
    `The generated module imports '${key}', which is undefined.\nRun 'beanweave generate' again, and look for a module that imports the generated one and is imported by it.`,
  );
}

function isDescription({ new: parameters, methods, statics, required, open }: TypeEntry): boolean {
  return [parameters, methods, statics, required, open].some((each) => each !== undefined);
}

/** Version 1 did not say what it had read from sources, but it imported only those by name, and left no other class closed. */
function fromSourceInVersion1(entry: TypeEntry): string[] {
  return 'value' in entry && entry.methods && !entry.open ? ['new'] : [];
}

/** For the module that `beanweave generate` writes. */
export function generatedClasses({ version, types, named }: ClassesData): GeneratedClasses {
  refuseLaterFormat({ version });
  const entries = Object.entries(types);
  const values = new Map(entries.map(([key]) => [key, valueOf(key, types)]));
  const objects = entries.filter(([key]) => isObject(values.get(key)));
  const described = objects.filter(([, entry]) => isDescription(entry));
  for (const [key, entry] of described) describe(values.get(key) as object, entry, values);
  for (const [key, entry] of described) adoptInterfaces(values.get(key) as object, entry, values);
  for (const [key, entry] of described) {
    const members = version === undefined ? fromSourceInVersion1(entry) : entry.fromSource;
    if (members) expectParameters(values.get(key) as object, members);
  }
  const otherNames = new Map(entries.map(([key, { names = [] }]) => [key, names]));
  return {
    ...Object.fromEntries(objects.map(([key]) => [key, values.get(key) as object])),
    [Symbol('generated names')]: new GeneratedNames(values, otherNames, named),
  };
}
