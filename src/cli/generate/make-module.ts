// The steps from a configuration to the text of its module.
import { dirname } from 'node:path';
import { GeneratedNames } from '../../config/generated/names.js';
import { readSourcesOnly } from '../../config/classes/find-file.js';
import { generatedClasses } from '../../config/generated/classes.js';
import { rehearseDraft } from '../../config/loading/load-blueprint.js';
import type { Settings } from '../../config/loading/options.js';
import { packageFolderOf } from '../../config/source/packages.js';
import { builtInOf } from '../../factorybean/definitions/built-in.js';
import type { BeanDefinition } from '../../factorybean/definitions/definition.js';
import { withInnerBeans } from '../../factorybean/definitions/references.js';
import { finallyUnmatched } from '../../factorybean/inspection/rehearsal/unmatched.js';
import { showPath, type Finding } from '../../problems.js';
import { verdictOf } from './check/verdict.js';
import { WiringCheck, type Placed } from './check/wiring.js';
import { findCompiler } from './compiler/find-compiler.js';
import { Project } from './compiler/project.js';
import { describeClasses, withStandIns, type Classes } from './describe/classes-data.js';
import type { Sources } from './stand-ins/sources.js';
import { Survey, type Run } from './survey/survey.js';
import type { Variant } from './survey/variants.js';
import type { Form } from './write/bean-source.js';
import { configDataOf } from './write/config-data.js';
import { Imports } from './write/imports.js';
import { moduleText } from './write/module.js';
import { settleForms, type Probe } from './write/probe.js';

export interface Made {
  readonly problems: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly text: string;
  /** What the user should know was not checked, or is not in the module. */
  readonly notes: readonly string[];
}

function definitionsOf({ blueprint: { registry } }: Run): BeanDefinition[] {
  return [...registry.definitions()].flatMap((each) => (each.abstract ? [] : withInnerBeans(each, registry)));
}

function rehearseRun(run: Run, placed: Map<BeanDefinition, Placed>): void {
  const { diagnostics } = run.blueprint;
  const blueprint = { ...run.blueprint, onArguments: placed.set.bind(placed) };
  finallyUnmatched(rehearseDraft({ ...run, blueprint }, 'inspect')).forEach(diagnostics.warn);
}

function checkWiring(run: Run, probe: Probe, placed: ReadonlyMap<BeanDefinition, Placed>): void {
  const { blueprint } = run;
  const check = new WiringCheck(blueprint, probe);
  for (const definition of definitionsOf(run)) {
    // A built-in's properties have kinds of their own, which the rehearsal checks.
    if (definition.damaged || definition.collection || builtInOf(definition)) continue;
    const isGivenNothing = definition.args.length === 0 && !definition.autowire && !blueprint.annotationConfig;
    check.check(definition, placed.get(definition) ?? (isGivenNothing ? new Map() : undefined));
  }
  const reported = new Set(run.problems.map(({ place }) => `${place?.file.path} ${place?.offset}`));
  run.problems.push(...check.problems.filter(({ place }) => !reported.has(`${place?.file.path} ${place?.offset}`)));
  run.warnings.push(...check.warnings);
}

function notesOf(runs: readonly Run[], { standIns }: Sources): string[] {
  const leftOut = new Set(runs.flatMap(({ files }) => [...files.leftOut]));
  const unread = standIns.unreadable.slice(0, 1).map((node) => {
    const file = node.getSourceFile();
    const place = `${showPath(file.fileName)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
    return `Checked only in part, since only running ${place} would tell what it does. The rest is checked at the start.`;
  });
  return [
    ...Array.from(leftOut, (each) => `'${each}' is not in the module: it is read when the program starts.`),
    ...unread,
  ];
}

/** `given` is a variant that is only checked. Nothing of it gets into the module. */
export async function makeModule(
  files: readonly string[],
  settings: Settings,
  out: string,
  given: Variant | undefined,
): Promise<Made> {
  const root = packageFolderOf(out) ?? dirname(files[0]!);
  const project = new Project(findCompiler(dirname(out)), out, root);
  const survey = new Survey(project, settings);
  readSourcesOnly(root);
  const isWritten = ({ variant }: Run): boolean => variant.kind !== 'given';
  const found = await survey.runAll(given);
  const { sources } = survey;
  const describe = (drafts: readonly Run[]): Classes => describeClasses(sources, drafts, files[0]!, settings.classPath);
  const checked = describe(found);

  // From here on the stand-ins have their types, and are loaded as the module's classes will be.
  const described = generatedClasses(withStandIns(checked));
  const generated = GeneratedNames.in(described);
  const runs = await survey.runAgain(found, { classes: new Map(Object.entries(described)), generated });
  const placed = new Map<BeanDefinition, Placed>();
  for (const run of runs) rehearseRun(run, placed);

  const listed = new Map(checked.listed.map(([each]) => [generated[0]!.values.get(each.key), each]));
  const known = { reading: sources.reading, listed, placed, forms: new Map<BeanDefinition, Form>() };
  const subjects = runs.flatMap((run) => definitionsOf(run).map((each) => [each, run.blueprint.registry] as const));
  const probe = settleForms(sources, known, new Map(subjects));
  for (const run of runs) checkWiring(run, probe, placed);

  // A supplied value may name a class.
  const classes = given ? describe(found.filter(isWritten)) : checked;
  const written = runs.filter(isWritten);
  const config = configDataOf(
    written.map((run) => run.files),
    root,
    files,
    settings.classPath,
  );
  const registries = written.map(({ blueprint }) => blueprint.registry);
  return {
    ...verdictOf(runs, sources.standIns.unreadable.length > 0 || survey.hasScannedPackage),
    text: moduleText({ classes, config, registries, known }, new Imports(sources)),
    notes: notesOf(written, sources),
  };
}
