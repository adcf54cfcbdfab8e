// The package ships a bundle: importing two hundred small modules would take longer than all the rest of a start.
// Its code is the compiler's, with the names and comments of the source, for stack traces and debuggers.
import { chmodSync, copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, isAbsolute, resolve } from 'node:path';
import { build } from 'rolldown';
import { cheapBuiltIns } from './cheap-built-ins.js';
import { deferParts } from './defer-parts.js';
import { COPIES_ENTRY, shareChunks } from './share-chunks.js';

/** An export of package.json that leads to dist/bundle/NAME.js is built from src/NAME.ts. */
const ENTRY_NAMES = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((target) => typeof target === 'object')
  .map((target) => basename(target.default, '.js'));
const ENTRY_POINTS = Object.fromEntries(ENTRY_NAMES.map((name) => [name, `dist/${name}.js`]));

const LAZY = 'lazy-modules.cjs';
const LAZY_ID = '\0lazy';

/** These stay as they are, beside the bundle. */
const COMMONJS_FILES = [LAZY, 'schema-errors.cjs', 'expression-language.cjs', 'resilience-counting.cjs'];

const READABLE = {
  minify: false,
  minifyInternalExports: false,
  // This touches only the few classes and functions whose names clash.
  keepNames: true,
  // One other character would make V8 keep the whole source in two bytes for each.
  charset: 'ascii',
};

/** Each file costs a start about a millisecond, so what the main entry point imports is one, less its parts. */
const CORE = { name: 'core', test: (id) => resolve(id) === resolve(ENTRY_POINTS.index) };

const isPackage = (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier) && !isBuiltin(specifier);

const externals = {
  name: 'externals',
  resolveId(specifier, importer) {
    if (importer === undefined) return null;
    const file = COMMONJS_FILES.find((name) => specifier.endsWith(`/${name}`));
    if (file) return { id: `./${file}`, external: true };
    return isPackage(specifier) ? { id: specifier, external: true } : null;
  },
};

/**
 * With `ssr.noExternal`, Vite's dev server runs even a CommonJS file as an ES module. The lazy modules then export
 * nothing, and are required instead. Everywhere else the import gives them, and a bundler can follow that.
 */
const lazyModulesUnderVite = {
  name: 'lazy-modules-under-vite',
  resolveId: (specifier, importer) => (specifier.endsWith(`/${LAZY}`) && importer !== LAZY_ID ? LAZY_ID : null),
  load(id) {
    if (id !== LAZY_ID) return null;
    return `import imported from './${LAZY}';
      const lazy = imported ?? process.getBuiltinModule('node:module')['createRequire'](import.meta.url)('./${LAZY}');
      export default lazy;`;
  },
};

function guardLazyExports() {
  const file = `dist/bundle/${LAZY}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^module\.exports\b/gm, 'if (typeof module === "object") $&'));
}

/** In the CommonJS build, `x.commonjs.js` stands in for `x.js`. */
const commonJsVariants = {
  name: 'commonjs-variants',
  resolveId(specifier, importer) {
    if (importer === undefined || !specifier.startsWith('.')) return null;
    const variant = resolve(importer, '..', specifier.replace(/\.js$/, '.commonjs.js'));
    return specifier.endsWith('.js') && existsSync(variant) ? variant : null;
  },
};

/**
 * In a CommonJS project, loaders such as tsx compile even this bundle to CommonJS. An `import()` of a chunk would then
 * read and compile the core a second time, so such a copy requires its chunks instead.
 */
const oneCopyUnderLoaders = {
  name: 'one-copy-under-loaders',
  renderChunk(code, { fileName }) {
    const changed = code.replace(/\bimport\(("\.\/[^"]+\.js")\)/g, '(requireChunk($1) ?? import($1))');
    if (changed === code) return null;
    const isCompiled = `typeof module === "object" && module.filename?.endsWith(${JSON.stringify(fileName)})`;
    const helper = `function requireChunk(file) { if (${isCompiled}) return Promise.resolve(module["require"](file)); }`;
    // No line moves, so a source map stays true.
    return { code: `${changed}\n${helper}\n`, map: null };
  },
};

const OUTPUT = { ...READABLE, dir: 'dist/bundle', codeSplitting: { groups: [CORE] } };

/** The bundle with all of the core in one file, for which a source map can be made. */
export const WHOLE_BUNDLE = {
  input: { ...ENTRY_POINTS, ...COPIES_ENTRY, cli: 'dist/cli/main.js' },
  platform: 'node',
  plugins: [cheapBuiltIns, lazyModulesUnderVite, externals, shareChunks('esm'), oneCopyUnderLoaders],
  output: { ...OUTPUT, format: 'esm', assetFileNames: '[name]-[hash][extname]' },
};

const MODULE_BUNDLE = { ...WHOLE_BUNDLE, plugins: [deferParts, ...WHOLE_BUNDLE.plugins] };

/** Synchronous code loads these on first use, which only `require` can do. */
export const REQUIRED_BUNDLES = Object.entries({
  'expression-language.cjs': 'dist/expressions/language/entry.js',
  'resilience-counting.cjs': 'dist/aop/interceptors/resilience/counting/entry.js',
}).map(([entryFileNames, input]) => ({
  input,
  platform: 'node',
  plugins: [externals],
  output: { ...READABLE, format: 'cjs', dir: 'dist', entryFileNames },
}));

export async function bundleModules(bundle = MODULE_BUNDLE) {
  await Promise.all([build(bundle), ...REQUIRED_BUNDLES.map((each) => build(each))]);
  chmodSync('dist/bundle/cli.js', 0o755);
  // lazy-modules.cjs has been written with its list of the parts.
  const missing = COMMONJS_FILES.filter((name) => !existsSync(`dist/bundle/${name}`));
  for (const name of missing) copyFileSync(`dist/${name}`, `dist/bundle/${name}`);
  guardLazyExports();
}

/** For a `require` that cannot load an ES module, as Jest's cannot. Node's own can, and never comes here. */
export function bundleCommonJs() {
  return build({
    input: { ...ENTRY_POINTS, ...COPIES_ENTRY },
    platform: 'node',
    plugins: [externals, commonJsVariants, shareChunks('cjs')],
    output: { ...OUTPUT, format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' },
  });
}

/** The declarations count as CommonJS, which both kinds of module may import, so that there is one of each type. */
export function shareDeclarations() {
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const name of ENTRY_NAMES) writeFileSync(`dist/types/${name}.d.mts`, `export * from './${name}.js';\n`);
}
