// A process may load the package more than once: a workspace installs two copies, or a framework bundles it into each
// route. The build (scripts/share-chunks.js) sends every chunk of the bundle through this file, so that only the first
// copy's code runs, and the others export that copy's classes, functions and state. Each copy has its own instance of
// this file, which therefore imports nothing at run time.
import type { ErrorCode } from './errors.js';

type Import = (specifier: string) => Promise<unknown>;

/** The `import()` expressions of one copy. A bundler or a test runner has rewritten them for that copy alone. */
type Imports = Record<string, Import>;

/** What the copies of one build have in common. */
interface Shared {
  /** The exports of each chunk, by the name of its file. */
  readonly chunks: Map<string, unknown>;
  /** The imports of the copy through which a context was last loaded. */
  imports: Imports;
}

/** Every version finds the others here, so this stays a Map whose keys can be shown to a user. */
const BUILDS = Symbol.for('beanweave.builds');

const ownImports: Imports = {};

function warnOfOtherBuilds(build: string, others: readonly string[]): void {
  const message =
    `This process has loaded beanweave ${build} beside ${others.join(' and ')}. They do not see each other's ` +
    'decorators, proxies or transactions, so advice may be skipped and a write may escape its transaction.\n' +
    "Have every package use one version: 'npm ls beanweave' lists them.";
  process.emitWarning(message, { type: 'BeanweaveWarning', code: 'BW_SEVERAL_VERSIONS' satisfies ErrorCode });
}

function sharedBy(build: string): Shared {
  const builds = ((globalThis as { [BUILDS]?: Map<string, Shared> })[BUILDS] ??= new Map<string, Shared>());
  if (!builds.has(build)) {
    if (builds.size > 0) warnOfOtherBuilds(build, [...builds.keys()]);
    builds.set(build, { chunks: new Map(), imports: ownImports });
  }
  return builds.get(build)!;
}

/** The exports of a chunk. `evaluate` is the chunk's code, which does not run if another copy's has. */
export function shareChunk(
  build: string,
  file: string,
  imports: Imports,
  evaluate: (importAt: (key: string) => Import) => unknown,
): unknown {
  const shared = sharedBy(build);
  Object.assign(ownImports, imports);
  const importAt = (key: string): Import => shared.imports[key] ?? imports[key]!;
  if (!shared.chunks.has(file)) shared.chunks.set(file, evaluate(importAt));
  return shared.chunks.get(file);
}

/**
 * The `loadContext` that this copy exports. A load imports through the copy that was called, since only that one may be
 * able to: Vitest compiles a user's classes for its own copy alone, and a dev server that restarts closes the old copy.
 */
export function loadingThroughThisCopy(build: string, load: (...args: unknown[]) => unknown): unknown {
  return function loadContext(config: unknown, ...rest: unknown[]): unknown {
    sharedBy(build).imports = ownImports;
    return load(config, ...rest);
  };
}
