// Writes the schema's two validators. Compiling them is the slowest part of a quick build, so the last ones are kept.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { minifySync } from 'rolldown/utils';
import { composeSchema } from './compose-schema.js';

export const VALIDATOR_CACHE = 'dist/validators.json';

/** What the validators depend on, beside the schema. */
const TOOLS = ['scripts/validators.js', 'scripts/compile-schema.js', 'package.json', 'package-lock.json'];

function fingerprintOf(schema) {
  const texts = [schema, ...TOOLS.filter(existsSync).map((path) => readFileSync(path, 'utf8'))];
  return createHash('sha256').update(texts.join('\n')).digest('hex');
}

async function compile(schema) {
  const { compileErrorFinder, compileVerdict } = await import('./compile-schema.js');
  // Nobody reads this generated code, which cannot throw, and every start has to parse it.
  const verdict = minifySync('schema-validator.js', compileVerdict(schema), { module: true }).code;
  return { verdict, errorFinder: compileErrorFinder(schema) };
}

async function validatorsFor(schema) {
  const fingerprint = fingerprintOf(schema);
  const cached = existsSync(VALIDATOR_CACHE) ? JSON.parse(readFileSync(VALIDATOR_CACHE, 'utf8')) : undefined;
  if (cached?.fingerprint === fingerprint) return cached;
  const validators = await compile(schema);
  writeFileSync(VALIDATOR_CACHE, JSON.stringify({ fingerprint, ...validators }));
  return validators;
}

export async function writeValidators() {
  const { json, blockKeys } = composeSchema();
  const { verdict, errorFinder } = await validatorsFor(json);
  writeFileSync(
    'dist/config/document/schema-validator.js',
    `${verdict}\nexport const BLOCK_KEYS = ${JSON.stringify(blockKeys)};\n`,
  );
  writeFileSync('dist/schema-errors.cjs', errorFinder);
}
