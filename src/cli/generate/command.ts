import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { invalidArgument, toPath, toSettings } from '../../config/loading/options.js';
import { FEATURES } from '../../features.js';
import { showPath } from '../../problems.js';
import { quoteAll } from '../../suggest.js';
import { HEADING } from '../generated-heading.js';
import { printFindings, refuseStrayPairs, withOut, type CommonOptions } from '../load.js';
import { divertOtherOutput, paintError, paintOut, print, printError } from '../terminal.js';
import { CompilerCache } from './compiler/cache.js';
import { findCompiler } from './compiler/find-compiler.js';
import { makeModule, rootOf, type Made, type Request } from './make-module.js';
import type { Variant } from './survey/variants.js';
import { watch } from './watch/watch.js';

export interface GenerateOptions extends CommonOptions {
  readonly out: string;
  readonly check?: boolean;
  readonly strict?: boolean;
  readonly watch?: boolean;
}

function givenVariant({ profile, set }: CommonOptions): Variant | undefined {
  if (!profile && !set) return undefined;
  return { profiles: (profile ?? []).flatMap((each) => each.split(',')), properties: new Map(set), kind: 'given' };
}

/** Git may have given it other line ends. */
function presentText(out: string): string | undefined {
  return existsSync(out) ? withOut(() => readFileSync(out, 'utf8').replaceAll('\r\n', '\n')) : undefined;
}

function refuseWrongUsage(files: readonly string[], out: string, options: GenerateOptions): void {
  if (!/\.[cm]?ts$/.test(out) || /\.d\.[cm]?ts$/.test(out))
    throw invalidArgument('--out must name a TypeScript module, such as src/beans.ts.');
  if (options.classes !== undefined)
    throw invalidArgument(
      "'generate' takes no --classes, since it runs no module.\nName each class by its path: './file.js#Export'.",
    );
  if (options.watch && options.check) throw invalidArgument('--check writes nothing, so it cannot go with --watch.');
  refuseStrayPairs(files);
  if (!options.check) refuseForeignFile(out, presentText(out));
}

function refuseForeignFile(out: string, present: string | undefined): void {
  if (present?.trim() && !present.includes(HEADING) && /\bexport\s+(?!\{\s*\})/.test(present))
    throw invalidArgument(`--out: '${showPath(out)}' was not made by this command.\nName another file, or delete it.`);
}

function summaryOf(out: string, isChanged: boolean, { leftOut, note }: Made): string {
  const outside = leftOut.length > 0 ? `. The program reads ${quoteAll(leftOut)} when it starts` : '';
  const line = `${showPath(out)}: ${paintOut('green', isChanged ? 'written' : 'up to date')}${outside}`;
  return note === undefined ? line : `${line}\n${note}`;
}

/** Resolves to the exit status. */
async function generateOnce(request: Request, options: GenerateOptions, cache: CompilerCache): Promise<number> {
  const { out } = request;
  const made = await makeModule(request, cache);
  const { problems, warnings, text } = made;
  printFindings(problems, 'problem');
  printFindings(warnings, 'warning');
  if (problems.length > 0 || (options.strict && warnings.length > 0)) return 1;
  const present = presentText(out);
  if (options.check && text !== present) {
    const state = present === undefined ? 'missing' : 'stale';
    printError(`${showPath(out)} is ${paintError('red', state)}. Run this command without --check to make it again.`);
    return 1;
  }
  // Writing the same text would still set off whatever watches the file.
  if (text !== present) {
    refuseForeignFile(out, present);
    withOut(() => mkdirSync(dirname(out), { recursive: true }));
    withOut(() => writeFileSync(out, text));
  }
  print(summaryOf(out, text !== present, made));
  return 0;
}

export async function generate(files: readonly string[], options: GenerateOptions): Promise<number> {
  const out = resolve(options.out);
  refuseWrongUsage(files, out, options);
  divertOtherOutput();
  const settings = toSettings(FEATURES, files, { classPath: options.classPath, scopes: options.scope });
  const request = { files: files.map((file) => toPath(file)), settings, out, given: givenVariant(options) };
  // As for `validate`, the rehearsal is to check the listeners too.
  await FEATURES.multicasting?.load();
  const ts = findCompiler(dirname(out));
  const round = (cache: CompilerCache): Promise<number> => generateOnce(request, options, cache);
  return options.watch ? watch(ts, rootOf(request.files, out), out, round) : round(new CompilerCache(ts));
}
