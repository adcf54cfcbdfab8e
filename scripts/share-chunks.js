// Wraps the code of each chunk in a function that runs once in a process, however many copies of this build it loads.
// src/copies.ts is the part that runs. No line moves, so a source map stays true.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { parseSync } from 'rolldown/utils';

/** The entry point that the wrapped chunks import. */
export const COPIES_ENTRY = { copies: 'dist/copies.js' };

/** Builds from a git URL differ though their version does not, so a digest of the sources goes with the version. */
function nameOfBuild(format) {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const paths = readdirSync('src', { recursive: true }).filter((path) => /\.(c?ts|json)$/.test(path));
  const digest = createHash('sha256');
  for (const path of paths.sort()) digest.update(readFileSync(resolve('src', path)));
  return `${version} (${format === 'cjs' ? 'CommonJS ' : ''}build ${digest.digest('hex').slice(0, 8)})`;
}

/** The command line runs once anyway, and has a top-level `await`. */
function isShared({ moduleIds }) {
  const own = moduleIds.filter((id) => id.startsWith(resolve('dist') + sep));
  const isPerCopy = (id) => id === resolve(COPIES_ENTRY.copies) || id.startsWith(resolve('dist/cli') + sep);
  return own.length > 0 && !own.some(isPerCopy);
}

/** Each `import()` moves out of the shared code, into a table that every copy has for itself. */
function withImportsMovedOut(code, dynamicImports, fileName) {
  const table = [];
  let changed = code;
  for (const { start, end, moduleRequest } of dynamicImports.toSorted((a, b) => b.start - a.start)) {
    const argument = code.slice(moduleRequest.start, moduleRequest.end);
    const isVariable = /^[\w$]+$/.test(argument);
    if (!isVariable && !/^"[^"]*"$/.test(argument))
      throw new Error(`Give import() a plain string or a variable, and not ${argument}.`);
    const key = JSON.stringify(`${fileName}:${table.length}`);
    table.push(`${key}: (${isVariable ? argument : ''}) => ${code.slice(start, end).replace(/\s*\n\s*/g, ' ')}`);
    changed = `${changed.slice(0, start)}importAt(${key})${changed.slice(start + 'import'.length)}`;
  }
  return { changed, table: `{ ${table.join(', ')} }` };
}

function shareModule(code, fileName, build) {
  const { staticImports, dynamicImports } = parseSync('chunk.js', code).module;
  const { changed, table } = withImportsMovedOut(code, dynamicImports, fileName);
  const imported = new Set(staticImports.flatMap(({ entries }) => entries.map(({ localName }) => localName.value)));
  const bodyStart = staticImports.at(-1)?.end ?? 0;
  const exportList = /\nexport \{ (.*) \};\s*$/.exec(changed);
  const body = changed.slice(bodyStart, exportList?.index);
  const exported = exportList?.[1] ? exportList[1].split(', ').map((each) => each.split(' as ')) : [];
  const own = new Set(exported.map(([local]) => local).filter((local) => !imported.has(local)));
  const variable = [...body.matchAll(/^let ([\w$]+)/gm)].find(([, name]) => own.has(name));
  if (variable)
    throw new Error(`Another chunk would not see '${variable[1]}' change. Export a function that reads it.`);

  // With the same name outside the function, a user's bundler would rename the class inside it.
  const outerName = (local) => (own.has(local) ? `shared$${local}` : local);
  const valueOf = (local) =>
    local === 'loadContext' ? `loadingThroughThisCopy(${build}, chunk$.${local})` : `chunk$.${local}`;
  return [
    changed.slice(0, bodyStart),
    `import { loadingThroughThisCopy, shareChunk } from "./copies.js"; `,
    // The brackets round the function have V8 compile it at once, and not scan it twice.
    `const chunk$ = shareChunk(${build}, ${JSON.stringify(fileName)}, ${table}, (function (importAt) {`,
    body,
    `\nreturn { ${[...own].join(', ')} }; }));\n`,
    ...[...own].map((local) => `const ${outerName(local)} = ${valueOf(local)};\n`),
    `export { ${exported.map(([local, name = local]) => `${outerName(local)} as ${name}`).join(', ')} };\n`,
  ].join('');
}

function shareCommonJs(code, fileName, build) {
  const share = `require("./copies.cjs").shareChunk(${build}, ${JSON.stringify(fileName)}, {}`;
  return `module.exports = ${share}, (function () { "use strict"; const exports = {}; ${code}\nreturn exports; }));\n`;
}

export function shareChunks(format) {
  let build;
  return {
    name: 'share-chunks',
    renderStart() {
      build = JSON.stringify(nameOfBuild(format));
    },
    renderChunk(code, chunk) {
      if (!isShared(chunk)) return null;
      return { code: (format === 'cjs' ? shareCommonJs : shareModule)(code, chunk.fileName, build), map: null };
    },
  };
}
