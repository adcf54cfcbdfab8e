import t from 'tap';
import { bundleOf, generate, typeScriptProject } from './support.js';

t.test('--profile leaves out a block that cannot be resolved, and scripts and enums get into the module', async (t) => {
  const folder = typeScriptProject({
    'src/inbox.ts': `export enum Kind { LOCAL = 'local' }
      export class Inbox { constructor(readonly kind: Kind) {} }
      export class Db { sent: string[] = []; prepare(): void {} exec(sql: string): void { this.sent.push(sql); } }`,
    'src/main.ts': `import { loadContext } from 'beanweave';
      import { config } from './beans.js';
      loadContext(config).then(
        (ctx) => console.log(ctx.getBean('mailer').kind, ctx.getBean('dataSource').sent.join()),
        (error) => console.log(error.code),
      );`,
    'schema.sql': 'select 1; select 2;',
    'aop.yaml': `
      initializeDatabase: { scripts: [{ location: schema.sql }] }
      beans:
        - { id: dataSource, class: ./src/inbox.js#Db }
        - { profile: local, beans: { mailer: { class: ./src/inbox.js#Inbox, args: [{ value: LOCAL, type: ./src/inbox.js#Kind }] } } }
        - { profile: server, beans: { mailer: { class: com.example.SessionMailer } } }`,
  });
  const made = await generate(folder, ['aop.yaml', '--profile', 'local', '--strict']);
  t.match(made, { status: 0, stderr: /^$/, stdout: /Left out a block of the profile 'server'/ });
  const start = await bundleOf(folder);
  t.equal((await start({ BEANWEAVE_PROFILES: 'local' })).stdout, 'local select 1,select 2\n');
  t.equal((await start({ BEANWEAVE_PROFILES: 'server' })).stdout, 'BW_STALE_MODULE\n');
});
