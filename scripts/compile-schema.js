// Compiling the schema at build time spares every process the 90 ms that ajv takes to load and compile.
import Ajv from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';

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
  // ajv copies its list of errors each time it adds to it, which is quadratic in a file with thousands of them.
  const linear = code.replaceAll('vErrors.concat(', 'append(vErrors, ');
  if (linear === code || linear.includes('require(')) throw new Error("ajv's generated code has an unexpected form.");
  return `${linear}\nfunction append(all, more) { for (const error of more) all.push(error); return all; }\n`;
}
