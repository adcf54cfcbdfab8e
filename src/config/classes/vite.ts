// Vite's dev server evaluates a program's modules itself, and anew after each edit. It leaves a package to Node, and so
// also whatever that package imports, unless the package is listed in `ssr.noExternal`.
import { isAbsolute, sep } from 'node:path';
import { callSites } from '../../aop/support/call-sites.js';
import { showPath, type Report } from '../../problems.js';

const MOST_FRAMES = 10;

/** For the latest load, as is the copy of the package through which classes are imported. */
let runByVite: 'nothing' | 'the program' | 'the package too' = 'nothing';

/** Vite makes a function of a module's text, and names that after the module's file. */
function isEvaluatedFile(site: NodeJS.CallSite): boolean {
  return site.isEval() && isAbsolute(site.getScriptNameOrSourceURL() ?? '');
}

/** `load` is the running `loadContext`. Its caller is the wrapper that each copy of the package has for itself. */
export function noteWhoLoads(load: (...args: never[]) => unknown): void {
  const [isOwnCopyEvaluated, ...callers] = callSites(load, MOST_FRAMES).map(isEvaluatedFile);
  if (isOwnCopyEvaluated) runByVite = 'the package too';
  else runByVite = callers.includes(true) ? 'the program' : 'nothing';
}

/** Whether this package's `import()` is Vite's or Vitest's, which compile TypeScript. */
export function importsThroughVite(): boolean {
  return runByVite === 'the package too' || process.env.VITEST !== undefined;
}

/** Whether Vite's dev server runs the program, and Node would import its classes. */
export function importsBehindVite(): boolean {
  return runByVite === 'the program';
}

export const NO_EXTERNAL = "Set ssr.noExternal to ['beanweave'] in Vite's config.";

/** Each origin has the path or the specifier of a module that a load has imported. */
export function warnOfImportsBehindVite(origins: Iterable<{ readonly module: string }>, warn: Report): void {
  if (!importsBehindVite()) return;
  const modules = Array.from(origins, ({ module }) => module);
  const own = modules.find((module) => isAbsolute(module) && !module.includes(`${sep}node_modules${sep}`));
  if (own === undefined) return;
  const message =
    `Vite runs the program, but Node has imported '${showPath(own)}' for the configuration. ` +
    `So its classes are not those that the program imports, and stay as they are after an edit.\n${NO_EXTERNAL}`;
  warn({ code: 'BW_STALE_CLASS', message });
}
