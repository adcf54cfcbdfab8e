import { cpSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { manifest, mustRun, pack } from './support/pack.js';
import { emptyFolder, node, root, run, tsc, writeFiles } from './support/project.js';

const mainJob = `loadContext('basic/aop.xml').then((ctx) => ctx.getBean('userProxy').save({ name: 'Ann' }));`;
const typedJob = `
  import { loadContext, type Invocation } from 'beanweave';
  import { Around, Aspect } from 'beanweave/decorators';
  @Aspect() export class Timing { @Around('bean(*)') time(call: Invocation): unknown { return call.proceed(); } }
  export const size: Promise<number> = loadContext('aop.xml').then((ctx) => ctx.getBean<string[]>('list').length);
  // @ts-expect-error
  void loadContext('aop.xml', { profile: 'prod' });`;

async function install(specifier) {
  const folder = emptyFolder({
    'package.json': '{ "private": true }',
    'basic/package.json': '{ "type": "module" }',
    'by-import.mjs': `import { loadContext } from 'beanweave'; ${mainJob}`,
    'by-require.cjs': `const { loadContext } = require('beanweave'); ${mainJob}`,
    'typed.mts': typedJob,
    'typed.cts': typedJob,
  });
  cpSync(join(root, 'samples/basic'), join(folder, 'basic'), { recursive: true });
  await mustRun(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  return folder;
}

async function checkMainJob(t, folder) {
  const stdout = 'Entering UserService.save\naudit: save with [{"name":"Ann"}]\nExiting UserService.save: returned\n';
  for (const file of ['by-import.mjs', 'by-require.cjs'])
    t.strictSame(await node(folder, file), { status: 0, stdout, stderr: '' }, file);
  const types = ['--noEmit', '--strict', '--module', 'node16', '--lib', 'es2022,webworker', '--skipDefaultLibCheck'];
  t.match(await tsc(folder, ...types, 'typed.mts', 'typed.cts'), { status: 0, stdout: /^$/ }, 'with types');
  t.match(
    await mustRun(folder, join(folder, 'node_modules/.bin/beanweave'), 'validate', 'basic/aop.xml'),
    /valid, 6 beans/,
  );
}

t.jobs = 2;

t.test('from a git URL', async (t) => {
  const repository = emptyFolder();
  cpSync(root, repository, {
    recursive: true,
    filter: (path) => !['.git', '.tap', 'node_modules', 'dist'].includes(basename(path)),
  });
  // npm installs the development dependencies to build it, and only these are needed for that.
  const devDependencies = Object.fromEntries(
    ['@types/node', 'ajv', 'eslint-scope', 'rolldown', 'typescript'].map((name) => [
      name,
      manifest.devDependencies[name],
    ]),
  );
  writeFiles(repository, { 'package.json': JSON.stringify({ ...manifest, devDependencies }) });
  await mustRun(repository, 'git', 'init', '--quiet');
  await mustRun(repository, 'git', 'add', '.');
  await mustRun(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '-m',
    'Test',
  );
  await checkMainJob(t, await install(`git+${pathToFileURL(repository)}`));
});

t.test('from npm pack', async (t) => {
  const tarball = await pack();
  const copy = dirname(tarball);
  await checkMainJob(t, await install(tarball));
  t.match(await mustRun(copy, 'publint', '--strict', tarball), /All good/);
  t.match(await run('attw', [tarball], { cwd: copy }), { status: 0 }, 'Are The Types Wrong');
});
