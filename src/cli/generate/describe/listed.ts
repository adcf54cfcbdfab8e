import type TS from 'typescript';

export interface Export {
  /** A file's path or a package's specifier. */
  readonly module: string;
  readonly path: readonly string[];
}

/** Where the generated module gets a value from. */
export type Access = Export | { readonly superclassOf: string };

/** One entry of `classes`, before it is described. */
export interface Listed {
  readonly key: string;
  readonly names: Set<string>;
  /** Undefined for what was really imported, having no declarations. */
  readonly symbol: TS.Symbol | undefined;
  /** The stand-in. Undefined, like `access`, for a type that the module cannot import. */
  value: unknown;
  access: Access | undefined;
  /** For an interface that a configuration names, where that found it. */
  declaredIn?: Export;
  /** Beans may be of it, so its members matter. Otherwise it is only mentioned by a signature. */
  isBean: boolean;
}
