import type { TypeNames } from '../aop/types/type-names.js';
import type { Registry } from './definitions/registry.js';
import type { Diagnostics } from './diagnostics.js';

/** All that a configuration says. A context is made from it twice: once as a rehearsal, and once for real. */
export interface Blueprint {
  readonly registry: Registry;
  readonly names: TypeNames;
  /** Those that `runInScope` can open. */
  readonly scopes: ReadonlySet<string>;
  /** The `Autowired` decorator takes effect. */
  readonly annotationConfig: boolean;
  readonly diagnostics: Diagnostics;
  readonly parent: Blueprint | undefined;
}
