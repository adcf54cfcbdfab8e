// Which file a class comes from, and what it is called, however the program is started.
import { join } from 'node:path';
import t from 'tap';
import { node, project, run } from '../../support/project.js';

t.jobs = 2;

/** The sources here are JavaScript in all but name, so that this is enough of a TypeScript loader. */
const LOADER = {
  'loader.js': "import { register } from 'node:module'; register('./hooks.js', import.meta.url);",
  'hooks.js':
    "export const load = (url, context, next) => next(url, url.endsWith('.ts') ? { format: 'module' } : context);",
};

const cart = (from) => `import { Service } from 'beanweave/decorators';
  export class Cart { total() { return '${from}'; } }
  Service()(Cart);`;

const MAIN = `import { loadContext } from 'beanweave';
  const ctx = await loadContext('app.yaml');
  console.log(ctx.getBean('cart').total());`;

const sources = { 'src/shop/Cart.ts': cart('source'), 'src/main.ts': MAIN };
const output = (folder) => ({ [`${folder}/shop/Cart.js`]: cart('compiled'), [`${folder}/main.js`]: MAIN });

function shop(files, beans, pointcut = 'within(shop.*)') {
  return project({
    ...LOADER,
    ...files,
    'guard.js': 'export class Guard { invoke(call) { return `guarded ${call.proceed()}`; } }',
    'app.yaml': JSON.stringify({
      ...beans,
      beans: { ...beans.beans, guard: { class: './guard.js#Guard' } },
      aop: { advisors: [{ adviceRef: 'guard', pointcut }] },
    }),
  });
}

const named = (name) => ({ beans: { cart: { class: name } } });
const scanned = (basePackage) => ({ componentScan: [{ basePackage }] });
const prints = (stdout) => ({ status: 0, stdout: `${stdout}\n`, stderr: '' });
const fromSources = (folder) => node(folder, '--import', './loader.js', 'src/main.ts');

for (const beans of [
  named('./src/shop/Cart.js#Cart'),
  named('./src/shop/Cart.ts'),
  named('./dist/shop/Cart.js'),
  named('src.shop.Cart'),
  named('shop.Cart'),
  ...['src', 'shop', 'dist.shop', './src/shop'].map(scanned),
]) {
  t.test(`${JSON.stringify(beans)} is advised from sources and compiled`, async (t) => {
    const built = shop({ ...sources, ...output('dist') }, beans);
    t.strictSame(await fromSources(built), prints('guarded source'));
    t.strictSame(await node(built, 'dist/main.js'), prints('guarded compiled'));
  });
}

t.test('either side is enough', async (t) => {
  t.strictSame(await fromSources(shop(sources, named('./dist/shop/Cart.js'))), prints('guarded source'));
  for (const folder of ['build', 'dist/src']) {
    const deployed = shop(output(folder), named('./src/shop/Cart.js'));
    t.strictSame(await node(deployed, `${folder}/main.js`), prints('guarded compiled'), folder);
  }
});

t.test('for a scan too, and its filters see the same names', async (t) => {
  t.strictSame(await fromSources(shop(sources, scanned('dist.shop'))), prints('guarded source'));
  for (const expression of ['src[.]shop[.]Cart', 'shop[.].*']) {
    const scan = { basePackage: 'src.shop', useDefaultFilters: false, include: [{ type: 'regex', expression }] };
    const deployed = shop(output('lib'), { componentScan: [scan] });
    t.strictSame(await node(deployed, 'lib/main.js'), prints('guarded compiled'), expression);
  }
});

t.test('of two outputs, the running one is taken', async (t) => {
  const folder = shop(
    { ...sources, ...output('out'), 'dist/shop/Cart.js': cart('stale') },
    named('./src/shop/Cart.js'),
  );
  t.strictSame(await node(folder, 'out/main.js'), prints('guarded compiled'));
});

t.test('a pointcut that says dist still matches once the config says src', async (t) => {
  const folder = shop(sources, named('./src/shop/Cart.js'), 'within(dist.shop.Cart) and within(src..*)');
  t.strictSame(await fromSources(folder), prints('guarded source'));
});

t.test('a class whose own name it is comes before one that is only also called so', async (t) => {
  const files = { ...output('dist'), 'shop/Cart.js': cart('own') };
  const beans = { beans: { other: { class: './dist/shop/Cart.js' }, cart: { class: './shop/Cart.js' } } };
  t.strictSame(await node(shop(files, beans, 'target(shop.Cart)'), 'dist/main.js'), prints('guarded own'));
});

t.test('a missing output says which source to build', async (t) => {
  const { stderr } = await node(shop({ ...sources, 'main.js': MAIN }, named('./dist/shop/Cart.js')), 'main.js');
  t.match(stderr, `Build it from '${join('src/shop/Cart.ts')}'`);
});

t.test("a package's imports may name a file that has only its source", async (t) => {
  const manifest = JSON.stringify({ type: 'module', imports: { '#shop/*': './src/shop/*' } });
  const folder = shop({ ...sources, 'package.json': manifest }, named('#shop/Cart.js#Cart'), 'bean(cart)');
  t.strictSame(await fromSources(folder), prints('guarded source'));
});

for (const [condition, flags, NODE_OPTIONS, expected] of [
  ['module-sync', [], '', 'chosen'],
  ['node-addons', [], '', 'chosen'],
  ['node-addons', ['--no-addons'], '', 'default'],
  ['development', [], '', 'default'],
  ['development', ['--conditions=development'], '', 'chosen'],
  ['development', ['-C', 'other', '-C', 'development'], '', 'chosen'],
  ['my "own"', [], '--no-deprecation  --conditions "my \\"own\\""', 'chosen'],
]) {
  t.test(`the condition ${condition} under [${flags} ${NODE_OPTIONS}] counts as it does for import`, async (t) => {
    const folder = project({
      'node_modules/p/package.json': JSON.stringify({ exports: { [condition]: './a.mjs', default: './b.mjs' } }),
      'node_modules/p/a.mjs': "export class C { from = 'chosen' }",
      'node_modules/p/b.mjs': "export class C { from = 'default' }",
      'app.yaml': 'beans: { c: { class: p#C } }',
      'main.js': `import { loadContext } from 'beanweave'; import { C } from 'p';
        console.log((await loadContext('app.yaml')).getBean(C).from);`,
    });
    const ran = await run(process.execPath, [...flags, 'main.js'], { cwd: folder, env: { NODE_OPTIONS } });
    t.strictSame(ran, prints(expected));
  });
}
