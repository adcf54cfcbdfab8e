// How a program of ES modules finds and loads a module. The CommonJS build has module-system.commonjs.ts instead.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { resolutionOptions } from './node-options.js';
import { needsRequire } from './require-hooks.js';
import { importsThroughVite } from './vite.js';

/** The file that was started. Empty if there is none. */
export function programFile(): string {
  return process.argv[1] ?? '';
}

export async function loadModule(url: string): Promise<Record<string, unknown>> {
  const path = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  if (path && !importsThroughVite() && needsRequire(path)) return { default: createRequire(path)(path) as unknown };
  return import(/* @vite-ignore */ url) as Promise<Record<string, unknown>>;
}

/** The URL that an `import` in the module `from` leads to, which may be that of a file that does not exist. */
export async function resolveImport(specifier: string, from: string): Promise<string | undefined> {
  const { moduleResolve } = await import('import-meta-resolve');
  const { conditions, preservesSymlinks } = resolutionOptions();
  try {
    return moduleResolve(specifier, new URL(from), conditions, preservesSymlinks).href;
  } catch (error) {
    return (error as { url?: string }).url;
  }
}
