import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileSchema } from './compile-schema.js';

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
process.exitCode = spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status ?? 1;

const validator = compileSchema(readFileSync('schemas/beanweave.schema.json', 'utf8'));
writeFileSync('dist/config/document/schema-validator.js', validator);
