import t from 'tap';
import { generate, resultOf, typeScriptProject } from '../cli/generate/support.js';
import { node, writeFiles } from '../support/project.js';
import { buildSync } from 'esbuild';

const BEANS = `
beans:
  users: { class: ./src/shop.js#Users }
  tag: { class: ./src/shop.js#Tag, properties: { times: '\${bw.times:1}' } }
`;
const advise = (pointcut) => `aop: { advisors: [{ adviceRef: tag, pointcut: '${pointcut}' }] }`;

t.test('a reload keeps the types of a generated module, and reads the files that are not in it', async (t) => {
  const folder = typeScriptProject({
    'aop.yaml': BEANS + advise('execution(* count())'),
    'site.yaml': '{}',
    'src/shop.ts': `
      export interface Finder { find(id: number): string }
      export class Users implements Finder { find(id: number): string { return 'find' + id; } count(): string { return 'count'; } }
      export class Tag { times: number = 0; invoke(call: { proceed(): unknown }): unknown { return [call.proceed(), this.times]; } }`,
  });
  t.match(await generate(folder), { status: 0, stderr: /^$/ });
  const byType = advise('execution(string src.Finder.*(number))');
  writeFiles(folder, {
    'src/main.js': `
      import { writeFileSync } from 'node:fs';
      import { loadContext } from 'beanweave';
      import { classes, config } from './beans.js';
      const all = [await loadContext([config, 'site.yaml'], { strict: true }), await loadContext('aop.yaml', { classes, strict: true })];
      const held = all.map((ctx) => ctx.getBean('users'));
      const unchanged = await Promise.all(all.map((ctx) => ctx.reload()));
      process.env.BW_TIMES = '2';
      writeFileSync('site.yaml', ${JSON.stringify(byType)});
      writeFileSync('aop.yaml', ${JSON.stringify(BEANS + byType)});
      for (const ctx of all) await ctx.reload();
      console.log(JSON.stringify([unchanged, ...held.map((users) => [users.find(1), users.count()])]));`,
  });
  const settings = { bundle: true, minify: true, platform: 'node', format: 'esm', external: ['beanweave'] };
  buildSync({ absWorkingDir: folder, entryPoints: ['src/main.js'], outfile: 'main.js', ...settings });
  const [unchanged, byConfig, byClasses] = resultOf(await node(folder, 'main.js'));
  t.strictSame(unchanged, [{ changed: [] }, { changed: [] }]);
  t.strictSame(byConfig, [
    ['find1', 2],
    ['count', 2],
  ]);
  t.strictSame(byClasses, [['find1', 2], 'count']);
});
