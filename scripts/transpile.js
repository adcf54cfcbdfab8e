// Turns each file of src into one of dist by taking its types out, which `isolatedModules` makes safe.
// The tests of internals import these files, and the bundle is made of them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { transformSync } from 'rolldown/utils';

const isSource = (path) => /\.c?ts$/.test(path) && !path.endsWith('.d.ts');

/** For each source, the path in dist and the code that belongs there, and with `sourcemap` a map. */
export function transpiled({ sourcemap = false } = {}) {
  const paths = readdirSync('src', { recursive: true }).filter(isSource);
  return paths.map((path) => {
    const source = resolve('src', path);
    const file = resolve('dist', path.replace(/ts$/, 'js'));
    // The defaults keep class fields as they are written, as tsc does for the target in tsconfig.json.
    const { code, map, errors } = transformSync(source, readFileSync(source, 'utf8'), { tsconfig: false, sourcemap });
    if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
    return { file, code: file.endsWith('.cjs') ? `"use strict"; ${code}` : code, map };
  });
}

export function transpile() {
  for (const { file, code } of transpiled()) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
}
