// Runs tap, with this script's arguments, and reports how much of src ran in the tests and in the processes they start.
// The package ships no source maps, so they are made here, in memory, by building once more.
// The core is bundled whole for the run, since the parts that are cut from it have no maps.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mergeScriptCovs } from '@bcoe/v8-coverage';
import { CoverageReport } from 'monocart-coverage-reports';
import { build } from 'rolldown';
import { bundleModules, REQUIRED_BUNDLES, WHOLE_BUNDLE } from './bundle.js';
import { transpiled } from './transpile.js';

/**
 * The least share of src, in percent, that the tests must run. Statements are left out: the bundler rewrites imports
 * and declarations, so those of a module and of its copy in the bundle would be counted apart.
 */
const FLOORS = { lines: 90, branches: 83, functions: 90 };

async function bundledWithMaps(bundle, modules) {
  const withMaps = { name: 'with-maps', load: (id) => modules.find(({ file }) => file === id) };
  const { output } = await build({
    ...bundle,
    plugins: [...bundle.plugins, withMaps],
    output: { ...bundle.output, sourcemap: 'hidden' },
    write: false,
  });
  const chunks = output.filter(({ map }) => map);
  return chunks.map(({ fileName, code, map }) => ({ file: resolve('dist/bundle', fileName), code, map }));
}

/** The files of dist that come from src, by URL. Each starts as never run, so that what no test loads counts too. */
async function scriptsInDist() {
  const modules = transpiled({ sourcemap: true });
  const scripts = new Map();
  const bundles = await Promise.all([WHOLE_BUNDLE, ...REQUIRED_BUNDLES].map((each) => bundledWithMaps(each, modules)));
  for (const { file, code, map } of [...modules, ...bundles.flat()]) {
    const source = readFileSync(file, 'utf8');
    if (source !== code) throw new Error(`${file} is not what src gives now. Build again.`);
    const url = pathToFileURL(file).href;
    const whole = {
      functionName: '',
      isBlockCoverage: true,
      ranges: [{ startOffset: 0, endOffset: code.length, count: 0 }],
    };
    scripts.set(url, { url, source, sourceMap: JSON.parse(JSON.stringify(map)), functions: [whole] });
  }
  return scripts;
}

/** Adds the counts that V8 wrote for each process. */
function addCounts(scripts, folder) {
  for (const name of readdirSync(folder)) {
    for (const counts of JSON.parse(readFileSync(join(folder, name), 'utf8')).result) {
      const script = scripts.get(counts.url);
      if (script) script.functions = mergeScriptCovs([script, counts]).functions;
    }
  }
}

async function report(scripts) {
  const coverage = new CoverageReport({
    name: 'Coverage of src',
    outputDir: '.tap/coverage-of-src',
    reports: ['console-summary', 'v8'].map((kind) => [kind, { metrics: Object.keys(FLOORS) }]),
    sourceFilter: (path) => path.startsWith('src/'),
  });
  await coverage.add([...scripts.values()]);
  return (await coverage.generate()).summary;
}

await bundleModules(WHOLE_BUNDLE);
const scripts = await scriptsInDist();
const counts = mkdtempSync(join(tmpdir(), 'beanweave-coverage-'));
process.on('exit', () => rmSync(counts, { recursive: true, force: true }));

const env = { ...process.env, NODE_V8_COVERAGE: counts, WHOLE_CORE: 'true' };
const { status } = spawnSync('npx', ['tap', ...process.argv.slice(2)], { env, stdio: 'inherit' });
if (status !== 0) process.exitCode = 1;
await bundleModules();

addCounts(scripts, counts);
const summary = await report(scripts);
for (const [measure, floor] of Object.entries(FLOORS)) {
  const { pct } = summary[measure];
  if (pct >= floor) continue;
  console.error(`The tests run ${pct}% of the ${measure} in src, and must run ${floor}%.`);
  process.exitCode = 1;
}
