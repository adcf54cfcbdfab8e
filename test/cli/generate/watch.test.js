// One watcher serves all the cases, since a round costs far less than a run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { childEnv, command, needFullBuild, writeFiles } from '../../support/project.js';
import { generate, headingsIn, moduleIn, typeScriptProject } from './support.js';

t.setTimeout(300_000);
needFullBuild();

const component = (name) => `
  import { Component } from 'beanweave/decorators';
  @Component() export class ${name} {}`;

const folder = typeScriptProject({
  'src/api.ts': 'export interface Greeting { greet(): string; wave(): void }',
  'src/shop.ts': `
    import type { Greeting } from './api.js';
    export class Shop implements Greeting {
      constructor(readonly options: { size: number }) {}
      greet(): string { return 'hello'; }
      wave(): void {}
    }`,
  'src/parts/search.ts': component('Search'),
  'aop.yaml': `propertyPlaceholder: { location: app.settings }
componentScan: { basePackage: src.parts }
beans:
  shop: { class: ./src/shop.js#Shop, args: [{ size: '\${size}' }] }
  retry: { class: SimpleTraceInterceptor }
aop: { advisors: [{ adviceRef: retry, pointcut: execution(* src.Greeting.wave()) }] }`,
});

const args = [command, 'generate', 'aop.yaml', '--out', 'src/beans.ts', '--watch', '--strict'];
const watcher = spawn(process.execPath, args, { cwd: folder, env: childEnv() });
t.teardown(() => watcher.kill('SIGKILL'));
const printed = { stdout: '', stderr: '' };
for (const stream of ['stdout', 'stderr']) {
  watcher[stream].on('data', (text) => {
    printed[stream] += text;
    watcher.emit('printed');
  });
}

/** Waits until a round has ended with `ending`, and has printed `finding` if that is given. */
async function round(change, ending, finding = /(?:)/) {
  Object.assign(printed, { stdout: '', stderr: '' });
  change();
  while (!printed.stdout.includes(`src/beans.ts: ${ending}`) || !finding.test(printed.stderr))
    await once(watcher, 'printed');
  return printed;
}

/** As many editors save, and so that no round sees half of it. */
function save(name, text) {
  writeFiles(folder, { [`${name}~`]: text });
  renameSync(join(folder, `${name}~`), join(folder, name));
}

const edit = (name, from, to) => () => save(name, readFileSync(join(folder, name), 'utf8').replace(from, to));
const writtenAt = () => statSync(join(folder, 'src/beans.ts')).mtimeMs;

t.test('it goes on after a first round that fails, until the missing file comes', async (t) => {
  await round(() => {}, 'left as it was', /app\.settings/);
  t.notOk(existsSync(join(folder, 'src/beans.ts')));
  await round(() => save('app.settings', 'size=1'), 'written');
  t.match(moduleIn(folder), "size: '1'");
});

t.test('it follows sources, configurations and properties', async (t) => {
  await round(edit('src/shop.ts', 'size: number', 'size: bigint'), 'written');
  await round(edit('aop.yaml', 'beans:', 'aliases: { store: shop }\nbeans:'), 'written');
  await round(edit('app.settings', '1', '2'), 'written');
  t.match(moduleIn(folder), /store: Shop;[^]*size: 'bigint'[^]*size: '2'/);
});

t.test('components come and go', async (t) => {
  await round(() => save('src/parts/new/basket.ts', component('Basket')), 'written');
  await round(() => rmSync(join(folder, 'src/parts/search.ts')), 'written');
  t.match(moduleIn(folder), 'basket: Basket;');
  t.notMatch(moduleIn(folder), 'Search');
});

t.test('a round that changes nothing or fails writes nothing', async (t) => {
  const before = writtenAt();
  const mistakes = [
    ['aop.yaml', 'beans:', 'beans: [{', /aop\.yaml/],
    ['aop.yaml', '{ size:', '{ colour: red, size:', /BW_UNKNOWN_PROPERTY/],
    ['src/shop.ts', "'hello'; }", "'hello; }", /BW_CLASS_LOAD_FAILED +src.shop\.ts:5/],
    // No round may remember the method from an earlier one.
    ['src/api.ts', 'wave(): void', 'wave: unknown', /BW_NOTHING_MATCHED/],
  ];
  for (const [name, from, to, finding] of mistakes) {
    await round(edit(name, from, to), 'left as it was', finding);
    await round(edit(name, to, from), 'up to date');
  }
  t.equal(writtenAt(), before);
});

t.test('a type that cannot be resolved is reported, until its file comes', async (t) => {
  save('src/options.ts', "import type { Size } from './size.js';\nexport interface Options { size: Size }");
  const importing = edit('src/shop.ts', '{ size: bigint }', "import('./options.js').Options");
  const { stderr } = await round(importing, 'left as it was', /BW_UNRESOLVED_TYPE[^]*exports it/);
  t.strictSame(headingsIn(stderr), ['BW_UNRESOLVED_TYPE src/options.ts:2']);
  t.match(stderr, /The type 'Size' cannot be resolved.*\n.*Check that '.\/size.js' exists/);
  await round(() => save('src/size.ts', 'export type Size = number;'), 'written');
  t.match(moduleIn(folder), "size: 'number'");
});

t.test('a module that is deleted comes back, as a single run writes it', async (t) => {
  await round(() => rmSync(join(folder, 'src/beans.ts')), 'written');
  watcher.kill('SIGTERM');
  await once(watcher, 'exit');
  t.match(await generate(folder, ['aop.yaml', '--check']), { status: 0, stdout: /up to date/ });
  t.match(await generate(folder, ['aop.yaml', '--check', '--watch']), { status: 2, stderr: /cannot go with --watch/ });
});
