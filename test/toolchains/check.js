// Runs the packed package as its users would: project/ under each tool, and the guide with its recipes.
// It installs several hundred packages, so it is part of CI and not of `npm test`. Build first.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import t from 'tap';
import { mustRun, pack } from '../support/pack.js';
import { blocksOf, filesOf, textOf } from '../support/pages.js';
import { childEnv, emptyFolder, run, writeFiles } from '../support/project.js';

t.setTimeout(900_000);
t.jobs = 2;

const here = import.meta.dirname;
const installed = emptyFolder();
for (const name of ['package.json', 'package-lock.json', '.npmrc']) cpSync(join(here, name), join(installed, name));
await mustRun(installed, 'npm', 'ci', '--prefer-offline', '--ignore-scripts');
await mustRun(installed, 'npm', 'install', '--no-save', '--prefer-offline', '--ignore-scripts', await pack());

const env = {
  PATH: `${join(installed, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
  NO_COLOR: '1',
  npm_config_offline: 'true',
};
const shell = (cwd, line) => run(line, [], { cwd, env, shell: true });

async function succeeds(t, folder, line) {
  const { status, stdout, stderr } = await shell(folder, line);
  t.equal(status, 0, line, { output: stdout + stderr });
}

async function isAdvised(t, folder, line) {
  t.strictSame(await shell(folder, line), { status: 0, stdout: 'forbidden\nrefunded 7 (stamped)\n', stderr: '' }, line);
}

/** The bundle runs in a folder with no other file. */
async function isAdvisedWhenBundled(t, folder, format) {
  const [alone, name] = [emptyFolder(), format === 'esm' ? 'main.mjs' : 'main.cjs'];
  const flags = `--bundle --minify --platform=node --format=${format} --log-level=warning`;
  const bundled = await shell(folder, `esbuild src/generated-main.ts ${flags} --outfile="${join(alone, name)}"`);
  t.strictSame(bundled, { status: 0, stdout: '', stderr: '' }, 'esbuild');
  await isAdvised(t, alone, `node ${name}`);
}

function folderFor(name, type, files = {}) {
  return writeFiles(join(installed, name), { 'package.json': JSON.stringify({ type }), ...files });
}

for (const type of ['module', 'commonjs']) {
  t.test(`the project, with "type": "${type}"`, async (t) => {
    const folder = folderFor(type, type);
    cpSync(join(here, 'project'), folder, { recursive: true });
    await isAdvised(t, folder, 'tsx src/main.ts');
    await isAdvised(t, folder, 'node test/under-vite.mjs');
    await succeeds(t, folder, 'beanweave generate app.yaml --out src/beans.ts');
    await succeeds(t, folder, 'tsc');
    await isAdvised(t, folder, 'node dist/main.js');
    await isAdvisedWhenBundled(t, folder, type === 'module' ? 'esm' : 'cjs');
    await succeeds(t, folder, 'jest');
    await succeeds(t, folder, 'vitest run');
    await succeeds(t, folder, 'tsx --test test/sinon.test.ts');
    await succeeds(t, folder, 'NODE_ENV=production tsx --test test/sinon.test.ts');
    await succeeds(t, folder, 'beanweave generate app.yaml --out src/beans.ts --check');
    rmSync(join(folder, 'src'), { recursive: true });
    await isAdvised(t, folder, 'node dist/main.js');
  });
}

t.test('ts-node, in a CommonJS project', async (t) => {
  const folder = folderFor('ts-node', 'commonjs', {
    'tsconfig.json': JSON.stringify({ compilerOptions: { module: 'commonjs', target: 'es2016', skipLibCheck: true } }),
    'app.yaml': `{ beans: { cart: { class: ./src/cart.js#Cart }, check: { class: ./src/check.js#Check } },
      aop: { advisors: [{ adviceRef: check, pointcut: bean(cart) }] } }`,
    'src/cart.ts': "export class Cart { async owner(): Promise<string> { return 'guest'; } }",
    'src/check.ts': "export class Check { async before(): Promise<void> { console.log(await 'checked'); } }",
    'src/main.ts': `import { loadContext } from 'beanweave';
      import { Cart } from './cart';
      loadContext('app.yaml', { strict: true }).then((ctx) => ctx.getBean(Cart).owner()).then(console.log);`,
  });
  t.strictSame(await shell(folder, 'ts-node src/main.ts'), { status: 0, stdout: 'checked\nguest\n', stderr: '' });
});

t.test("an edit under Vite's dev server", async (t) => {
  const folder = folderFor('vite', 'module');
  cpSync(join(here, 'vite'), folder, { recursive: true });
  const expected = (stdout) => ({ status: 0, stdout, stderr: '' });
  t.strictSame(await shell(folder, 'node edit.js ts noExternal'), expected('old\nnew\n'), 'runs the new class');
  t.strictSame(await shell(folder, 'node edit.js js'), expected('BW_STALE_CLASS\nold\n'.repeat(2)), 'or is warned of');
});

t.test('a warning under Jest', async (t) => {
  const folder = folderFor('jest-warning', 'commonjs', {
    'load.test.js': `const { loadContext } = require('beanweave');
      class Mailer { constructor(host, port) { this.address = [host, port]; } }
      test('loads', async () => {
        await loadContext({ beans: { mailer: { class: Mailer, args: ['localhost'] } } });
        await new Promise(setImmediate);
      });`,
  });
  t.match(await shell(folder, 'jest'), { status: 0, stderr: '[BW_CONSTRUCTOR_ARGUMENTS] BeanweaveWarning' });
});

t.test('import and require give one copy', async (t) => {
  const folder = folderFor('both', 'commonjs', {
    'main.js':
      "import('beanweave').then((imported) => console.log(imported.loadContext === require('beanweave').loadContext));",
  });
  t.match(await shell(folder, 'node main.js'), { status: 0, stdout: 'true' });
});

/** Starts a service that prints its address, and gives a function that posts to it. */
async function serve(t, cwd, ...args) {
  const service = spawn(process.execPath, args, {
    cwd,
    env: childEnv({ PORT: '0', STAFF_TOKEN: 'secret' }),
  });
  let errors = '';
  service.stderr.on('data', (text) => (errors += text));
  t.teardown(() => service.kill('SIGKILL'));
  const { value: line } = await createInterface(service.stdout)[Symbol.asyncIterator]().next();
  if (line === undefined) throw new Error(`${args.at(-1)} did not start:\n${errors}`);
  const [, port] = /port: (\d+)/.exec(line);
  const post = (path, authorization) =>
    fetch(`http://127.0.0.1:${port}${path}`, {
      method: 'POST',
      headers: {
        authorization,
        'content-type': path.startsWith('/uploads') ? 'text/plain' : 'application/json',
        connection: 'close',
      },
      body: JSON.stringify({ padding: 'x'.repeat(50_000) }),
    });
  const stop = () => service.kill('SIGTERM') && once(service, 'exit');
  return { post, stop };
}

async function guards(t, folder, args, routes = ['refunds']) {
  const { post, stop } = await serve(t, folder, ...args);
  const ids = Array.from({ length: 20 }, (_, id) => id);
  for (const route of routes) {
    const ask = async (id) => {
      const response = await post(`/${route}/${id}`, id % 2 ? 'secret' : 'wrong');
      const text = await response.text();
      return response.ok ? text.trim() : response.status;
    };
    const expected = ids.map((id) => (id % 2 ? `Order ${id} is refunded.` : 403));
    t.strictSame(await Promise.all(ids.map(ask)), expected, `${args.at(-1)} guards /${route}`);
  }
  t.strictSame(await stop(), [0, null], 'and shuts down');
}

t.test('the guide and its recipes', async (t) => {
  const [guide, testing, frameworks] = ['guide', 'reference/testing', 'reference/frameworks'].map((page) =>
    blocksOf(textOf(`docs/${page}.md`)),
  );
  const files = filesOf(guide);
  const folder = folderFor('guide', 'module', files);
  await guards(t, folder, ['--import', 'tsx', 'src/main.ts']);
  for (const { code } of guide.filter(({ language }) => language === 'console')) {
    const { stdout, stderr } = await shell(folder, code.match(/(?<=^\$ ).*/gm).join(' && '));
    t.equal(stdout + stderr, code.replace(/^\$ .*\n/gm, ''), 'its commands print what it shows');
  }
  await guards(t, folder, ['dist/main.js']);

  writeFiles(folder, filesOf(testing));
  await succeeds(t, folder, 'vitest run');
  await succeeds(t, folder, 'jest');

  const tsconfig = files['tsconfig.json'].replace('"strict"', '"experimentalDecorators": true, "strict"');
  writeFiles(folder, { ...filesOf(frameworks), 'tsconfig.json': tsconfig });
  await succeeds(t, folder, 'tsc --noEmit --skipLibCheck');
  await guards(t, folder, ['--import', 'tsx', 'src/express.ts'], ['refunds', 'uploads']);
  await guards(t, folder, ['--import', 'tsx', 'src/fastify.ts']);
  await guards(t, folder, ['--import', 'tsx', 'src/nest.ts']);
});
