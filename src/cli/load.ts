import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isObject } from '../aop/types/type.js';
import type { ClassOrigin } from '../config/classes/class-loader.js';
import { findFile } from '../config/classes/find-file.js';
import { findPackage, importModule, isPath, pathOf, type Importer } from '../config/classes/modules.js';
import { GeneratedNames } from '../config/generated/names.js';
import { loadBlueprint, type Checked } from '../config/loading/load-blueprint.js';
import { invalidArgument, toSettings } from '../config/loading/options.js';
import { BeanweaveError, messageOf } from '../errors.js';
import { finallyUnmatched } from '../factorybean/inspection/rehearsal/unmatched.js';
import { FEATURES } from '../features.js';
import { formatFindings, inReadingOrder, type Finding } from '../problems.js';
import { toConfigSource } from './config-modules.js';
import { importUnlessEntry } from './entry-files.js';
import { hintToGenerate, projectTypesFor } from './project-types.js';
import { divertOtherOutput, paintError, printError } from './terminal.js';

export interface CommonOptions {
  readonly profile?: string[];
  readonly set?: [string, string][];
  readonly classPath?: string[];
  readonly classes?: string;
  readonly scope?: string[];
}

export interface InspectOptions extends CommonOptions {
  /** For a command that has to know the module of each class, which a generated module does not tell. */
  readonly ignoresGenerated?: boolean;
}

export interface Inspection {
  readonly problems: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly checked: Checked | undefined;
  /** One line that says how to get the TypeScript types, if the project has some that were not used. */
  readonly typesHint: string | undefined;
  /** Where the entries of the `--classes` registry can be imported from, with the key of each. */
  readonly registered: ReadonlyMap<object, ClassOrigin & { readonly key?: string }>;
}

interface ClassRegistry extends Pick<Inspection, 'registered'> {
  readonly classes: Record<string, object>;
}

async function locate(module: string): Promise<string> {
  const asPackage = isPath(module) ? undefined : await findPackage(module, process.cwd());
  return asPackage ?? pathToFileURL(findFile(pathOf(module, process.cwd()))).href;
}

/** The module's `classes` export, its default export, or else all of its exports. */
async function importRegistry(module: string): Promise<ClassRegistry> {
  const url = await locate(module).catch((error: BeanweaveError) =>
    Promise.reject(invalidArgument(`--classes: ${error.message}`)),
  );
  const exports = await importModule(url);
  const holder = ['classes', 'default'].find((name) => typeof exports[name] === 'object' && exports[name] !== null);
  const source = holder ? (exports[holder] as object) : exports;
  const entries = (source instanceof Map ? [...source] : Object.entries(source)).filter(
    ([, value]) => holder ?? isObject(value),
  ) as [string, object][];
  const from = url.startsWith('file:') ? pathOf(url, '') : module;
  const origins =
    source instanceof Map
      ? []
      : entries.map(
          ([key, type]) =>
            [type, holder ? { module: from, exportName: holder, key } : { module: from, exportName: key }] as const,
        );
  return {
    classes: holder && !(source instanceof Map) ? { ...source } : Object.fromEntries(entries),
    registered: new Map(origins),
  };
}

/** Does all that `loadContext` does before it makes the first bean. */
export async function inspect(files: readonly string[], options: InspectOptions): Promise<Inspection> {
  divertOtherOutput();
  const { classes, registered } =
    options.classes === undefined ? { classes: {}, registered: new Map() } : await importRegistry(options.classes);
  const { profile: profiles, set = [], classPath, scope: scopes } = options;
  const warnings: Finding[] = [];
  const sources: unknown[] = [];
  for (const file of files) sources.push(await toConfigSource(file));
  const paths = sources.filter((source) => typeof source === 'string');
  const seeksTypes = !options.ignoresGenerated && GeneratedNames.in(classes).length === 0;
  const types = seeksTypes ? await projectTypesFor(paths) : undefined;
  const settings = toSettings(FEATURES, sources.flat(), {
    classes: { ...types?.classes, ...classes },
    classPath,
    profiles,
    scopes,
    properties: new Map(set),
  });
  // A load only needs this once its beans are made, and the commands show what a rehearsal finds.
  await FEATURES.multicasting?.load();
  const imported: string[] = [];
  const importer: Importer = (url, module, isScanned) => {
    imported.push(module);
    return importUnlessEntry(url, module, isScanned);
  };
  const { problems, checked } = await loadBlueprint({ ...settings, importer }, 'inspect', (warning) =>
    warnings.push(warning),
  );
  const couldGenerate = seeksTypes && settings.generated.length === 0 && paths.length === sources.length;
  const typesHint = types?.hint ?? (couldGenerate ? hintToGenerate(imported) : undefined);
  if (checked) finallyUnmatched(checked.rehearsal).forEach(checked.blueprint.diagnostics.warn);
  return { problems: inReadingOrder(problems), warnings: inReadingOrder(warnings), checked, typesHint, registered };
}

export function printFindings(findings: readonly Finding[], noun: 'problem' | 'warning'): void {
  if (findings.length === 0) return;
  const colour = noun === 'problem' ? 'red' : 'yellow';
  printError(
    `${formatFindings(findings, noun).replace(/^\d+\) BW_\w+/gm, (heading) => paintError(colour, heading))}\n`,
  );
}

/** For the commands that need a sound configuration. Undefined, once its problems are printed, if it is not. */
export async function inspectSound(
  file: string,
  options: InspectOptions,
): Promise<(Inspection & { checked: Checked }) | undefined> {
  const { checked, ...rest } = await inspect([file], options);
  printFindings(rest.problems, 'problem');
  printFindings(rest.warnings, 'warning');
  if (!checked && rest.typesHint !== undefined) printError(rest.typesHint);
  return checked && { checked, ...rest };
}

/** A key=value among the files would be printed as the name of a missing one. */
export function refuseStrayPairs(files: readonly string[]): void {
  if (files.some((file) => file.includes('=') && !existsSync(file)))
    throw invalidArgument('Each key=value needs a --set of its own.');
}

/** Blames the --out option if `work` fails. */
export function withOut<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw invalidArgument(`--out: ${messageOf(error)}`);
  }
}

export function printRefusal(error: BeanweaveError): void {
  printError(error.problems ? error.message : `${error.code}: ${error.message}`);
}

export function isUsageError(error: unknown): boolean {
  return error instanceof BeanweaveError && error.code === 'BW_INVALID_ARGUMENT';
}
