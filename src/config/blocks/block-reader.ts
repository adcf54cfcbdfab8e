import { isType, type Type } from '../../aop/types/type.js';
import { BeanweaveError, type ErrorCode } from '../../errors.js';
import type { TextType } from '../../aop/types/descriptions.js';
import { convertText } from '../../factorybean/definitions/convert.js';
import type { Written } from '../../factorybean/definitions/definition.js';
import { CodeSource, type Finding, type Place, type Report } from '../../problems.js';
import type { Defaults } from '../document/document.js';
import type { Positions } from '../document/positions.js';
import { findingIn } from '../document/wording.js';
import type { Expression } from '../placeholders/expressions.js';
import type { Placeholders, Warn } from '../placeholders/placeholders.js';
import type { PackageRoots } from '../source/packages.js';
import type { ConfigFiles } from './config-files.js';

/** What all of the files of one load share. */
export interface Load {
  readonly classPath: readonly string[];
  readonly disk: ConfigFiles;
  readonly packageRoots: PackageRoots;
  readonly placeholders: Placeholders;
  readonly report: Report;
  readonly warn: Report;
}

/** A file or a nested `<beans>`: reads the text in it, with the placeholders filled and the places kept. */
export class BlockReader {
  /** The top-level bean being read, which keeps its own list of placeholders that have no value. */
  bean: { readonly name: string; readonly unresolved: Finding[] } | undefined;
  /** How many problems it has reported, by which a reader tells whether what it has read is whole. */
  problems = 0;

  constructor(
    readonly load: Load,
    readonly positions: Positions,
    readonly defaults: Defaults,
  ) {}

  get classPath(): readonly string[] {
    const { classPath, packageRoots } = this.load;
    const root = packageRoots.of(this.positions.file.path);
    return root === undefined ? classPath : [...classPath, root];
  }

  refuse(code: ErrorCode, message: string, place: Place | undefined): undefined {
    this.problems++;
    // Its value may well be in the file that has been reported as unreadable.
    if (code === 'BW_UNRESOLVED_PLACEHOLDER' && this.load.placeholders.lacksFile) return undefined;
    const finding = findingIn(this.bean?.name, code, message, place ?? { file: this.positions.file });
    if (this.bean && code === 'BW_UNRESOLVED_PLACEHOLDER') this.bean.unresolved.push(finding);
    else this.load.report(finding);
    return undefined;
  }

  /** Reports a coded error that `work` throws. */
  attempt<T>(place: Place | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BeanweaveError)) throw error;
      return this.refuse(error.code, error.message, place);
    }
  }

  fill(text: string, place: Place | undefined): string | undefined {
    if (!this.load.placeholders.mayBeIn(text)) return text;
    return this.attempt(place, () => this.load.placeholders.fill(text, this.#warnAt(place)));
  }

  fillValue(text: string, place: Place | undefined): (string | Expression)[] | undefined {
    return this.attempt(place, () => this.load.placeholders.fillValue(text, this.#warnAt(place)));
  }

  /** Trimmed. Undefined if the key is absent, or its text has been refused. */
  written<Parent extends object>(parent: Parent, key: keyof Parent & (string | number)): Written | undefined {
    const given = parent[key] as string | number | boolean | undefined;
    if (given === undefined) return undefined;
    const place = this.positions.ofValue(parent, key);
    const text = this.fill(String(given), place)?.trim();
    return text === undefined ? undefined : { text, place };
  }

  /** The entries of a list, or of a text that separates them. */
  writtenList<Parent extends object>(parent: Parent, key: keyof Parent & string, separator: RegExp): Written[] {
    const given: unknown = parent[key];
    const entries = Array.isArray(given) ? given.map((_, at) => this.written(given, at)) : [this.written(parent, key)];
    return entries.flatMap(
      (entry) =>
        entry?.text
          .split(separator)
          .flatMap((text) => (text.trim() ? { text: text.trim(), place: entry.place } : [])) ?? [],
    );
  }

  converted<Parent extends object>(parent: Parent, key: keyof Parent & string, type: TextType): unknown {
    const { text, place } = this.written(parent, key) ?? {};
    if (text === undefined) return undefined;
    return convertText(text, type, (problem) => this.refuse('BW_INVALID_VALUE', `'${key}' ${problem}`, place));
  }

  /** A configuration that is an object may hold the class itself, where a file has its name. */
  classOrName({ text, place }: Written): Type | string {
    const given = place?.file instanceof CodeSource ? place.file.classes.get(place.offset!)?.type : undefined;
    return isType(given) ? given : text;
  }

  /** The files that a location names. */
  resources({ text, place }: Written, isOptional = false): string[] {
    const paths = this.attempt(place, () => this.load.disk.find(text, this.positions.file.path, this.classPath));
    if (isOptional) return paths?.filter((path) => this.load.disk.exists(path)) ?? [];
    if (paths?.length === 0)
      this.load.warn({ code: 'BW_NOTHING_MATCHED', message: `No file matches '${text}'.`, place });
    return paths ?? [];
  }

  /** The content of the files that a location names. One that cannot be read is reported, and left out. */
  texts(location: Written, encoding: string | undefined): { path: string; text: string }[] {
    return this.resources(location).flatMap((path) => {
      const text = this.load.disk.readText(path, { encoding, from: location.place }, this.load.report);
      return text === undefined ? [] : { path, text };
    });
  }

  #warnAt(place: Place | undefined): Warn {
    return (code, message) => this.load.warn({ code, message, place });
  }
}
