import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { command, emptyFolder, needFullBuild, project, run } from '../../support/project.js';

const STRICT = {
  target: 'es2022',
  module: 'nodenext',
  lib: ['es2022'],
  types: [],
  rootDir: 'src',
  outDir: 'dist',
  skipLibCheck: true,
  strict: true,
  declaration: true,
  exactOptionalPropertyTypes: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
};

const PARSERS = ['acorn', 'fast-xml-parser', 'yaml', 'tinyglobby'];

export function typeScriptProject(files, options) {
  return project({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...STRICT, ...options }, include: ['src'] }),
    ...files,
  });
}

export function generate(cwd, args = ['aop.yaml'], env) {
  needFullBuild();
  return run(process.execPath, [command, 'generate', ...args, '--out', 'src/beans.ts'], { cwd, env });
}

export const moduleIn = (folder) => readFileSync(join(folder, 'src/beans.ts'), 'utf8');

/** Starts a minified bundle, alone in a folder. It has no parser in it, and fails if it asks for one. */
export async function bundleOf(folder, format = 'cjs') {
  const cwd = emptyFolder();
  const outfile = join(cwd, format === 'cjs' ? 'main.cjs' : 'main.mjs');
  const settings = { bundle: true, minify: true, platform: 'node', target: 'node20', external: PARSERS };
  await build({ entryPoints: [join(folder, 'src/main.ts')], outfile, format, ...settings });
  return Object.assign((env) => run(process.execPath, [outfile], { cwd, env }), { folder: cwd });
}

/** A program that prints, as JSON, what `body` returns for the generated module's `config`. */
export function mainOf(body) {
  return `
    import * as beanweave from 'beanweave';
    import * as beans from './beans.js';
    declare const console: { log(text: string): void };
    async function main(): Promise<unknown> {
      const ctx = await beanweave.loadContext(beans.config);
      ${body}
    }
    main().then((result) => console.log(JSON.stringify(result)), (error) => console.log(JSON.stringify(error.message)));`;
}

export function resultOf({ stdout, stderr }) {
  if (stderr !== '') throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The code and the line of each problem that the command has printed. */
export function headingsIn(stderr) {
  return Array.from(stderr.matchAll(/^\d+\) (BW_\w+) +(\S+?:\d+)/gm), ([, code, line]) => `${code} ${line}`);
}
