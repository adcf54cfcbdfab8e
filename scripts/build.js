import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build, transformSync } from 'esbuild';
import { compileErrorFinder, compileVerdict } from './compile-schema.js';

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);

const schema = readFileSync('schemas/beanweave.schema.json', 'utf8');
writeFileSync(
  'dist/config/document/schema-validator.js',
  transformSync(compileVerdict(schema), { minify: true, format: 'esm' }).code,
);
writeFileSync('dist/schema-errors.cjs', compileErrorFinder(schema));

// The package ships this bundle: importing two hundred small modules would take longer than all the rest of a start.
// The modules themselves stay in dist for the tests of internals.
const keepCommonJs = ({ onResolve }) =>
  onResolve({ filter: /lazy-modules\.cjs$/ }, () => ({ path: './lazy-modules.cjs', external: true }));
const { outputFiles } = await build({
  entryPoints: { index: 'dist/index.js', decorators: 'dist/decorators.js', cli: 'dist/cli/main.js' },
  outdir: 'dist/bundle',
  bundle: true,
  splitting: true,
  // Less to parse at each start. The names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  plugins: [{ name: 'keep-commonjs', setup: keepCommonJs }],
  logLevel: 'warning',
  write: false,
});
mkdirSync('dist/bundle');
for (const { path, text } of outputFiles)
  writeFileSync(path, withClassNames(text), { mode: text.startsWith('#!') ? 0o755 : 0o644 });
for (const name of ['lazy-modules.cjs', 'schema-errors.cjs']) copyFileSync(`dist/${name}`, `dist/bundle/${name}`);

/** esbuild calls a class that mentions itself `_Name`. Its own cure, keepNames, slows every closure down. */
function withClassNames(code) {
  const renamed = Array.from(code.matchAll(/\b(\w+)=\s*class\s+_\1\b/g), ([, name]) => name);
  return renamed.reduce((text, name) => text.replace(new RegExp(`\\b_${name}\\b`, 'g'), name), code);
}
