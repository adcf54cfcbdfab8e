// The steps from a configuration to the text of its module.
import { dirname } from 'node:path';
import { forgetShapes } from '../../aop/shapes/shape.js';
import { listOf } from '../../config/document/document.js';
import { GeneratedNames } from '../../config/generated/names.js';
import { readSourcesOnly } from '../../config/classes/find-file.js';
import { generatedClasses } from '../../config/generated/classes.js';
import { rehearseDraft } from '../../config/loading/load-blueprint.js';
import type { Settings } from '../../config/loading/options.js';
import { packageFolderOf } from '../../config/source/packages.js';
import { builtInOf } from '../../factorybean/definitions/built-in.js';
import type { BeanDefinition } from '../../factorybean/definitions/definition.js';
import { withInnerBeans } from '../../factorybean/definitions/references.js';
import type { Rehearsal } from '../../factorybean/inspection/rehearsal/rehearsal.js';
import { finallyUnmatched } from '../../factorybean/inspection/rehearsal/unmatched.js';
import { showPath, type Finding } from '../../problems.js';
import { syntaxErrorsIn, unresolvedTypesIn } from './check/source-faults.js';
import { verdictOf } from './check/verdict.js';
import { WiringCheck, type Placed } from './check/wiring.js';
import type { CompilerCache } from './compiler/cache.js';
import { Project } from './compiler/project.js';
import { describeClasses, withStandIns, type Classes } from './describe/classes-data.js';
import { methodsLackingTypes } from './describe/left-out.js';
import type { Sources } from './stand-ins/sources.js';
import { Survey, type Run } from './survey/survey.js';
import type { Variant } from './survey/variants.js';
import type { Form } from './write/bean-source.js';
import { configDataOf } from './write/config-data.js';
import { settleChecks } from './write/freshness.js';
import { Imports } from './write/imports.js';
import { moduleText } from './write/module.js';
import { settleForms, type Probe, type Subjects } from './write/probe.js';

export interface Request {
  readonly files: readonly string[];
  readonly settings: Settings;
  readonly out: string;
  /** A variant that is only checked. Nothing of it gets into the module. */
  readonly given: Variant | undefined;
}

export interface Made {
  readonly problems: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly text: string;
  /** The locations that are only read when the program starts. */
  readonly leftOut: readonly string[];
  /** Says what kept a part from being checked. */
  readonly note: string | undefined;
}

function definitionsOf({ blueprint: { registry } }: Run): BeanDefinition[] {
  return [...registry.definitions()].flatMap((each) => (each.abstract ? [] : withInnerBeans(each, registry)));
}

function subjectsOf(runs: readonly Run[]): Subjects {
  return new Map(runs.flatMap((run) => definitionsOf(run).map((each) => [each, run.blueprint.registry] as const)));
}

function rehearseRun(run: Run, placed: Map<BeanDefinition, Placed>): Rehearsal {
  const { diagnostics } = run.blueprint;
  const blueprint = { ...run.blueprint, onArguments: placed.set.bind(placed) };
  const rehearsal = rehearseDraft({ ...run, blueprint }, 'inspect');
  finallyUnmatched(rehearsal).forEach(diagnostics.warn);
  return rehearsal;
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

function partialNoteOf({ standIns }: Sources): string | undefined {
  // Nobody can do anything about a token that a package declares.
  const node = standIns.unreadable.find((each) => !each.getSourceFile().isDeclarationFile);
  if (!node) return undefined;
  const file = node.getSourceFile();
  const place = `${showPath(file.fileName)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
  return `Checked only in part, since only running ${place} would tell what it does. Write it with constants to have all checked now, and not at the start.`;
}

/** The runs again, with stand-ins that have their types and are loaded as the module's classes will be. */
interface Trial {
  readonly classes: Classes;
  readonly generated: GeneratedNames;
  readonly runs: readonly Run[];
  readonly placed: ReadonlyMap<BeanDefinition, Placed>;
  /** For each variant, the methods whose types a pointcut asks for, and `classes` has left out. */
  readonly lacking: ReadonlyMap<Variant, readonly string[]>;
}

async function tryClasses(survey: Survey, found: readonly Run[], classes: Classes): Promise<Trial> {
  forgetShapes();
  const described = generatedClasses(withStandIns(classes));
  const generated = GeneratedNames.in(described);
  const runs = await survey.runAgain(found, { classes: new Map(Object.entries(described)), generated });
  const placed = new Map<BeanDefinition, Placed>();
  const lacking = new Map(runs.map((run) => [run.variant, methodsLackingTypes(rehearseRun(run, placed))]));
  return { classes, generated: generated[0]!, runs, placed, lacking };
}

async function makeFrom(survey: Survey, { files, settings, given }: Request, root: string): Promise<Made> {
  const found = await survey.runAll(given);
  const { sources } = survey;
  const describe = (runs: readonly Run[], lacking?: Trial['lacking']): Classes => {
    const matched = runs.flatMap(({ variant }) => lacking?.get(variant) ?? []);
    return describeClasses(sources, runs, files[0]!, settings.classPath, matched);
  };
  const first = await tryClasses(survey, found, describe(found));
  const isEnough = [...first.lacking.values()].every((names) => names.length === 0);
  const trial = isEnough ? first : await tryClasses(survey, found, describe(found, first.lacking));
  const { runs, placed } = trial;

  const listed = new Map(trial.classes.listed.map(([each]) => [trial.generated.values.get(each.key), each]));
  const known = { reading: sources.reading, listed, placed, forms: new Map<BeanDefinition, Form>() };
  const probe = settleForms(sources, known, subjectsOf(runs));
  for (const run of runs) checkWiring(run, probe, placed);

  const isWritten = ({ variant }: Run): boolean => variant.kind !== 'given';
  // A supplied value may name a class.
  const classes = given ? describe(found.filter(isWritten), first.lacking) : trial.classes;
  const written = runs.filter(isWritten);
  const config = configDataOf(
    written.map((run) => run.files),
    root,
    files,
    settings.classPath,
  );
  const registries = written.map(({ blueprint }) => blueprint.registry);
  const checks = settleChecks(sources, known, subjectsOf(written), probe);
  const { problems, warnings } = verdictOf(runs, sources.standIns.unreadable.length > 0 || survey.hasScannedPackage);
  return {
    problems: [...syntaxErrorsIn(sources), ...problems],
    warnings: [...unresolvedTypesIn(sources, trial.classes), ...warnings],
    text: moduleText({ classes, config, registries, known, checks }, new Imports(sources)),
    leftOut: [...new Set(written.flatMap((run) => [...run.files.leftOut]))],
    note: [...survey.leftOutBlocks.notes, ...listOf(partialNoteOf(sources))].join('\n') || undefined,
  };
}

export async function makeModule(request: Request, cache: CompilerCache): Promise<Made> {
  const { files, settings, out } = request;
  const root = rootOf(files, out);
  readSourcesOnly(root);
  const survey = new Survey(new Project(cache, out, root), settings, cache.onRead);
  try {
    return await makeFrom(survey, request, root);
  } finally {
    survey.close();
  }
}

/** The folder that the module's paths start at. */
export function rootOf(files: readonly string[], out: string): string {
  return packageFolderOf(out) ?? dirname(files[0]!);
}
