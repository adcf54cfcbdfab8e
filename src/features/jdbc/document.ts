import type { OneOrMany } from '../../seam/index.js';

export const FAILURE_RULES = ['NONE', 'DROPS', 'ALL'] as const;
export const EXECUTIONS = ['INIT', 'DESTROY'] as const;

export interface JdbcSections {
  readonly initializeDatabase?: OneOrMany<InitializeDatabase>;
}

export interface InitializeDatabase {
  /** The name of the client's bean. The default is `dataSource`. */
  readonly dataSource?: string;
  readonly enabled?: boolean | string;
  /** Which statements may fail: `NONE` (the default), `DROPS` or `ALL`. */
  readonly ignoreFailures?: string;
  readonly separator?: string;
  /** The seconds that connecting, and each statement, may take. The default is 300. */
  readonly timeout?: number | string;
  readonly scripts: readonly SqlScript[];
}

export interface SqlScript {
  readonly location: string;
  readonly encoding?: string;
  readonly separator?: string;
  /** With `DESTROY` the script runs when the context closes. */
  readonly execution?: (typeof EXECUTIONS)[number];
}
