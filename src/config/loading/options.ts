import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isConstructor, isObject, prototypeOf } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import { didYouMean, quoteAll } from '../../suggest.js';
import type { ConfigFiles } from '../blocks/config-files.js';
import { importModule, type Importer } from '../classes/modules.js';
import type { FeatureSet } from '../extension/feature-set.js';
import { GeneratedConfig } from '../generated/config.js';
import { GeneratedNames } from '../generated/names.js';
import { flatten, plainText } from '../placeholders/property-files.js';
import { diskFor } from './disk.js';

export type FileLocation = string | URL;
type Dictionary<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

export interface ConfigOptions {
  /** Classes, interfaces and annotations, by the names that the files use for them. */
  readonly classes?: Dictionary<object>;
  /** The folders in which dotted class names are looked for. By default the first file's, or else the working one. */
  readonly classPath?: FileLocation | readonly FileLocation[];
  /** Values for placeholders. They come before the environment and property files, and no message shows them. */
  readonly properties?: Dictionary<unknown>;
  readonly profiles?: string | readonly string[];
  /** The names of scopes, beside `request`, that `runInScope` can open. */
  readonly scopes?: readonly string[];
  /** Objects to use in place of the beans of these names, as they are. For tests. */
  readonly overrides?: Dictionary<unknown>;
  /** Objects to put behind the advice of the beans of these names, which is matched as for the real classes. For tests. */
  readonly fakes?: Dictionary<object>;
  /** A warning at load fails the load. Later ones, such as that of a failed destroy step, stay warnings. */
  readonly strict?: boolean;
  /** A pointcut. The beans that it matches get a proxy from the start, so that `reload()` can give them advice. */
  readonly reloadable?: string;
}

/** A file's path, a document as an object, or a configuration class. */
export type Source = string | object;

export interface Settings {
  readonly features: FeatureSet;
  readonly sources: readonly Source[];
  readonly classes: ReadonlyMap<string, object>;
  readonly classPath: readonly string[];
  readonly properties: ReadonlyMap<string, string>;
  readonly profiles: readonly string[] | undefined;
  readonly scopes: readonly string[];
  readonly overrides: ReadonlyMap<string, unknown>;
  readonly fakes: ReadonlyMap<string, object>;
  readonly strict: boolean;
  readonly reloadable: string | undefined;
  /** What generated modules know of the names in the files. */
  readonly generated: readonly GeneratedNames[];
  readonly disk: ConfigFiles;
  readonly importer: Importer;
  readonly environment: Readonly<Record<string, string | undefined>>;
}

const OPTIONS = [
  'classes',
  'classPath',
  'properties',
  'profiles',
  'scopes',
  'overrides',
  'fakes',
  'strict',
  'reloadable',
  'gracePeriod',
  'autoStart',
  'parent',
  'onWarning',
];

export function invalidArgument(message: string): BeanweaveError {
  return new BeanweaveError('BW_INVALID_ARGUMENT', message);
}

export function toPath(location: unknown, what = 'A configuration file'): string {
  try {
    if (location instanceof URL || (typeof location === 'string' && location.startsWith('file:')))
      return fileURLToPath(location);
    if (typeof location === 'string' && !/^[a-z][\w+.-]+:\/\/|\0/i.test(location)) return resolve(location);
  } catch {
    // Refused below, in words that say what is wanted.
  }
  throw invalidArgument(`${what} is named by a path or a file URL.`);
}

function toSource(given: unknown): Source {
  if (typeof given === 'string' || given instanceof URL) return toPath(given);
  const isDocument = isObject(given) && prototypeOf(prototypeOf(given) ?? Object.prototype) === null;
  if (isDocument || isConstructor(given)) return given;
  const hint = given === undefined ? '\nCheck the import, and look for an import cycle.' : '';
  throw invalidArgument(`A configuration is a path, a file URL, a plain object or a Configuration() class.${hint}`);
}

function entriesOf(option: string, given: unknown = {}): [string, unknown][] {
  if (given instanceof Map) return [...(given as Map<string, unknown>)];
  if (typeof given === 'object' && given !== null && !Array.isArray(given)) return Object.entries(given);
  throw invalidArgument(`The option '${option}' must be an object or a Map.`);
}

export function splitWords(text: string): string[] {
  return text.match(/[^\s,]+/g) ?? [];
}

function wordsOf(option: string, given: unknown): string[] {
  const all = [given].flat();
  if (all.every((each) => typeof each === 'string')) return all.flatMap(splitWords);
  throw invalidArgument(`The option '${option}' must be a list of names.`);
}

function fakesOf(given: unknown): Map<string, object> {
  const fakes = entriesOf('fakes', given);
  const unfit = fakes.find(([, fake]) => !isObject(fake));
  if (unfit)
    throw invalidArgument(`The 'fakes' entry '${unfit[0]}' is not an object.\nFor a plain value, use 'overrides'.`);
  return new Map(fakes as [string, object][]);
}

function flagOf(option: string, given: unknown = false): boolean {
  if (typeof given === 'boolean') return given;
  throw invalidArgument(`The option '${option}' must be true or false.`);
}

function pointcutOf(option: string, given: unknown): string | undefined {
  if (given === undefined || typeof given === 'string') return given;
  throw invalidArgument(`The option '${option}' must be a pointcut, such as 'bean(*Service)'.`);
}

export function toSettings(features: FeatureSet, given: unknown, options: ConfigOptions): Settings {
  if (!isObject(options)) throw invalidArgument('The options must be an object.');
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined)
    throw invalidArgument(
      `There is no option '${unknown}'.${didYouMean(unknown, OPTIONS, `There are ${quoteAll(OPTIONS)}.`)}`,
    );
  const all: unknown[] = [given].flat();
  const configs = all.filter((each) => each instanceof GeneratedConfig);
  const sources = all.flatMap((each) => (each instanceof GeneratedConfig ? each.paths : toSource(each)));
  const firstFile = sources.find((source) => typeof source === 'string');
  if (sources.length === 0) throw invalidArgument('At least one configuration file is needed.');
  const registries = [...configs.map((each) => each.classes), options.classes];
  const classes = registries.flatMap((each) => entriesOf('classes', each));
  const empty = classes.find(([, type]) => !isObject(type));
  if (empty)
    throw invalidArgument(
      `The 'classes' entry '${empty[0]}' is not a class.\nCheck the import, and look for an import cycle.`,
    );
  const classPath = [options.classPath ?? configs[0]?.classPath ?? []]
    .flat()
    .map((folder) => toPath(folder, 'A folder of the class path'));
  return {
    features,
    sources,
    classes: new Map(classes as [string, object][]),
    classPath: classPath.length > 0 ? classPath : [firstFile === undefined ? process.cwd() : dirname(firstFile)],
    properties: flatten(Object.fromEntries(entriesOf('properties', options.properties)), plainText),
    profiles: options.profiles === undefined ? undefined : wordsOf('profiles', options.profiles),
    scopes: wordsOf('scopes', options.scopes ?? []),
    overrides: new Map(entriesOf('overrides', options.overrides)),
    fakes: fakesOf(options.fakes),
    strict: flagOf('strict', options.strict),
    reloadable: pointcutOf('reloadable', options.reloadable),
    generated: [...new Set(registries.flatMap((each) => GeneratedNames.in(each ?? {})))],
    disk: configs.reduce((disk, config) => config.before(disk), diskFor(features)),
    importer: importModule,
    environment: process.env,
  };
}
