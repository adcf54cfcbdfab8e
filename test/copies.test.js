import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as first from 'beanweave';
import { DataSourceTransactionManager } from 'beanweave/tx';
import t from 'tap';
import { node, project, root, writeFiles } from './support/project.js';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const ENTRY_FILES = Object.values(manifest.exports).flatMap((target) => target.default ?? []);

/** Installs another copy of the package, with each of its scripts changed by `edit`. */
function installCopy(edit = (code) => code) {
  const folder = project({ 'package.json': JSON.stringify(manifest) });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const bundle = join(folder, 'dist/bundle');
  cpSync(join(root, 'dist/bundle'), bundle, { recursive: true });
  for (const name of readdirSync(bundle).filter((each) => each.endsWith('.js')))
    writeFileSync(join(bundle, name), edit(readFileSync(join(bundle, name), 'utf8')));
  return folder;
}

const urlOf = (folder, file) => pathToFileURL(join(folder, file)).href;
const entryOf = (folder, name) => import(urlOf(folder, `dist/bundle/${name}.js`));

const copy = installCopy();

t.test('every entry point of a second copy exports the very same classes and functions', async (t) => {
  for (const file of ENTRY_FILES) {
    // The second copy is the first to load most of these.
    const other = await import(urlOf(copy, file));
    const own = await import(urlOf(root, file));
    const differing = Object.keys(own).filter((name) => own[name] !== other[name]);
    t.strictSame(differing, 'loadContext' in own ? ['loadContext'] : [], file);
  }
});

t.test("a context applies another copy's decorators, and that copy sees the call's transaction", async (t) => {
  const [{ annotate }, { Transactional, currentTransaction }] = [
    await entryOf(copy, 'index'),
    await entryOf(copy, 'tx'),
  ];
  const { default: Database } = await import('libsql');
  const db = new Database(':memory:');
  db.exec('create table entry (n)');
  class Ledger {
    db;
    async add() {
      this.db.exec('insert into entry values (1)');
      throw new Error(currentTransaction() ? 'inside' : 'outside');
    }
  }
  annotate(Ledger, 'add', Transactional());
  const beans = {
    db: { export: db },
    transactionManager: { class: DataSourceTransactionManager, properties: { dataSource: { ref: 'db' } } },
    ledger: { class: Ledger, properties: { db: { ref: 'db' } } },
  };
  const ctx = await first.loadContext({ beans, txAnnotationDriven: true }, { strict: true });
  await t.rejects(ctx.getBean('ledger').add(), { message: 'inside' });
  t.strictSame(db.prepare('select n from entry').all(), []);
  await ctx.close();
});

t.test('a load imports its classes through the copy that was called, as a test runner needs', async (t) => {
  const rewriteImport = (code) => code.replace(/import\( (?:\/\*.*?\*\/ )*url \)/, 'Promise.resolve({ Job: Set })');
  const compiled = await entryOf(installCopy(rewriteImport), 'index');
  const files = { 'job.js': 'export const Job = Map;', 'aop.yaml': 'beans: { job: { class: ./job.js#Job } }' };
  const config = join(project(files), 'aop.yaml');
  const classFrom = async ({ loadContext }) => (await loadContext(config)).getBean('job').constructor;
  t.strictSame([await classFrom(first), await classFrom(compiled), await classFrom(first)], [Map, Set, Map]);
});

t.test('a copy of another version shares nothing, and the process is warned once', async (t) => {
  const other = installCopy((code) => code.replaceAll(`"${manifest.version} (`, '"99.0.0 ('));
  writeFiles(other, {
    'main.js': `const own = await import('${urlOf(root, 'dist/bundle/index.js')}');
      const other = await import('./dist/bundle/index.js');
      await import('./dist/bundle/tx.js');
      console.log(own.ProxyFactory === other.ProxyFactory);`,
  });
  const { stdout, stderr } = await node(other, 'main.js');
  t.equal(stdout.trim(), 'false');
  t.equal(stderr.match(/BW_SEVERAL_VERSIONS/g).length, 1);
  t.match(stderr, `beanweave 99.0.0 (build`);
  t.match(stderr, `beside ${manifest.version} (build`);
});
