// From files to a checked blueprint. The loader and the command line both come through here.
import type { Blueprint } from '../../factorybean/container/contracts/blueprint.js';
import { CustomScopeConfigurer } from '../../factorybean/container/scopes/custom-scope-configurer.js';
import { NOTHING, propertyOf } from '../../factorybean/definitions/definition.js';
import { listedNames, referencesOf } from '../../factorybean/definitions/references.js';
import { Registry } from '../../factorybean/definitions/registry.js';
import { reloadableDefinition } from '../../factorybean/autoproxy/reloadable-creator.js';
import { AUTOWIRER } from '../../factorybean/autowiring/autowirer.js';
import type { Purpose } from '../../factorybean/inspection/rehearsal/rehearsal-stage.js';
import { rehearse, type Rehearsal } from '../../factorybean/inspection/rehearsal/rehearsal.js';
import type { Finding, Report } from '../../problems.js';
import { didYouMean } from '../../suggest.js';
import type { ClassLoader, ClassOrigin } from '../classes/class-loader.js';
import { isForeignCode } from '../classes/foreign-code.js';
import { loadClasses } from '../classes/load-classes.js';
import { warnOfImportsBehindVite } from '../classes/vite.js';
import type { Declarations } from '../definitions/declarations.js';
import { lateTextReader } from '../definitions/late-text.js';
import { warnOfUntypedFalse } from '../definitions/untyped-false.js';
import { checkFreshness } from '../generated/stale.js';
import type { ProfileBlock } from './collector.js';
import { applyFakes } from './fakes.js';
import type { Settings } from './options.js';
import { readDeclarations } from './read-declarations.js';

export interface Checked {
  readonly blueprint: Blueprint;
  readonly rehearsal: Rehearsal;
  readonly origins: ReadonlyMap<object, ClassOrigin>;
  readonly profileBlocks: readonly ProfileBlock[];
}

/** A blueprint that has not been rehearsed. */
export interface Draft {
  readonly blueprint: Blueprint;
  readonly loader: ClassLoader;
  readonly problems: Finding[];
  /** Those of them that were found by reading the files. */
  readonly fileProblems: readonly Finding[];
  /** False if a file could not be read, so that beans may be missing. */
  readonly isWhole: boolean;
  readonly profileBlocks: readonly ProfileBlock[];
}

export interface Loaded {
  readonly problems: readonly Finding[];
  /** Undefined if there are problems. */
  readonly checked: Checked | undefined;
}

/** An override may also supply a bean that the files only refer to. */
function toRegistry(
  { definitions, aliases }: Declarations,
  { overrides }: Settings,
  parent: Registry | undefined,
  report: Report,
): Registry {
  const declared = [...definitions.keys()];
  const added = [...overrides.keys()].filter((name) => !definitions.has(name) && !aliases.has(name));
  for (const name of added)
    definitions.set(name, {
      name,
      place: undefined,
      dependsOn: NOTHING,
      args: NOTHING,
      properties: NOTHING,
    });
  const registry = new Registry(definitions, aliases, parent, report);
  const referenced = new Set(
    added.length > 0
      ? [...registry.definitions()].flatMap((each) => referencesOf(each, registry).map(({ name }) => name))
      : [],
  );
  for (const name of added.filter((each) => !referenced.has(each) && !parent?.find(each))) {
    report({
      code: 'BW_UNKNOWN_BEAN',
      message: `The 'overrides' option has '${name}', but no bean has that name.${didYouMean(name, declared)}`,
    });
  }
  for (const [name, bean] of overrides) {
    const definition = registry.own(name);
    if (definition) registry.override(definition, bean);
  }
  return registry;
}

/** A bean that a test replaces needs no values for its placeholders, unless others inherit them. */
function reportUnresolved({ definitions, unresolved }: Declarations, registry: Registry, report: Report): void {
  if (unresolved.size === 0) return;
  const parents = new Set([...definitions.values()].map(({ parent }) => parent && registry.canonical(parent.text)));
  for (const [name, findings] of unresolved) {
    const definition = registry.own(name);
    const isReplaced = definition && (definition.override ?? registry.behind(definition).fake);
    if (!isReplaced || parents.has(name)) findings.forEach(report);
  }
}

function scopesOf(registry: Registry, { scopes }: Settings, parent: Blueprint | undefined): Set<string> {
  const configured = [...registry.definitions()].flatMap((definition) => {
    const value =
      definition.className?.type === CustomScopeConfigurer ? propertyOf(definition, 'scopes')?.value : undefined;
    return (value && listedNames(value, registry)?.map(({ text }) => text)) ?? [];
  });
  const all = ['request', ...scopes, ...configured, ...(parent?.scopes ?? [])];
  return new Set(all.filter((scope) => scope !== 'singleton' && scope !== 'prototype'));
}

/** The definitions and their classes. It goes on past any problem, and runs nothing but the imports. */
export async function draftBlueprint(settings: Settings, onWarning: Report, parent?: Blueprint): Promise<Draft> {
  const reading = await readDeclarations(settings, onWarning, parent);
  const { load, collector, declarations, loader, secrets, diagnostics, problems: early } = reading;
  const { report } = load;
  if (settings.reloadable !== undefined) declarations.add(reloadableDefinition(settings.reloadable));
  for (const item of collector.items) if (item.kind === 'bean' && item.id) secrets.reveal(item.id.text);
  const ofFiles = early.length;

  const registry = toRegistry(declarations, settings, parent?.registry, report);
  await loadClasses(registry, loader, declarations.classNames, declarations.mentionedTypes);
  warnOfImportsBehindVite(loader.origins.values(), diagnostics.warn);
  if (settings.generated.length > 0) checkFreshness(registry, report, diagnostics.warn);
  if (settings.fakes.size > 0) applyFakes(registry, settings.fakes, report);
  reportUnresolved(declarations, registry, report);
  if (collector.isWhole) warnOfUntypedFalse(registry, diagnostics.warn);
  const blueprint = {
    registry,
    names: loader.names,
    scopes: scopesOf(registry, settings, parent),
    annotationConfig: declarations.annotationConfig,
    readText: lateTextReader(load, loader),
    settings: load.placeholders,
    autowirer: AUTOWIRER,
    multicasting: settings.features.multicasting,
    diagnostics,
    isForeignCode: (named: object, declaring: object) => isForeignCode(loader.origins, named, declaring),
    wrappedTypes: new Map(),
    parent,
  };
  const problems = early.map((each) => diagnostics.redacted(each));
  return {
    blueprint,
    loader,
    problems,
    fileProblems: problems.slice(0, ofFiles),
    isWhole: collector.isWhole,
    profileBlocks: collector.profileBlocks,
  };
}

/** Adds what the rehearsal finds to the draft's problems. */
export function rehearseDraft(
  { blueprint, problems }: Pick<Draft, 'blueprint' | 'problems'>,
  purpose: Purpose,
): Rehearsal {
  const identityOf = ({ code, place }: Finding): string => `${code} ${place?.file.path} ${place?.offset}`;
  const reported = new Set(problems.map(identityOf));
  const report: Report = (finding) => {
    if (!reported.has(identityOf(finding))) problems.push(finding);
  };
  return rehearse(blueprint, report, purpose);
}

export async function loadBlueprint(
  settings: Settings,
  purpose: Purpose,
  onWarning: Report,
  parent?: Blueprint,
): Promise<Loaded> {
  const draft = await draftBlueprint(settings, onWarning, parent);
  const { blueprint, loader, problems } = draft;
  // With a file missing, most of what else is wrong would be an echo of that.
  if (!draft.isWhole) return { problems: draft.fileProblems, checked: undefined };
  const rehearsal = rehearseDraft(draft, purpose);
  return {
    problems,
    checked:
      problems.length > 0
        ? undefined
        : { blueprint, rehearsal, origins: loader.origins, profileBlocks: draft.profileBlocks },
  };
}
