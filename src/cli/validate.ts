import { allBlocksOf } from '../config/document/block-problems.js';
import { listOf } from '../config/document/document.js';
import { toProblem, type Finding } from '../problems.js';
import { inspect, printFindings, refuseStrayPairs, type CommonOptions, type Inspection } from './load.js';
import { paintOut, print, printError } from './terminal.js';

export interface ValidateOptions extends CommonOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly each?: boolean;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function summary(files: readonly string[], { checked, warnings, typesHint }: Inspection): string {
  const beans = count(checked!.blueprint.registry.userBeans().length, 'bean');
  const counts = warnings.length > 0 ? `${beans}, ${count(warnings.length, 'warning')}` : beans;
  return `${files.join(', ')}: ${paintOut('green', 'valid')}, ${counts}${typesHint ? `. ${typesHint}` : ''}`;
}

/** Names the blocks that are off, with the number of problems that reading alone has found in them. */
function uncheckedNote({ checked }: Inspection): string | undefined {
  const refusals = new Map<string, number>();
  for (const { block } of checked?.profileBlocks.filter(({ isOn }) => !isOn) ?? []) {
    const profile = listOf(block.profile).join(',');
    const found = allBlocksOf(block).flatMap(({ refused = [] }) => refused).length;
    refusals.set(profile, (refusals.get(profile) ?? 0) + found);
  }
  if (refusals.size === 0) return undefined;
  const names = Array.from(refusals, ([profile, found]) =>
    found > 0 ? `'${profile}' (which has at least ${count(found, 'problem')})` : `'${profile}'`,
  );
  return `Not checked, since the profile is off: ${names.join(', ')}.`;
}

export async function validate(files: readonly string[], options: ValidateOptions): Promise<number> {
  refuseStrayPairs(files);
  const entries: object[] = [];
  const hints = new Set<string>();
  let status = 0;
  for (const group of options.each ? files.map((file) => [file]) : [files]) {
    const inspection = await inspect(group, options);
    const { problems, warnings } = inspection;
    const fails = problems.length > 0 || (options.strict === true && warnings.length > 0);
    if (fails) status = 1;
    const asJson = (severity: string) => (finding: Finding) => ({ severity, ...toProblem(finding) });
    if (options.json) entries.push(...problems.map(asJson('error')), ...warnings.map(asJson('warning')));
    else {
      printFindings(problems, 'problem');
      printFindings(warnings, 'warning');
      if (!fails) print(summary(group, inspection));
    }
    const note = uncheckedNote(inspection);
    if (note !== undefined) (options.json ? printError : print)(note);
    const lacksSummary = fails || (options.json && warnings.length > 0);
    if (lacksSummary && inspection.typesHint !== undefined) hints.add(inspection.typesHint);
  }
  hints.forEach((hint) => printError(hint));
  if (options.json) print(JSON.stringify(entries, undefined, 2));
  return status;
}
