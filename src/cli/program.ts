import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { invalidArgument } from '../config/loading/options.js';
import { BeanweaveError } from '../errors.js';
import { convert } from './convert.js';
import { explain } from './explain.js';
import type { GenerateOptions } from './generate/command.js';
import { graph, NOTATIONS } from './graph.js';
import { isUsageError, printRefusal } from './load.js';
import { print } from './terminal.js';
import { types } from './types.js';
import { validate } from './validate.js';

const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  validate: ['aop.xml', 'aop.yaml --profile prod --set db.host=localhost --strict', 'base.xml overlay.yaml --json'],
  explain: ['aop.xml', 'aop.xml userProxy', 'aop.xml userProxy.save'],
  graph: ['aop.xml > beans.mmd', 'aop.xml --format dot | dot -Tsvg > beans.svg'],
  convert: ['aop.xml > aop.yaml'],
  generate: [
    'aop.yaml --out src/beans.ts',
    'aop.yaml --out src/beans.ts --watch',
    'aop.yaml --out src/beans.ts --check --strict',
  ],
  types: ['aop.xml > beans.d.ts', 'config/aop.yaml --out src/beans.d.ts'],
};

function examplesOf(names: readonly string[], most: number): string {
  return `\nExamples:\n${names.flatMap((name) => EXAMPLES[name]!.slice(0, most).map((rest) => `  beanweave ${name} ${rest}`)).join('\n')}`;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

// Commander would quote the argument in its complaint, and it may be a password.
function collectProperty(pair: string, earlier: [string, string][] = []): [string, string][] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw invalidArgument('--set takes key=value.');
  return [...earlier, [pair.slice(0, equals), pair.slice(equals + 1)]];
}

function withCommonOptions(command: Command): Command {
  return command
    .option('--profile <name>', 'turn a profile on (repeatable)', collect)
    .option('--set <key=value>', 'give a placeholder its value, which is never printed (repeatable)', collectProperty)
    .option(
      '--class-path <folder>',
      "look for dotted class names here (repeatable; default: the first file's folder)",
      collect,
    )
    .option('--classes <module>', "a module whose 'classes' or default export maps names to classes")
    .option('--scope <name>', "a scope that the program passes in the 'scopes' option (repeatable)", collect);
}

async function generate(files: readonly string[], options: GenerateOptions): Promise<number> {
  const command = await import('./generate/command.js');
  return command.generate(files, options);
}

function makeProgram(finish: (status: number) => void): Command {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const program = new Command('beanweave')
    .description(
      'Checks and explains a configuration. It imports the classes that the files name, and constructs none.',
    )
    .version(version)
    .exitOverride()
    .showHelpAfterError("Run 'beanweave --help' for the commands and their options.")
    // An unknown option is quoted whole, and what follows its = may be a password.
    .configureOutput({
      writeOut: print,
      outputError: (text, write) => write(text.replace(/(unknown option '[^='\n]*)=.*'/, "$1'")),
    })
    .addHelpText(
      'after',
      `${examplesOf(Object.keys(EXAMPLES), 1)}\n\nExit status: 0 for success, 1 for problems in the configuration, 2 for wrong usage.`,
    );
  const add = <Args extends unknown[]>(
    name: string,
    description: string,
    action: (...args: Args) => Promise<number> | number,
  ): Command =>
    withCommonOptions(program.command(name).description(description))
      .addHelpText('after', examplesOf([name], Infinity))
      .action(async (...args) => finish(await action(...(args as Args))));

  add('validate', 'report all that can be known to be wrong before the start', validate)
    .argument('<files...>', 'the files of one context, as loadContext takes them')
    .option('--each', 'take each file as a context of its own')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'print the problems and warnings as a JSON array');
  add('explain', "show each method's advice from the outside in, and why", explain)
    .argument('<file>')
    .argument('[bean[.method]]', 'for one method, the advice that does not apply is listed too');
  add('graph', 'draw the beans, their references and their advice', graph)
    .argument('<file>')
    .addOption(new Option('--format <format>', 'the notation').choices(Object.keys(NOTATIONS)).default('mermaid'));
  add('convert', 'print an XML file as YAML, with its imports and placeholders as they are', convert).argument(
    '<file>',
  );
  add('types', "print a TypeScript declaration that gives getBean each bean's type", types)
    .argument('<file>')
    .option('--out <file>', 'write it to this file, with its imports relative to it');
  add('generate', 'write a TypeScript module with the classes, their types and the configuration', generate)
    .argument('<files...>', 'the files of one context, as loadContext takes them')
    .requiredOption('--out <file>', 'the module, such as src/beans.ts')
    .option('--check', 'write nothing, and fail if the module is stale')
    .option('--strict', 'fail on warnings too')
    .option('--watch', 'keep running, and make the module again whenever a file changes');
  return program;
}

/** Resolves to the exit status. */
export async function runProgram(argv: readonly string[]): Promise<number> {
  let status = 0;
  try {
    await makeProgram((result) => (status = result)).parseAsync(argv);
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof BeanweaveError)) throw error;
    printRefusal(error);
    return isUsageError(error) ? 2 : 1;
  }
}
