import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { run, tsc, writeFiles } from '../../support/project.js';
import { EXPECTED, SHOP } from './shop.js';
import { bundleOf, generate, moduleIn, resultOf, typeScriptProject } from './support.js';

t.setTimeout(300_000);

t.test('a plain TypeScript project', async (t) => {
  const folder = typeScriptProject(SHOP);
  const made = await generate(folder, ['aop.yaml', '--set', 'secret=hunter2'], { FAST: 'true', MAIL_PORT: '31337' });
  t.strictSame(
    made,
    { status: 0, stdout: 'src/beans.ts: written\n', stderr: '' },
    'is read before any build, and not run',
  );
  const text = moduleIn(folder);
  t.notMatch(text, /hunter2|31337/, 'no supplied value is in the module');
  t.notOk(text.includes(folder), 'nor is a path of the machine');

  await t.test('runs as a minified bundle with no other file and no parser', async (t) => {
    const start = await bundleOf(folder);
    t.strictSame(resultOf(await start({ SECRET: '007' })), EXPECTED);
    const later = resultOf(await start({ SECRET: 'x', RETRIES: '5', BEANWEAVE_PROFILES: 'prod' }));
    t.match(later, { options: { retries: 5, label: 'x' }, hasPadlock: true }, 'placeholders and profiles are open');
    t.equal(
      resultOf(await start({ SECRET: 'x', FAST: 'perhaps' })),
      'aop.yaml has 1 problem\n\n1) BW_INVALID_VALUE  aop.yaml:14:15\n' +
        "   Bean 'orders': the argument 'options' needs 'true' or 'false' for 'fast', but is given '${fast}'.",
      'a problem has its place',
    );
    t.strictSame(resultOf(await (await bundleOf(folder, 'esm'))({ SECRET: '007' })), EXPECTED, 'as an ES module too');
  });

  await t.test('compiles strictly, and runs from its file with the classes', async (t) => {
    const main = SHOP['src/main.ts'].replace('beans.config', "'aop.yaml', { classes: { ...beans.classes } }");
    writeFiles(folder, { 'src/from-file.ts': main });
    t.match(await tsc(folder), { status: 0, stdout: /^$/ });
    const ran = await run(process.execPath, ['dist/from-file.js'], { cwd: folder, env: { SECRET: '007' } });
    t.strictSame(resultOf(ran), EXPECTED);
  });

  await t.test('--check', async (t) => {
    writeFileSync(join(folder, 'src/beans.ts'), text.replaceAll('\n', '\r\n'));
    const fresh = await generate(folder, ['aop.yaml', '--check']);
    t.match(fresh, { status: 0, stdout: /up to date/ }, 'passes after a build, with other values and line ends');
    appendFileSync(join(folder, 'src/aspects/limited.ts'), '\nexport class Another {}');
    t.match(await generate(folder, ['aop.yaml', '--check']), { status: 1, stderr: /src.beans.ts is stale/ });
    t.equal(moduleIn(folder).replaceAll('\r', ''), text, 'it writes nothing');
  });
});

t.test('a module that somebody wrote is not replaced', async (t) => {
  const folder = typeScriptProject({ 'aop.yaml': 'beans: {}', 'src/beans.ts': 'export const mine = 1;' });
  t.match(await generate(folder), { status: 2, stderr: /was not made by this command/ });
  t.equal(moduleIn(folder), 'export const mine = 1;');
});
