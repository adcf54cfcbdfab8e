import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadContext } from 'beanweave';
import t from 'tap';
import { command, node, project, writeFiles } from '../../support/project.js';

const HEAD = "import { annotate } from 'beanweave';\nimport * as d from 'beanweave/decorators';\n";
const importing = (name, ...more) => `${HEAD}export class ${name} {}
  [d.Configuration(), d.Import({ propertyPlaceholder: { location: new URL('${name}.properties', import.meta.url) } }), ${more}].forEach((each) => annotate(${name}, each));`;

async function load(value, files) {
  const folder = project({
    'early.yaml': `beans: { early: { list: ['${value}'] } }`,
    'aop.yaml': 'imports: [early.yaml]\ncomponentScan: { basePackage: ./app }',
    ...files,
  });
  return Object.assign(await loadContext(join(folder, 'aop.yaml'), { strict: true }), { folder });
}

t.jobs = 2;
t.test('the properties that a scanned class imports count for what was declared before it', async (t) => {
  const files = { 'app/db.js': importing('Db'), 'app/Db.properties': 'bw.url=real\nbw.all=${bw.url}!' };
  const expected = {
    '${bw.url:default}': 'real',
    '${bw.url}': 'real',
    '${bw.x:${bw.all:}}': 'real!',
    '${bw.x:d}': 'd',
  };
  for (const [value, text] of Object.entries(expected))
    t.strictSame((await load(value, files)).getBean('early'), [text]);
  const ctx = await load('${bw.url:default}', files);
  t.strictSame(await ctx.reload(), { changed: [] });
  writeFiles(ctx.folder, { 'app/Db.properties': 'bw.url=other' });
  await t.rejects(ctx.reload(), { code: 'BW_RESTART_NEEDED' });
});

t.test('they also count for the conditions of the classes that were scanned before it', async (t) => {
  const ctx = await load('${bw.size:0}', {
    'app/cache.js': importing('Cache', "d.ConditionalOnProperty('bw.cache')"),
    'app/Cache.properties': 'bw.size=9',
    'app/db.js': importing('Db'),
    'app/Db.properties': 'bw.cache=true',
  });
  t.strictSame([ctx.containsBean('cache'), ctx.getBean('early')], [true, ['9']]);
});

t.test('they come too late for an import, which is warned of', async (t) => {
  const loading = load('', {
    'aop.yaml': "imports: ['${bw.file:early}.yaml']\ncomponentScan: { basePackage: ./app }",
    'app/db.js': importing('Db'),
    'app/Db.properties': 'bw.file=other',
  });
  await t.rejects(loading, { problems: [{ code: 'BW_PLACEHOLDER_DOUBT', line: 1 }] });
});

t.test('properties that turn off the class which imports them are refused', async (t) => {
  const loading = load('', {
    'app/db.js': importing('Db', "d.ConditionalOnProperty({ name: 'bw.db', matchIfMissing: true })"),
    'app/Db.properties': 'bw.db=false',
  });
  const { problems } = await loading.catch((error) => error);
  t.match(problems[0], { code: 'BW_PLACEHOLDER_CYCLE', path: /^Db/ });
});

const RUN = "(await import('node:fs')).writeFileSync('started', '');";
const LOAD = "import { loadContext } from 'beanweave';\n";
const component = (name, body = '') => `${HEAD}export class ${name} {${body}}\nannotate(${name}, d.Component());\n`;

t.test('a command scans components, and leaves the file that starts the program alone', async (t) => {
  const folder = project({
    'package.json': JSON.stringify({
      type: 'module',
      main: 'app/served.js',
      bin: { tool: './app/tool.js' },
      scripts: { start: 'node --enable-source-maps app/started.js' },
    }),
    'aop.yaml': 'componentScan: { basePackage: ./app }',
    'app/users.js': `// See loadContext(file).\n${component('Users')}`,
    'app/tenants.js': LOAD + component('Tenants', "\n  open() {\n    return loadContext('child.yaml');\n  }\n"),
    'app/plain.js': 'export class Plain {}',
    'app/marks.js': `${HEAD}import { Plain } from './plain.js';\nannotate(Plain, d.Component());`,
    'app/main.js': `${LOAD}${RUN}\nexport async function main() {\n  await loadContext('aop.yaml');\n}\nmain();`,
    'app/with-class.js': `${LOAD}${RUN}\nexport class App {}\nconst ctx = await loadContext('aop.yaml');`,
    'app/indirect.js': `${RUN}\nexport {};`,
    'app/served.js': `${RUN}\nexport const server = {};`,
    'app/started.js': `${RUN}\nexport class Server {}`,
    'app/tool.js': `${RUN}\nexport const tool = {};`,
  });
  t.match(await node(folder, command, 'validate', 'aop.yaml', '--strict'), { status: 0, stdout: /valid, 3 beans/ });
  t.notOk(existsSync(join(folder, 'started')));
});
