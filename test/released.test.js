// Programs are written against what released.json lists, so a name may be added to it and never taken out.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadContext } from 'beanweave';
import t from 'tap';
import { CATALOGUE } from './support/codes.js';
import { FEATURES } from '../dist/features.js';
import { command, node, project, root, tsc } from './support/project.js';

const released = JSON.parse(readFileSync(new URL('released.json', import.meta.url), 'utf8'));
const lacking = (wanted, present) => wanted.filter((name) => !present.includes(name));

t.test('the exports are there', async (t) => {
  for (const [entry, names] of Object.entries(released.exports))
    t.strictSame(lacking(names, Object.keys(await import(entry))), [], entry);
});

t.test('the exported types are there', async (t) => {
  const lines = Object.entries(released.types).map(([entry, names]) => `export type { ${names} } from '${entry}';`);
  const folder = project({ 'types.ts': lines.join('\n') });
  const checked = await tsc(folder, '--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'types.ts');
  t.strictSame(checked, { status: 0, stdout: '', stderr: '' });
});

t.test('the options are accepted', async (t) => {
  const file = join(project({ 'aop.yaml': '{}' }), 'aop.yaml');
  for (const option of released.options) await t.resolves(loadContext(file, { [option]: undefined }), option);
});

t.test('the built-in classes have their properties', async (t) => {
  for (const [name, properties] of Object.entries(released.builtIns)) {
    const builtIn = await FEATURES.builtIns.find(name);
    t.strictSame(lacking(properties, [...builtIn.properties.keys()]), [], name);
  }
});

t.test('the error codes are there', async (t) => {
  t.strictSame(lacking(released.codes, Object.keys(CATALOGUE)), []);
});

t.test('the commands have their flags', async (t) => {
  for (const [name, flags] of Object.entries(released.flags)) {
    const { stdout } = await node(root, command, name, '--help');
    t.strictSame(lacking(flags, stdout.match(/(?<=^ {2})--[\w-]+/gm)), [], name);
  }
});
