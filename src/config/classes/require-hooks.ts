// ts-node compiles the TypeScript of a CommonJS project by a hook on `require`, which `import()` goes past.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { packageFolderOf } from '../source/packages.js';

function isInModulePackage(path: string): boolean {
  const folder = packageFolderOf(path);
  if (folder === undefined) return false;
  return (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { type?: unknown }).type === 'module';
}

/** Whether the file is TypeScript that the program itself would `require`, through such a hook. */
export function needsRequire(path: string): boolean {
  const extension = extname(path);
  if (!['.ts', '.tsx', '.cts'].includes(extension) || !('.ts' in createRequire(path).extensions)) return false;
  return extension === '.cts' || !isInModulePackage(path);
}
