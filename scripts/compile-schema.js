// Compiling the schema at build time spares every process the 90 ms that ajv takes to load and compile.
import Ajv from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';

const TUNING = [
  // ajv copies its list of errors each time it adds to it, which is quadratic in a file with thousands of them.
  {
    find: 'vErrors.concat(',
    replacement: 'append(vErrors, ',
    helper: 'function append(all, more) { for (const error of more) all.push(error); return all; }',
  },
  // It escapes every key for the path of an error that seldom comes.
  {
    find: /(key\d+)\.replace\(\/~\/g, "~0"\)\.replace\(\/\\\/\/g, "~1"\)/g,
    replacement: 'escapeKey($1)',
    helper: `function escapeKey(key) {
      return key.includes('~') || key.includes('/') ? key.replaceAll('~', '~0').replaceAll('/', '~1') : key;
    }`,
  },
];

const withoutDescriptions = (key, value) => (key === 'description' && typeof value === 'string' ? undefined : value);

/** The source of an ES module that exports `validate` and imports nothing. */
export function compileSchema(json) {
  const ajv = new Ajv({
    code: { source: true, esm: true, lines: true },
    allErrors: true,
    // Messages are written from the data and the part of the schema that it failed.
    verbose: true,
    messages: false,
    inlineRefs: false,
    strictTypes: false,
    strictNumbers: false,
  });
  const code = standaloneCode(ajv, ajv.compile(JSON.parse(json, withoutDescriptions)));
  if (code.includes('require(')) throw new Error("The schema uses a keyword that needs ajv's run-time code.");
  return TUNING.reduce(tune, code);
}

function tune(code, { find, replacement, helper }) {
  const tuned = code.replaceAll(find, replacement);
  if (tuned === code) throw new Error(`ajv's generated code no longer has ${find}.`);
  return `${tuned}\n${helper}\n`;
}
