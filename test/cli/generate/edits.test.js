// What becomes of a module after it is written: a deployment adds a file, the sources change, `validate` looks for it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import t from 'tap';
import { command, node, tsc, writeFiles } from '../../support/project.js';
import { generate, headingsIn, moduleIn, resultOf, typeScriptProject } from './support.js';

t.setTimeout(300_000);

const SHOP = `
  import type { Store } from 'store';
  interface Clock { now(): number }
  class Unexported { private readonly mine = 1; get(): number { return this.mine; } }
  export class Primary implements Clock { readonly name = 'primary'; now(): number { return 1; } }
  export class Replica { readonly name = 'replica'; }
  export class Orders { constructor(readonly first: Primary, readonly second: Replica, readonly store?: Store) {} }
  export class Rush extends Orders {}
  export class Login { constructor(readonly host: string, readonly user: string, readonly odd?: Unexported) {} }
  export class Timer { constructor(readonly clock: Clock, readonly options: { size: number } = { size: 1 }) {} }
  export class Steady<T> { constructor(readonly size = 1, readonly all: T[] = []) {} }
  export function open(port: number): Replica { void port; return new Replica(); }
  export class Shout {
    async invoke(call: { proceed(): unknown }): Promise<string> { return String(await call.proceed()).toUpperCase(); }
  }`;

const YAML = `beans:
  store: { class: store#Store, args: [{ size: '3' }] }
  primary: { class: ./src/shop.js#Primary }
  replica: { class: ./src/shop.js#Replica }
  orders: { class: ./src/shop.js#Orders, autowire: constructor }
  rush: { class: ./src/shop.js#Rush, autowire: constructor }
  login: { class: ./src/shop.js#Login, args: { user: ann, host: here } }
  timer: { class: ./src/shop.js#Timer, autowire: constructor }
  steady: { class: ./src/shop.js#Steady }
  opened: { class: ./src/shop.js, factoryMethod: open, args: ['80'], autowireCandidate: false }
  shout: { class: ./src/shop.js#Shout }
aop:
  advisors: [{ adviceRef: shout, pointcut: 'bean(store) and execution(* get*(String))' }]`;

const advising = (pointcut) => `aop: { advisors: [{ adviceRef: shout, pointcut: '${pointcut}' }] }`;

const ofVersion1 = (name) => readFileSync(new URL(`version-1/${name}.txt`, import.meta.url), 'utf8');

const folder = typeScriptProject({
  // As release 0.1.0 wrote it. The compiler is run on it below, with the other sources.
  'src/released.ts': ofVersion1('released.ts'),
  'src/till.ts': ofVersion1('till.ts'),
  'till.js': `
    import { loadContext } from 'beanweave';
    import { config } from './dist/released.js';
    const load = (base) => loadContext(config, { properties: { base }, strict: true });
    const [{ line, column }] = await load('none').catch(({ problems }) => problems);
    console.log(JSON.stringify([await (await load('4')).getBean('till').pricing.price('tea'), line, column]));`,
  'node_modules/store/package.json': '{ "name": "store", "type": "module", "main": "index.js" }',
  'node_modules/store/index.js': `export class Store {
    constructor(options) { this.options = options; }
    getName(key) { return Promise.resolve('name'); }
    getRank(place) { return Promise.resolve('rank'); }
    put(entry) { return Promise.resolve('put'); }
    duplicate() { return new Map(); }
  }`,
  'node_modules/store/index.d.ts': `export declare class Store {
    constructor(options: { size: number; isQuiet?: boolean });
    getName(key: string): Promise<string>;
    getRank(place: number): Promise<string>;
    put(entry: string): Promise<string>;
    duplicate(): Map<string, string>;
  }`,
  'src/shop.ts': SHOP,
  'aop.yaml': YAML,
  'by-name.yaml': advising('bean(store) and execution(* put(..))'),
  'by-type.yaml': `${advising('execution(* put(Number))')}\nbeans: { copy: { factoryBean: store, factoryMethod: duplicate, autowireCandidate: false } }`,
  'main.js': `
    import { loadContext } from 'beanweave';
    import { config } from './dist/beans.js';
    const warnings = [];
    const answer = await loadContext([config, ...process.argv.slice(2)], { onWarning: ({ code }) => warnings.push(code) }).then(
      (ctx) => Promise.all(['getName', 'getRank', 'put'].map((name) => ctx.getBean('store')[name]('x'))),
      ({ problems }) => problems.map(({ code, bean, line }) => [code, bean, line].join(' ')),
    );
    console.log(JSON.stringify({ answer, warnings }));`,
});

/** With no check of the types. */
const build = () => buildSync({ absWorkingDir: folder, entryPoints: ['src/*.ts'], outdir: 'dist', logLevel: 'silent' });
const start = async (...added) => resultOf(await node(folder, 'main.js', ...added));
const validate = (...flags) => node(folder, command, 'validate', 'aop.yaml', ...flags);

t.test('without a module, validate names generate once', async (t) => {
  build();
  const { status, stdout, stderr } = await validate('--strict');
  t.equal(status, 1, 'it lacks the types');
  t.strictSame(`${stdout}${stderr}`.match(/^\S.*generate.*/gm), [
    "The TypeScript types were not used: 'beanweave generate' checks with them.",
  ]);
});

t.test("the module has the types of only those of a package's methods that a pointcut asks for", async (t) => {
  t.strictSame(await generate(folder, ['aop.yaml', '--strict']), {
    status: 0,
    stdout: 'src/beans.ts: written\n',
    stderr: '',
  });
  t.match(moduleIn(folder), /isQuiet: 'boolean'[^]*name: 'key'[^]*name: 'place'/);
  t.notMatch(moduleIn(folder), /'entry'/);
  build();
  t.strictSame(await start(), { answer: ['NAME', 'rank', 'put'], warnings: [] });
  t.strictSame(
    await start('by-name.yaml'),
    { answer: ['NAME', 'rank', 'PUT'], warnings: [] },
    'an added file can give async advice to another',
  );
  t.strictSame(
    (await start('by-type.yaml')).warnings,
    ['BW_TYPES_LEFT_OUT', 'BW_TYPES_LEFT_OUT'],
    'and is told if a pointcut or a factory needs more',
  );
});

t.test('a module of format version 1 loads, with its types and its places', async (t) => {
  t.strictSame(resultOf(await node(folder, 'till.js')), [14, 2, 57]);
});

t.test('validate takes the types from the module, and the configuration from the file', async (t) => {
  t.strictSame(await validate('--strict'), { status: 0, stdout: 'aop.yaml: valid, 10 beans\n', stderr: '' });
  writeFiles(folder, { 'aop.yaml': YAML.replace('get*(String)', 'get*(Boolean)') });
  t.strictSame(headingsIn((await validate()).stderr), ['BW_NOTHING_MATCHED aop.yaml:13']);
});

t.test('after edits to parameters, the compiler and the load say to generate again', async (t) => {
  const edits = [
    ['first: Primary, readonly second: Replica', 'first: Replica, readonly second: Primary'],
    ['host: string, readonly user: string', 'user: string, readonly host: string'],
    ['clock: Clock', 'clock: Replica'],
    ['port: number', 'port: number, host?: string'],
    // These change no parameter.
    ['void port', 'void [port, host]'],
    ["readonly name = 'replica';", "readonly name = 'replica'; read(): void {}"],
    ['all: T[] = []) {}', 'all: T[] = []) { void new Unexported(); }'],
  ];
  const edited = edits.reduce(
    (text, [from, to]) => text.replace(from, to),
    readFileSync(join(folder, 'src/shop.ts'), 'utf8'),
  );
  writeFiles(folder, { 'src/shop.ts': edited });
  const errors = (await tsc(folder, '--noEmit')).stdout.trim().split('\n');
  t.strictSame(
    errors.map((line) => /Property '(\w+)' .* run 'beanweave generate' again/.exec(line)?.[1] ?? line),
    ['Orders', 'Rush', 'Timer', 'open'],
    'the compiler sees the types',
  );
  build();
  t.strictSame(
    (await start()).answer,
    ['BW_STALE_MODULE login 7', 'BW_STALE_MODULE opened 10'],
    'and the load the names',
  );
});
