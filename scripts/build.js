// Builds dist. With --quick it leaves out the type check, the declarations and the CommonJS twin, and nothing else.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { bundleCommonJs, bundleModules, shareDeclarations } from './bundle.js';
import { transpile } from './transpile.js';
import { VALIDATOR_CACHE, writeValidators } from './validators.js';

const { quick } = parseArgs({ options: { quick: { type: 'boolean' } } }).values;

function emptyDist() {
  mkdirSync('dist', { recursive: true });
  const paths = readdirSync('dist').map((name) => `dist/${name}`);
  for (const path of paths.filter((each) => each !== VALIDATOR_CACHE)) rmSync(path, { recursive: true });
}

async function buildModules() {
  transpile();
  await writeValidators();
  await bundleModules();
}

async function checkAndDeclareTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const [status] = await once(spawn(process.execPath, [tsc, '--emitDeclarationOnly'], { stdio: 'inherit' }), 'exit');
  if (status !== 0) process.exit(1);
  shareDeclarations();
}

emptyDist();
if (quick) await buildModules();
else await Promise.all([checkAndDeclareTypes(), buildModules().then(bundleCommonJs)]);
