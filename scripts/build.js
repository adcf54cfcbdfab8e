import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { transformSync } from 'esbuild';
import { bundle } from './bundle.js';
import { compileErrorFinder, compileVerdict } from './compile-schema.js';

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);

const schema = readFileSync('schemas/beanweave.schema.json', 'utf8');
const verdict = transformSync(compileVerdict(schema), { minify: true, format: 'esm' });
writeFileSync('dist/config/document/schema-validator.js', verdict.code);
writeFileSync('dist/schema-errors.cjs', compileErrorFinder(schema));

// The modules themselves stay in dist, for the tests of internals.
await bundle();
