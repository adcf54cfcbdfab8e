import { symlinkSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadContext } from 'beanweave';
import t from 'tap';
import { parseLocation } from '../../../dist/config/source/locations.js';
import { load, refusal } from '../../factorybean/container/support.js';
import { node, project, writeFiles, xml } from '../../support/project.js';

const bean = (id) => `beans: { ${id}: { class: Map } }`;

async function imported(folder, location, from = 'c/a.yaml') {
  writeFiles(folder, { [from]: `imports: ['${location}']` });
  const ctx = await loadContext(join(folder, from), { onWarning: (warning) => t.fail(warning.message) });
  return [...ctx.getBeansOfType(Map).keys()];
}

t.test('a wildcard finds the same files however its folder is reached', async (t) => {
  const folder = join(project(), '.hidden (1) [x]', 'a b#c');
  writeFiles(folder, { 'c/beans.yaml': bean('own'), 'f/beans.yaml': bean('other'), 'f/g/beans.yaml': bean('deep') });
  const url = pathToFileURL(folder).href;
  for (const start of [
    '..',
    '../c/..',
    '../../a b#c',
    folder,
    url,
    url.replace('//', ''),
    url.replace('//', '//localhost'),
    `file:${folder}`,
  ]) {
    t.strictSame(await imported(folder, `${start}/*/beans.yaml`), ['own', 'other'], start);
    t.strictSame(await imported(folder, `${start}/**/bean?.yaml`), ['own', 'other', 'deep'], start);
    t.strictSame(await imported(folder, `${start}/f/beans.yaml`), ['other'], start);
  }
  t.strictSame(await imported(folder, '..\\f\\*.yaml'), ['other']);
  t.equal((await refusal('<import resource="file://server.invalid/a.xml"/>')).code, 'BW_UNSUPPORTED');
});

t.test('a wildcard matches dot files, but not what tools leave behind', async (t) => {
  const junk = Buffer.from([0, 5, 22, 7, 255]);
  const files = { '.env': 'A=1', 'b.env': 'B=2', '._b.env': junk, '.git/c.env': junk, '..data/b.env': junk };
  const ctx = await load('<util:properties id="p" location="**/*.env"/>', {}, { files });
  t.strictSame({ ...ctx.getBean('p') }, { A: '1', B: '2' });
});

t.test('locations are understood on Windows', async (t) => {
  const first = (location) => parseLocation(location, 'C:\\app\\conf', ['D:\\lib'], win32).searches[0];
  for (const [location, path, pattern] of [
    ['parts\\a.xml', 'C:\\app\\conf\\parts\\a.xml'],
    ['parts\\*.xml', 'C:\\app\\conf\\parts', '*.xml'],
    ['..\\*\\beans.xml', 'C:\\app', '*/beans.xml'],
    ['E:\\Program Files (x86)\\**\\*.xml', 'E:\\Program Files (x86)', '**/*.xml'],
    ['E:/a.xml', 'E:\\a.xml'],
    ['E:\\*.xml', 'E:\\', '*.xml'],
    ['\\\\server\\share\\*.xml', '\\\\server\\share\\', '*.xml'],
    ['file:///E:/a%20b/*.xml', 'E:\\a b', '*.xml'],
    ['file:/E:/a.xml', 'E:\\a.xml'],
    ['file:///e%3A/a.xml', 'e:\\a.xml'],
    ['file:E:\\conf\\a.xml', 'E:\\conf\\a.xml'],
    ['file://server/share/a.xml', '\\\\server\\share\\a.xml'],
    ['classpath:/x\\*.xml', 'D:\\lib\\x', '*.xml'],
  ]) {
    t.strictSame(first(location), pattern ? { path, pattern } : { path }, location);
  }
});

t.test('an import may name a file of a package', async (t) => {
  const exports = { './aop.yaml': './conf/real.yaml', './parts/*': './conf/parts/*' };
  const folder = project({
    'node_modules/@acme/core/package.json': JSON.stringify({ exports }),
    'node_modules/@acme/core/conf/real.yaml': bean('mapped'),
    'node_modules/@acme/core/conf/parts/a.xml': xml('<bean id="part" class="Map"/>'),
    'packages/plain/package.json': '{}',
    'packages/plain/aop.yaml': bean('plain'),
    'packages/plain/more/b.yaml': bean('more'),
  });
  symlinkSync(join(folder, 'packages/plain'), join(folder, 'node_modules/plain'), 'junction');
  t.strictSame(await imported(folder, '@acme/core/aop.yaml'), ['mapped']);
  t.strictSame(await imported(folder, '@acme/core/parts/a.xml'), ['part']);
  t.strictSame(await imported(folder, 'plain/aop.yaml'), ['plain']);
  t.strictSame(await imported(folder, 'plain/more/*.yaml'), ['more']);
  await t.rejects(imported(folder, '@acme/core/conf/real.yaml'), { message: /'@acme\/core' does not export/ });
  await t.rejects(imported(folder, 'plain/apo.yaml'), { message: /Did you mean 'aop.yaml'/ });
  writeFiles(folder, { 'c/plain/aop.yaml': bean('local') });
  t.strictSame(await imported(folder, 'plain/aop.yaml'), ['local'], 'a file of that path wins');
});

t.test("an import's wildcard takes a hidden configuration, and passes over other tools' files", async (t) => {
  const folder = project({
    'c/.local.yaml': bean('local'),
    'c/.more/b.yaml': bean('more'),
    'c/.prettierrc.yaml': 'semi: false',
    'c/.github/ci.yaml': 'jobs: {}',
  });
  t.strictSame(await imported(folder, '**/*.yaml'), ['local', 'more']);
  await t.rejects(imported(folder, '.github/*.yaml'), { code: 'BW_SCHEMA' });
});

const component = (name) =>
  `import { Component } from 'beanweave/decorators';\nexport class ${name} { run() { return 'ran'; } }\nComponent()(${name});`;
const BOMB = 'throw new Error("imported");';

t.test('a scan finds the same modules however its folder is reached', async (t) => {
  const folder = project({
    'a b/A.js': component('A'),
    'a b/conf/B.js': component('B'),
    'a b/.generated/C.js': component('C'),
    ...Object.fromEntries(
      ['A.test.js', '__tests__/x.js', 'node_modules/p/x.js', '.toolrc.js'].map((name) => [`a b/${name}`, BOMB]),
    ),
  });
  for (const base of ['..', '../', '../../a*', '..\\conf\\..', pathToFileURL(join(folder, 'a b')).href]) {
    writeFiles(folder, { 'a b/conf/a.yaml': `componentScan: { basePackage: '${base}' }` });
    const ctx = await loadContext(join(folder, 'a b/conf/a.yaml'));
    t.ok(
      ['a', 'b', 'c'].every((name) => ctx.containsBean(name)),
      base,
    );
  }
});

t.test('a scan skips the entry file however the program was started', async (t) => {
  const folder = project({
    'package.json': '{ "type": "module", "main": "app/index.js" }',
    'a.yaml': 'componentScan: { basePackage: app }',
    'app/A.js': component('A'),
    'app/index.js':
      "import { loadContext } from 'beanweave';\nconsole.log((await loadContext('a.yaml')).getBean('a').run());",
  });
  symlinkSync(join(folder, 'app/index.js'), join(folder, 'bin'));
  for (const way of ['.', 'app', 'app/index', 'bin']) t.equal((await node(folder, way)).stdout, 'ran\n', way);
});

t.test('a file of another package keeps the class names that it has alone, and those by its path', async (t) => {
  const tag = (name, pointcut) => `{ pointcut: '${pointcut}', adviceRef: ${name} }`;
  const core = 'node_modules/@acme/core';
  const folder = project({
    [`${core}/package.json`]: '{ "type": "module" }',
    [`${core}/aop.yaml`]: `imports: ['classpath:conf/more.yaml']\ncomponentScan: { basePackage: jobs }
beans: { store: { class: ./services/store.js#Store }, own: { class: Tag, args: [own] } }
aop: { advisors: [${tag('own', 'execution(* services.Store.*(..)) or within(services.Mailer) or within(jobs..*)')}] }`,
    [`${core}/conf/more.yaml`]: 'beans: { mailer: { class: services.Mailer } }',
    [`${core}/services/store.js`]: "export class Store { run() { return 'core'; } }",
    [`${core}/services/Mailer.js`]: "export class Mailer { run() { return 'mail'; } }",
    [`${core}/jobs/Job.js`]: component('Job'),
    'services/Mailer.js': "export class Mailer { run() { return 'app'; } }",
  });
  class Tag {
    constructor(name) {
      this.name = name;
    }
    invoke(call) {
      return `${this.name}(${call.proceed()})`;
    }
  }
  for (const location of ['@acme/core/aop.yaml', `${core}/aop.yaml`]) {
    writeFiles(folder, {
      'a.yaml': `imports: ['${location}']
beans: { path: { class: Tag, args: [path] }, appMailer: { class: services.Mailer } }
aop: { advisors: [${tag('path', 'within(node_modules..services.Store)')}] }`,
    });
    const ctx = await loadContext(join(folder, 'a.yaml'), {
      classes: { Tag },
      onWarning: ({ message }) => t.fail(message),
    });
    const results = ['store', 'mailer', 'job', 'appMailer'].map((name) => ctx.getBean(name).run());
    t.strictSame(results, ['own(path(core))', 'own(mail)', 'own(ran)', 'own(app)'], location);
  }
});
