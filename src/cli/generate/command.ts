import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { invalidArgument, toPath, toSettings } from '../../config/loading/options.js';
import { FEATURES } from '../../features.js';
import { showPath } from '../../problems.js';
import { printFindings, refuseStrayPairs, withOut, type CommonOptions } from '../load.js';
import { divertOtherOutput, paintError, paintOut, print, printError } from '../terminal.js';
import { makeModule } from './make-module.js';
import type { Variant } from './survey/variants.js';
import { HEADING } from './write/module.js';

export interface GenerateOptions extends CommonOptions {
  readonly out: string;
  readonly check?: boolean;
}

function givenVariant({ profile, set }: CommonOptions): Variant | undefined {
  if (!profile && !set) return undefined;
  return { profiles: (profile ?? []).flatMap((each) => each.split(',')), properties: new Map(set), kind: 'given' };
}

/** Git may have given it other line ends. */
function presentText(out: string): string | undefined {
  return existsSync(out) ? withOut(() => readFileSync(out, 'utf8').replaceAll('\r\n', '\n')) : undefined;
}

export async function generate(files: readonly string[], options: GenerateOptions): Promise<number> {
  const out = resolve(options.out);
  if (!/\.[cm]?ts$/.test(out) || /\.d\.[cm]?ts$/.test(out))
    throw invalidArgument('--out must name a TypeScript module, such as src/beans.ts.');
  if (options.classes !== undefined)
    throw invalidArgument(
      "'generate' takes no --classes, since it runs no module.\nName each class by its path: './file.js#Export'.",
    );
  refuseStrayPairs(files);
  const present = presentText(out);
  if (!options.check && present?.trim() && !present.includes(HEADING) && /\bexport\s+(?!\{\s*\})/.test(present))
    throw invalidArgument(`--out: '${showPath(out)}' was not made by this command.\nName another file, or delete it.`);
  divertOtherOutput();
  const settings = toSettings(FEATURES, files, { classPath: options.classPath, scopes: options.scope });
  const paths = files.map((file) => toPath(file));
  const { problems, warnings, text, notes } = await makeModule(paths, settings, out, givenVariant(options));
  printFindings(problems, 'problem');
  printFindings(warnings, 'warning');
  if (problems.length > 0) return 1;
  if (options.check && text !== present) {
    const state = present === undefined ? 'missing' : 'stale';
    printError(`${showPath(out)} is ${paintError('red', state)}. Run this command without --check to make it again.`);
    return 1;
  }
  // Writing the same text would still set off whatever watches the file.
  if (text !== present) {
    withOut(() => mkdirSync(dirname(out), { recursive: true }));
    withOut(() => writeFileSync(out, text));
  }
  print([`${showPath(out)}: ${paintOut('green', text === present ? 'up to date' : 'written')}`, ...notes].join('\n'));
  return 0;
}
