// The package ships a bundle: importing two hundred small modules would take longer than all the rest of a start.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

function setup({ onResolve }) {
  onResolve({ filter: /lazy-modules\.cjs$/ }, () => ({ path: './lazy-modules.cjs', external: true }));
}

/** esbuild calls a class that mentions itself `_Name`. Its own cure, keepNames, slows every closure down. */
function withClassNames(code) {
  const renamed = Array.from(code.matchAll(/\b(\w+)=\s*class\s+_\1\b/g), ([, name]) => name);
  return renamed.reduce((text, name) => text.replace(new RegExp(`\\b_${name}\\b`, 'g'), name), code);
}

/** Importing one of Node's modules loads all that it could lazily load, such as the streams of `node:fs`. */
function withLazyBuiltIns(code) {
  return code.replace(
    /import\s*\{([^}]*)\}\s*from\s*("node:\w+")/g,
    (_, names, module) => `const{${names.replace(/\s+as\s+/g, ':')}}=process.getBuiltinModule(${module})`,
  );
}

export async function bundle() {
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
    plugins: [{ name: 'beanweave', setup }],
    logLevel: 'warning',
    write: false,
  });
  mkdirSync('dist/bundle');
  for (const { path, text } of outputFiles) {
    writeFileSync(path, withLazyBuiltIns(withClassNames(text)), { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  for (const name of ['lazy-modules.cjs', 'schema-errors.cjs']) copyFileSync(`dist/${name}`, `dist/bundle/${name}`);
}
