// Reads the sources of a configuration into declarations.
import { TypeNames } from '../../aop/types/type-names.js';
import type { Blueprint } from '../../factorybean/container/contracts/blueprint.js';
import { Diagnostics } from '../../factorybean/container/contracts/diagnostics.js';
import type { Finding, Place, Report } from '../../problems.js';
import type { Load } from '../blocks/block-reader.js';
import { ClassLoader } from '../classes/class-loader.js';
import { Declarations } from '../definitions/declarations.js';
import { GeneratedClassLoader } from '../generated/class-loader.js';
import { Placeholders } from '../placeholders/placeholders.js';
import { Secrets } from '../placeholders/secrets.js';
import type { PropertySource } from '../placeholders/sources.js';
import { PackageRoots } from '../source/packages.js';
import { ConfigCollector } from './collector.js';
import { declareItems } from './declare-items.js';
import { warnOfMisspeltProfiles } from './misspelt-profiles.js';
import { splitWords, type Settings } from './options.js';
import { collectSources } from './sources.js';

export interface Reading {
  readonly load: Load;
  readonly collector: ConfigCollector;
  readonly declarations: Declarations;
  readonly loader: ClassLoader;
  readonly secrets: Secrets;
  readonly diagnostics: Diagnostics;
  /** What `load.report` has been given. */
  readonly problems: readonly Finding[];
}

const MOST_READINGS = 10;
const PROFILE_KEYS = ['beanweave.profiles', 'spring.profiles.active'];

/** Profiles decide which files are read, so a file cannot set them. */
function warnOfLateProfiles({ placeholders, warn }: Load, place: Place): void {
  const key = PROFILE_KEYS.find((each) => placeholders.inSources(each));
  if (key === undefined) return;
  const message = `A file of properties sets '${key}', but that comes too late to choose profiles, so none is active.\nSet it in the environment, or use the 'profiles' option.`;
  warn({ code: 'BW_PLACEHOLDER_DOUBT', message, place });
}

async function collect({ features, sources, profiles }: Settings, load: Load): Promise<ConfigCollector> {
  const supplied = PROFILE_KEYS.map((key) => load.placeholders.supplied(key)).find((text) => text !== undefined);
  const active = profiles ?? (supplied === undefined ? undefined : splitWords(supplied));
  const collector = new ConfigCollector(features, load, new Set(active));
  await collectSources(sources, collector);
  collector.finish();
  const [firstPlace] = collector.namedProfiles.values();
  if (!active && firstPlace) warnOfLateProfiles(load, firstPlace);
  return collector;
}

async function readOnce(
  settings: Settings,
  onWarning: Report,
  parent: Blueprint | undefined,
  foreseen: readonly PropertySource[],
): Promise<Reading> {
  const { features, classes, classPath, disk, generated, importer } = settings;
  const secrets = new Secrets(parent?.diagnostics.redact);
  const { redact } = secrets;
  const diagnostics = new Diagnostics(redact, onWarning);
  const problems: Finding[] = [];
  const report: Report = (finding) => void problems.push(finding);
  const placeholders = new Placeholders(settings.properties, settings.environment, secrets, foreseen);
  const packageRoots = new PackageRoots();
  const load = { classPath, disk, packageRoots, placeholders, report, warn: diagnostics.warn };
  const collector = await collect(settings, load);
  const names = new TypeNames(parent?.names);
  const forLoader = [names, features.builtIns, classes, classPath, packageRoots, report, redact, importer] as const;
  const loader =
    generated.length > 0 ? new GeneratedClassLoader(generated, ...forLoader) : new ClassLoader(...forLoader);
  const declarations = new Declarations(features.extendBean);
  await declareItems(collector, declarations, loader);
  if (collector.isWhole) warnOfMisspeltProfiles(collector.profiles, collector.namedProfiles, load.warn);
  return { load, collector, declarations, loader, secrets, diagnostics, problems };
}

function refuseUnsettled({ placeholders, report }: Load, foreseen: readonly PropertySource[]): void {
  const message =
    'These properties come from a class that a scan finds, and they change what the scan finds.\nImport them from the root configuration.';
  const { place } = [...foreseen, ...placeholders.lateSources].at(-1)!;
  report({ code: 'BW_PLACEHOLDER_CYCLE', message, place });
}

/** A class that a scan finds may bring properties that were needed before. Then all is read again, with those. */
export async function readDeclarations(settings: Settings, onWarning: Report, parent?: Blueprint): Promise<Reading> {
  let foreseen: readonly PropertySource[] = [];
  for (let count = 1; ; count++) {
    // Only the warnings of the last reading are true.
    const held: Finding[] = [];
    let warn: Report = (warning) => void held.push(warning);
    const reading = await readOnce(settings, (warning) => warn(warning), parent, foreseen);
    const { isOutdated, lateSources } = reading.load.placeholders;
    if (isOutdated && count < MOST_READINGS) {
      foreseen = lateSources;
      continue;
    }
    if (isOutdated) refuseUnsettled(reading.load, foreseen);
    warn = onWarning;
    for (const warning of held.splice(0)) onWarning(warning);
    return reading;
  }
}
