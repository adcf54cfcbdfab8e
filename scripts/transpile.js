// Turns each file of src into one of dist by taking its types out, which `isolatedModules` makes safe.
// The tests of internals import these files, and the bundle is made of them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'rolldown/utils';

const isSource = (path) => /\.c?ts$/.test(path) && !path.endsWith('.d.ts');

export function transpile() {
  for (const path of readdirSync('src', { recursive: true }).filter(isSource)) {
    const source = join('src', path);
    const target = join('dist', path.replace(/ts$/, 'js'));
    // The defaults keep class fields as they are written, as tsc does for the target in tsconfig.json.
    const { code, errors } = transformSync(source, readFileSync(source, 'utf8'), { tsconfig: false });
    if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, target.endsWith('.cjs') ? `"use strict"; ${code}` : code);
  }
}
