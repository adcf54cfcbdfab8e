import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const command = join(root, 'dist/bundle/cli.js');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'beanweave-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
let count = 0;

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A folder that knows nothing of this repository. */
export function emptyFolder(files = {}) {
  return writeFiles(join(scratch, `empty${count++}`), files);
}

const linked = writeFiles(join(scratch, 'linked'), { 'package.json': '{ "type": "module" }' });
mkdirSync(join(linked, 'node_modules'));
symlinkSync(root, join(linked, 'node_modules/beanweave'), 'junction');
for (const name of ['@types', 'libsql', 'reflect-metadata']) {
  symlinkSync(join(root, 'node_modules', name), join(linked, 'node_modules', name), 'junction');
}
symlinkSync(
  join(root, 'test/clients/node_modules/@opentelemetry'),
  join(linked, 'node_modules/@opentelemetry'),
  'junction',
);

/** A folder of ES modules in which 'beanweave' is this build. */
export function project(files = {}) {
  return writeFiles(join(linked, `project${count++}`), files);
}

// Through this list of listeners, tap puts its options back into the environment of every child.
globalThis[Symbol.for('process-on-spawn@*:singletonId')]?.listeners.splice(0);

/** tap's own Node options would slow every child down, and pass for a TypeScript loader there. */
export function childEnv(more) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(NODE_OPTIONS|_?TAP|npm_(?!config))/i.test(name)),
  );
  return { ...env, PATH: `${join(root, 'node_modules/.bin')}${delimiter}${env.PATH}`, ...more };
}

export function run(file, args, { env, ...options } = {}) {
  return new Promise((resolve) => {
    execFile(file, args, { env: childEnv(env), maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? 1) : 0, stdout, stderr }),
    );
  });
}

export const node = (cwd, ...args) => run(process.execPath, args, { cwd });

/** The environment for a tool that runs nothing in dist, which measuring coverage would only slow down. */
export const UNMEASURED = { NODE_V8_COVERAGE: '' };

export function needFullBuild() {
  if (existsSync(join(root, 'dist/types'))) return;
  throw new Error('This test needs what a quick build leaves out. Run `npm run build`, and then `node FILE`.');
}

export function tsc(cwd, ...args) {
  needFullBuild();
  return run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...args], { cwd, env: UNMEASURED });
}

const NAMESPACES = ['aop', 'c', 'context', 'jdbc', 'p', 'task', 'util'].map(
  (name) => `xmlns:${name}="http://www.springframework.org/schema/${name}"`,
);

/** The root element stays on the first line, so that the body's lines are numbered from 2. */
export function xml(body, attributes = '') {
  return `<beans xmlns="http://www.springframework.org/schema/beans" ${NAMESPACES.join(' ')} ${attributes}>\n${body}\n</beans>\n`;
}
