// The data in a module that `beanweave generate` writes. A type is named by its key, or as in a signature.
import type { TextTarget } from '../../aop/types/descriptions.js';
import { BeanweaveError } from '../../errors.js';
import type { NamesEntry } from './names.js';

/** Version 2 added `otherMethods` and `fromSource`, and writes `places` as numbers. Version 1 has no `version`. */
export const FORMAT_VERSION = 2;

export function refuseLaterFormat({ version = 1 }: Pick<ClassesData, 'version'>): void {
  if (version <= FORMAT_VERSION) return;
  throw new BeanweaveError(
    'BW_STALE_MODULE',
    `The generated module has format ${version}, and this beanweave reads up to ${FORMAT_VERSION}.\nUpgrade beanweave, or run 'beanweave generate' again.`,
  );
}

export interface ValueEntry {
  /** Absent where it is not one type that a pointcut could name. */
  readonly type?: string | undefined;
  readonly nullable?: boolean | undefined;
  /** Absent where `type` says it all. */
  readonly text?: TextTarget | undefined;
}

export interface ParameterEntry extends ValueEntry {
  readonly name?: string | undefined;
  readonly optional?: boolean | undefined;
  readonly rest?: boolean | undefined;
  /** The types that have its generic type with other type arguments. */
  readonly unfit?: readonly string[] | undefined;
}

export interface MethodEntry {
  readonly params?: readonly ParameterEntry[] | undefined;
  readonly returns?: string | undefined;
  readonly optional?: boolean | undefined;
  readonly abstract?: boolean | undefined;
}

export interface OtherMethods {
  /** Those that return a promise. */
  readonly async?: readonly string[] | undefined;
  readonly plain?: readonly string[] | undefined;
}

/** One with no `value`, `module` or `superclassOf` is a type that TypeScript erases. */
export interface TypeEntry {
  readonly value?: unknown;
  /** A package or a CommonJS module, whose exports may not all be there to import by name. */
  readonly module?: object | undefined;
  readonly export?: readonly string[] | undefined;
  readonly superclassOf?: string | undefined;
  /** Its other qualified names. */
  readonly names?: readonly string[] | undefined;
  readonly implements?: readonly string[] | undefined;
  /** Absent where the constructor is inherited. */
  readonly new?: readonly ParameterEntry[] | undefined;
  readonly methods?: Readonly<Record<string, MethodEntry>> | undefined;
  /** A package's methods whose types are left out. Each text is a line of names, with spaces between them. */
  readonly otherMethods?: OtherMethods | undefined;
  readonly statics?: Readonly<Record<string, MethodEntry>> | undefined;
  readonly properties?: Readonly<Record<string, ValueEntry>> | undefined;
  readonly required?: readonly string[] | undefined;
  readonly open?: boolean | undefined;
  /** The constructor (`new`) and factories whose parameters were read from their code, which a load can so check. */
  readonly fromSource?: readonly string[] | undefined;
}

export interface ClassesData {
  readonly version?: number | undefined;
  readonly types: Readonly<Record<string, TypeEntry>>;
  /** By the file's path from the folder of the first one. */
  readonly named: Readonly<Record<string, NamesEntry>>;
}

export interface FileEntry {
  readonly document?: object | undefined;
  /**
   * Where each node, key and value of the document is, in the order of a walk through it. A number is
   * `line * width + column`. Version 1 has lines of `line:column` pairs instead.
   */
  readonly places?: readonly number[] | readonly string[] | undefined;
  readonly width?: number | undefined;
  readonly properties?: Readonly<Record<string, string>> | undefined;
  /** All of a file that a feature reads, such as an SQL script. */
  readonly text?: string | undefined;
  /** The files that each of its imports and locations stands for. */
  readonly locations?: Readonly<Record<string, readonly string[]>> | undefined;
}

/** Paths start at the folder of the project's package.json. */
export interface ConfigData {
  readonly classes: Readonly<Record<string, object>>;
  readonly load: readonly string[];
  readonly classPath: readonly string[];
  readonly files: Readonly<Record<string, FileEntry>>;
}
