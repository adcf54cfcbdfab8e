import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { project } from '../../support/project.js';
import { bundleOf, generate, mainOf, moduleIn, resultOf } from './support.js';

t.setTimeout(300_000);

const tsconfig = (options, references = []) =>
  JSON.stringify({
    compilerOptions: {
      ...{ target: 'es2022', module: 'esnext', moduleResolution: 'bundler', lib: ['es2022'], types: [] },
      ...{ strict: true, skipLibCheck: true, composite: true, rootDir: 'src', outDir: 'dist' },
      paths: { '~/*': ['./src/*'] },
      ...options,
    },
    include: ['src'],
    references: references.map((path) => ({ path })),
  });

// In each of the three projects, '~/settings' is another file. No package.json has a "type".
const folder = project({
  'units/package.json': '{ "name": "@acme/units", "types": "types/index.d.ts" }',
  'units/tsconfig.json': tsconfig({ outDir: 'types', emitDeclarationOnly: true }),
  'units/src/index.ts': "export type { Limits } from '~/settings';",
  'units/src/settings.ts': 'export interface Limits { most: number }',
  'core/package.json': '{ "name": "@acme/core", "main": "src/mailer.ts" }',
  'core/tsconfig.json': tsconfig({}, ['../units']),
  'core/src/settings.ts': `
    import type { Limits } from '@acme/units';
    export interface Settings { isSecure: boolean; limits: Limits }`,
  'core/src/mailer.ts': `
    import type { Settings } from '~/settings';
    export class Mailer { constructor(readonly settings: Settings) {} }`,
  'app/package.json': '{ "name": "app" }',
  'app/tsconfig.json': tsconfig({ allowImportingTsExtensions: true, emitDeclarationOnly: true }, ['../core']),
  'app/src/settings.ts': 'export interface Settings { hour: number }',
  'app/src/time/index.ts': "export * from './clock';",
  'app/src/time/clock.ts': `
    import type { Settings } from '~/settings';
    export class Clock { constructor(readonly settings: Settings) {} }`,
  'app/src/main.ts': mainOf("return [ctx.getBean('mailer').settings, ctx.getBean('clock').settings];"),
  'app/aop.yaml': `beans:
    mailer: { class: '@acme/core#Mailer', args: [{ isSecure: 'no', limits: { most: '3' } }] }
    clock: { class: '~/time#Clock', args: [{ hour: '12' }] }`,
});
mkdirSync(join(folder, 'node_modules/@acme'), { recursive: true });
for (const name of ['core', 'units'])
  symlinkSync(join(folder, name), join(folder, 'node_modules/@acme', name), 'junction');
const app = join(folder, 'app');

t.test('each referenced project has its own paths, and an alias names a class', async (t) => {
  t.match(await generate(app, ['aop.yaml', '--strict']), { status: 0, stderr: /^$/ }, 'before any build');
  t.match(moduleIn(app), "from './time/index.ts'", 'an ES module imports with an extension');
  t.strictSame(resultOf(await (await bundleOf(app))()), [{ isSecure: false, limits: { most: 3 } }, { hour: 12 }]);
});
