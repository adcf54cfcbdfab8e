import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { node, project, tsc } from '../../support/project.js';
import { bundleOf, generate, mainOf, moduleIn, resultOf } from './support.js';

t.setTimeout(300_000);

const OPTIONS = { target: 'es2022', module: 'nodenext', lib: ['es2022'], types: [], skipLibCheck: true, strict: true };
const TSCONFIG = JSON.stringify({
  compilerOptions: { ...OPTIONS, rootDir: 'src', outDir: 'dist', declaration: true },
  include: ['src'],
});

const CORE = {
  'package.json': JSON.stringify({
    name: '@acme/core',
    type: 'module',
    exports: { '.': './dist/index.js', './aop.yaml': './aop.yaml' },
  }),
  'tsconfig.json': TSCONFIG,
  'src/index.ts': "export * from './time/api.js'; export * from './time/clock.js';",
  'src/time/api.ts': 'export interface Clock { now(): number }',
  'src/time/clock.ts': `
    import type { Clock } from './api.js';
    export class FixedClock implements Clock { constructor(private at: number) {} now() { return this.at; } }`,
  'src/parts/counter.ts': `
    import { Aspect, Before, Component } from 'beanweave/decorators';
    @Component() @Aspect()
    export class Counter { count = 0; @Before('execution(* time.Clock+.*(..))') add() { this.count++; } }`,
  'aop.yaml': `
beans:
  clock: { class: ./src/time/clock.js#FixedClock, args: ['5'] }
componentScan: [{ basePackage: parts }]
aspectjAutoproxy: true`,
};

const APP = {
  'package.json': '{ "name": "app", "type": "module" }',
  'tsconfig.json': TSCONFIG,
  'src/shop.ts': `
    import type { Clock, FixedClock } from '@acme/core';
    export class Late implements Clock { now() { return 9; } }
    export class Shop { constructor(readonly all: Clock[], readonly fixed: FixedClock) {} }`,
  'src/main.ts': mainOf(`
    const { all, fixed } = ctx.getBean('shop');
    return [all.map((each) => each.now()), fixed.now(), ctx.getBean('counter').count];`),
  'aop.yaml': `
imports: ['@acme/core/aop.yaml']
beans:
  late: { class: ./src/shop.js#Late }
  shop: { class: ./src/shop.js#Shop, autowire: constructor }
  spare: { class: '@acme/core#FixedClock', args: ['1'], autowireCandidate: false }`,
};

const under = (folder, files) => Object.entries(files).map(([name, text]) => [join(folder, name), text]);

for (const [layout, place] of [
  ['beside the program', 'packages/app'],
  ["inside the program's folder", '.'],
]) {
  t.test(`a package of the workspace, ${layout}`, async (t) => {
    const folder = project(Object.fromEntries([...under('packages/core', CORE), ...under(place, APP)]));
    const [app, core] = [join(folder, place), join(folder, 'packages/core')];
    mkdirSync(join(folder, 'node_modules/@acme'), { recursive: true });
    symlinkSync(core, join(folder, 'node_modules/@acme/core'), 'junction');

    t.match(await generate(app), { status: 0, stderr: /^$/ }, 'it need not have been built');
    const unbuilt = moduleIn(app);
    t.match(await tsc(core), { status: 0 });
    t.match(await generate(app), { status: 0, stderr: /^$/ });
    t.equal(moduleIn(app), unbuilt, 'its build changes nothing');

    const expected = [[5, 9], 5, 3];
    t.match(await tsc(app), { status: 0, stdout: /^$/ });
    t.strictSame(resultOf(await node(app, 'dist/main.js')), expected, 'its interface keeps the name that it has alone');
    t.strictSame(resultOf(await (await bundleOf(app))()), expected);
  });
}
