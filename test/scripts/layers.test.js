import { join, posix } from 'node:path';
import t from 'tap';
import { emptyFolder, node, root } from '../support/project.js';

const FORMS = {
  value: (path, name) => `import { value as ${name} } from '${path}'; console.log(${name});`,
  type: (path, name) => `import type { Shape as ${name} } from '${path}'; export type Uses${name} = ${name};`,
  inlineType: (path, name) => `export type ${name} = import('${path}').Shape;`,
  reexport: (path, name) => `export { value as ${name} } from '${path}';`,
  lazy: (path, name) => `export const ${name} = () => import('${path}');`,
};

/** Checks a src that has just these imports, each as `[from, to, form]`. */
function check(imports) {
  const names = imports.flatMap(([from, to]) => [from, to]);
  const files = Object.fromEntries(
    names.map((name) => [`src/${name}.ts`, 'export const value = 1; export interface Shape {}\n']),
  );
  for (const [index, [from, to, form = 'value']] of imports.entries()) {
    const path = `./${posix.relative(posix.dirname(from), to)}.js`;
    files[`src/${from}.ts`] += `${FORMS[form](path, `name${index}`)}\n`;
  }
  return node(emptyFolder(files), join(root, 'scripts/layers/check.js'));
}

const ALLOWED = [
  ['cli/main', 'index'],
  ['features', 'features/cache/feature', 'lazy'],
  ['features/aop/feature', 'config/xml/beans'],
  ['features/cache/feature', 'features/cache/stores/memory'],
  ['features/cache/feature', 'seam/index'],
  ['features/cache/feature', 'aop/index'],
  ['features/cache/feature', 'aop/support/promises'],
  ['features/cache/feature', 'expressions/index'],
  ['features/cache/feature', 'errors'],
  ['seam/index', 'factorybean/container/lookup/factory'],
  ['factorybean/review/review', 'factorybean/container/lookup/factory'],
  ['config/xml/beans', 'config/xml/values'],
  ['config/xml/values', 'config/xml/beans', 'type'],
  ['config/xml/beans', 'config/xml/blocks'],
  ['config/xml/blocks', 'config/xml/beans', 'lazy'],
];

const REFUSED = {
  'An import goes up the layers': [
    ['factorybean/container/lookup/a', 'factorybean/review/a'],
    ['factorybean/definitions/a', 'config/loading/a', 'type'],
    ['config/loading/b', 'seam/index', 'inlineType'],
    ['config/loading/b', 'features/aop/a', 'lazy'],
    ['aop/engine/a', 'aop/proxy/a', 'reexport'],
    ['expressions/a', 'aop/types/a'],
    ['reload/a', 'context'],
    ['problems', 'context'],
  ],
  'An optional feature goes round the seam': [
    ['features/cache/a', 'config/loading/a', 'type'],
    ['features/cache/a', 'seam/inner'],
    ['features/cache/a', 'aop/proxy/a'],
    ['features/cache/a', 'problems'],
    ['features/cache/a', 'features/aop/a'],
    ['features/cache/a', 'features/tx/core/a'],
  ],
  'Only an entry point or the list of features may import an optional feature': [
    ['config/loading/a', 'features/tx/core/a', 'type'],
    ['features/aop/a', 'features/tx/core/a'],
    ['reload/a', 'features/tx/core/a'],
    ['cli/a', 'features/tx/core/a', 'lazy'],
    ['errors', 'features/tx/core/a'],
  ],
};

const shown = ([from, to]) => `src/${from}.ts -> src/${to}.ts`;

t.jobs = 2;

t.test('imports that keep to the layers pass', async (t) => {
  t.strictSame(await check(ALLOWED), { status: 0, stdout: '', stderr: '' });
});

t.test('imports against the layers are refused, each with its reason', async (t) => {
  const { status, stderr } = await check([...Object.values(REFUSED).flat(), ['unheard-of/a', 'suggest']]);
  t.equal(status, 1);
  for (const [reason, imports] of Object.entries(REFUSED)) {
    for (const each of imports) t.match(stderr, `${reason}:\n  ${shown(each)}\n`, shown(each));
  }
  t.match(stderr, 'A file has no layer in scripts/layers/layers.js:\n  src/unheard-of/a.ts\n');
});

t.test('circles are refused', async (t) => {
  const ofFolders = [
    ['config/xml/a', 'config/yaml/a', 'type'],
    ['config/yaml/b', 'config/xml/b', 'type'],
  ];
  const ofFiles = [
    ['reload/a', 'reload/b'],
    ['reload/b', 'reload/c', 'reexport'],
    ['reload/c', 'reload/a'],
  ];
  const { status, stderr } = await check([...ofFolders, ...ofFiles]);
  const refusals = stderr.trim().split('\n\n');
  t.equal(status, 1);
  t.strictSame(
    refusals.map((refusal) => refusal.split('\n  ').sort()),
    [
      ['A circle of folders:', ...ofFolders.map(shown)],
      ['A circle of files at run time:', ...ofFiles.map(shown)],
    ],
  );
});
