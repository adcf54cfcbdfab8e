import { toProblem, type Finding } from '../problems.js';
import { inspect, printFindings, refuseStrayPairs, type CommonOptions, type Inspection } from './load.js';
import { paintOut, print } from './terminal.js';

export interface ValidateOptions extends CommonOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly each?: boolean;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function summary(files: readonly string[], { checked, warnings }: Inspection): string[] {
  const { registry, diagnostics } = checked!.blueprint;
  const beans = registry.userBeans();
  const uncertain = checked!.rehearsal.uncertain.map(({ name }) => diagnostics.redact(name));
  const listed =
    uncertain.slice(0, 10).join(', ') + (uncertain.length > 10 ? ` and ${uncertain.length - 10} more` : '');
  return [
    `${files.join(', ')}: ${paintOut('green', 'valid')}, ${count(beans.length, 'bean')}${warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : ''}`,
    ...(uncertain.length > 0
      ? [`Checked only in part, since their members depend on running user code: ${listed}`]
      : []),
  ];
}

export async function validate(files: readonly string[], options: ValidateOptions): Promise<number> {
  refuseStrayPairs(files);
  const entries: object[] = [];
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
      if (!fails) print(summary(group, inspection).join('\n'));
    }
  }
  if (options.json) print(JSON.stringify(entries, undefined, 2));
  return status;
}
