import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { command, emptyFolder, node, root, tsc, writeFiles } from '../../support/project.js';
import { bundleOf, generate, mainOf, moduleIn, resultOf, typeScriptProject } from './support.js';

t.setTimeout(300_000);

// Written as such packages are: CommonJS, overloaded and generic.
const PACKAGES = {
  'node_modules/logs/package.json': '{ "name": "logs" }',
  'node_modules/logs/index.js':
    'module.exports = (options) => ({ info() {}, options }); module.exports.logs = module.exports;',
  'node_modules/logs/index.d.ts': `
    declare function logs<Level extends string = never>(options?: logs.Options): logs.Logger<Level>;
    declare namespace logs {
      interface Options { enabled?: boolean }
      type Logger<Level extends string> = { info(): void; options: Options } & Record<Level, () => void>;
      export { logs as default, logs, type Options, type Logger };
    }
    export = logs;`,
  'node_modules/orm/package.json': '{ "name": "orm", "type": "module", "exports": "./index.js" }',
  'node_modules/orm/index.js': 'export const orm = (url, { schema }) => ({ query: schema, url });',
  'node_modules/orm/index.d.ts': `
    export declare function orm<Schema extends object = Record<string, never>>(
      ...params: [string] | [string, { schema: Schema }]
    ): { query: Schema; url: string };`,
  'node_modules/untyped/package.json': '{ "name": "untyped" }',
  'node_modules/untyped/index.js':
    'Object.assign(exports, { Cache: class { constructor(size = 1) { this.size = size; } } });',
  'node_modules/@acme/core/package.json': '{ "name": "@acme/core", "type": "module" }',
  'node_modules/@acme/core/aop.yaml': 'beans: { guard: { class: ./guards/guard.js#Guard, args: ["3"] } }',
  'node_modules/@acme/core/guards/guard.js': 'export class Guard { constructor(max) { this.max = max; } }',
  'node_modules/@acme/core/guards/guard.d.ts': 'export declare class Guard { max: number; constructor(max: number); }',
  'src/schema.ts': 'export const schema = { users: 1 };',
  'aop.yaml': `
imports: ['@acme/core/aop.yaml']
beans:
  log: { class: logs, factoryMethod: logs, args: [{ enabled: 'false' }] }
  schema: { export: ./src/schema.js#schema }
  db: { class: orm, factoryMethod: orm, args: ['\${url:memory}', { schema: { ref: schema } }] }
  cache: { class: untyped#Cache, args: { size: 5 } }`,
};

t.test('packages', async (t) => {
  const main = mainOf(`
    const [log, db] = [ctx.getBean('log'), ctx.getBean('db')];
    // @ts-expect-error It is not any.
    void log.nothing;
    // @ts-expect-error It has the schema that it is given.
    void db.query.nothing;
    const max: number = ctx.getBean('guard').max;
    return [log.options.enabled, db.query.users, db.url, ctx.getBean<{ size: number }>('cache').size, max];`);
  const bundler = { module: 'esnext', moduleResolution: 'bundler', noEmit: true };
  const folder = typeScriptProject({ ...PACKAGES, 'src/main.ts': main }, bundler);
  t.match(await generate(folder), { status: 0, stderr: /^$/ });
  t.match(moduleIn(folder), "from '@acme/core/guards/guard.js'");
  t.match(await tsc(folder), { status: 0, stdout: /^$/ }, "factories have their results' types");
  t.strictSame(resultOf(await (await bundleOf(folder))()), [false, 1, 'memory', 5, 3]);
});

t.test("types gives factories their results' types", async (t) => {
  const folder = typeScriptProject({
    ...PACKAGES,
    'aop.yaml': `beans:
      log: { class: logs, factoryMethod: logs }
      db: { class: orm, factoryMethod: orm, args: [memory, { schema: {} }] }
      version: { export: ./version.js#version }`,
    'version.js': 'export const version = 1;',
    'version.d.ts': 'export declare const version: number;',
    'src/main.ts': `
      import type { Beans } from 'beanweave';
      export const used = (beans: Beans): [void, string, number] => [beans.log.info(), beans.db.url, beans.version];
      // @ts-expect-error It is not any.
      export const wrong = (beans: Beans): number => beans.db.url;`,
  });
  t.match(await node(folder, command, 'types', 'aop.yaml', '--out', 'src/beans.d.ts'), { status: 0 });
  t.match(await tsc(folder, '--noEmit'), { status: 0, stdout: /^$/ });
});

t.test('locations that have placeholders, and files of the machine', async (t) => {
  const folder = typeScriptProject({
    'src/app.ts':
      'export class Fast { constructor(readonly a: string, readonly b: string) {} } export class Slow extends Fast {}',
    'src/main.ts': mainOf("const { a, b } = ctx.getBean('engine'); return [a, b];"),
    'aop.yaml': `
propertyPlaceholder: { location: 'app-\${stage:dev}.properties, .env', ignoreResourceNotFound: true }
imports: ['engines/\${engine}.yaml']`,
    'app-dev.properties': 'a=dev',
    'app-prod.properties': 'a=prod',
    '.env': 'B=hunter2',
    'engines/fast.yaml': "beans: { engine: { class: ../src/app.js#Fast, args: ['${a}', '${b:fast}'] } }",
    'engines/slow.yaml': "beans: { engine: { class: ../src/app.js#Slow, args: ['${a}', '${b:slow}'] } }",
    'engines/notes.yaml': 'this: is no configuration',
  });
  t.match(await generate(folder), { status: 0, stdout: /^.*reads '.env' when it starts\n$/, stderr: /^$/ });
  t.notMatch(moduleIn(folder), /hunter2|notes/);
  const start = await bundleOf(folder);
  t.strictSame(resultOf(await start({ ENGINE: 'fast' })), ['dev', 'fast']);
  t.strictSame(resultOf(await start({ ENGINE: 'slow', STAGE: 'prod' })), ['prod', 'slow']);
  writeFiles(start.folder, { '.env': 'B=here' });
  t.strictSame(
    resultOf(await start({ ENGINE: 'slow' })),
    ['dev', 'here'],
    'a .env file is read where the program runs',
  );
});

t.test('a scan of all the sources, and a class that only a supplied value names', async (t) => {
  const folder = typeScriptProject({
    'src/app.ts': `
      import { Bean, Component, Configuration } from 'beanweave/decorators';
      export interface Zone { offset(): number }
      class Utc implements Zone { offset(): number { return 2; } }
      @Configuration() export class Zones {
        @Bean() local(clock: Clock, anyName: Zone): { hour: number } { return { hour: clock.now() + anyName.offset() }; }
        @Bean() utc(): Zone { return new Utc(); }
      }
      const Logged = (..._: unknown[]): void => {};
      @Component() export class Clock { @Logged now(): number { return 7; } }`,
    'plugins/other.ts': 'export class Plugin { constructor(readonly size: number) {} }',
    'src/main.ts': mainOf("return ctx.getBean('local').hour;"),
    'aop.yaml': `
componentScan: { basePackage: ./src }
propertyPlaceholder: { ignoreUnresolvable: true }
beans: [{ profile: extra, beans: [{ id: plugin, class: '\${plugin}', args: ['1'] }] }]`,
  });
  t.strictSame(await generate(folder), { status: 0, stdout: 'src/beans.ts: written\n', stderr: '' });
  const supplied = ['--profile', 'extra', '--set', 'plugin=./plugins/other.js#Plugin'];
  t.match(await generate(folder, ['aop.yaml', '--check', ...supplied]), { status: 0, stderr: /^$/ });
  t.equal(resultOf(await (await bundleOf(folder))()), 9);
});

t.test('without a checker, it says what to install', async (t) => {
  const folder = emptyFolder({
    'package.json': '{ "type": "module", "version": "1.0.0" }',
    'aop.yaml': 'beans: {}',
    'node_modules/typescript/package.json': '{ "name": "typescript", "version": "7.0.0" }',
    'node_modules/typescript/index.js': "exports.version = '7.0.0';",
  });
  // A copy, since the command also looks beside itself.
  cpSync(join(root, 'dist/bundle'), join(folder, 'dist/bundle'), { recursive: true });
  for (const name of Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies))
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  const ran = await node(folder, 'dist/bundle/cli.js', 'generate', 'aop.yaml', '--out', 'src/beans.ts');
  t.match(ran, { status: 1, stderr: /^BW_NO_COMPILER: .*\n.*npm install --save-dev typescript6@npm:typescript@6/ });
});

t.test('rollback rules hold in a minified bundle', async (t) => {
  const folder = typeScriptProject({
    'src/errors.ts': ['Simple', 'Qualified', 'ByModule', 'AsText', 'Other']
      .map((name) => `export class ${name} extends Error {}`)
      .join('\n'),
    'src/bank.ts': `
      import { currentTransaction } from 'beanweave/tx';
      import { AsText, ByModule, Other, Qualified, Simple } from './errors.js';
      export const client = { async send() {} };
      export const adapter = { methods: ['send'], begin: () => client, commit() {}, rollback() {} };
      export class Bank {
        readonly committed: number[] = [];
        async fail(at: number): Promise<void> {
          currentTransaction()!.afterCommit(() => this.committed.push(at));
          throw new [Simple, Qualified, ByModule, AsText, Other][at]!();
        }
      }`,
    'aop.yaml': `
beans:
  client: { export: ./src/bank.js#client }
  adapter: { export: ./src/bank.js#adapter }
  manager: { class: DataSourceTransactionManager, properties: { dataSource: { ref: client }, adapter: { ref: adapter } } }
  bank: { class: ./src/bank.js#Bank }
  second: { class: ./src/bank.js#Bank }
  asText: { class: TransactionInterceptor, properties: { transactionAttributes: { '*': 'PROPAGATION_REQUIRED,+AsText' } } }
txAdvice: { id: tx, methods: [{ name: '*', noRollbackFor: [Simple, src.Qualified, ./src/errors.js#ByModule] }] }
aop:
  advisors: [{ adviceRef: tx, pointcut: bean(bank) }, { adviceRef: asText, pointcut: bean(second) }]`,
    'src/main.ts': mainOf(`
      const banks = [ctx.getBean('bank'), ctx.getBean('second')];
      for (const bank of banks) for (const at of [0, 1, 2, 3, 4]) await bank.fail(at).catch(() => {});
      return banks.map(({ committed }) => committed);`),
  });
  t.match(await generate(folder), { status: 0, stderr: /^$/ });
  t.strictSame(resultOf(await (await bundleOf(folder))()), [[0, 1, 2], [3]]);
});
