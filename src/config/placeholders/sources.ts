// The sources of properties, in the order in which they are asked.
import type { Place } from '../../problems.js';
import { isSameNotation, USUAL_NOTATION, type Notation } from './notation.js';

/** Whether the environment is asked before a source, after it, or not at all. */
export type EnvironmentMode = 'OVERRIDE' | 'FALLBACK' | 'NEVER';

export interface PropertySource {
  /** The id of the configurer bean that it comes from. */
  readonly beanName: string | undefined;
  readonly place: Place;
  readonly order: number | undefined;
  /** Of sources with the same `order`, the one that is declared first is asked first. */
  readonly turn: number;
  readonly ignoresUnresolvable: boolean;
  readonly environmentMode: EnvironmentMode;
  /** The source only fills the placeholders that are written in this way. */
  readonly notation: Notation;
  /** Read when it is asked, since a `properties-ref` may name a bean that comes later. */
  entries(): ReadonlyMap<string, string>;
}

/** `db.url` is `DB_URL` in the environment. */
export function environmentName(key: string): string {
  return key.replace(/[.-]/g, '_').toUpperCase();
}

export function textIn(source: PropertySource, key: string): string | undefined {
  return source.entries().get(key) ?? source.entries().get(environmentName(key));
}

/** Whether the source changes how placeholders are read, beyond giving them values. */
export function changesRules({ environmentMode, notation }: PropertySource): boolean {
  return environmentMode !== 'OVERRIDE' || !isSameNotation(notation, USUAL_NOTATION);
}

/** A configurer is replaced by a later one of its id, as any bean is. */
export function withoutReplaced<T extends { readonly beanName?: string | undefined }>(all: readonly T[]): T[] {
  const latest = new Map(all.map((each) => [each.beanName, each]));
  return all.filter((each) => each.beanName === undefined || latest.get(each.beanName) === each);
}

export class Sources {
  readonly all: readonly PropertySource[];
  /** The usual one is always among them. The longest prefix comes first, since it may start with another. */
  readonly notations: readonly Notation[];

  constructor(sources: readonly PropertySource[]) {
    const orderOf = ({ order }: PropertySource): number => order ?? Number.MAX_VALUE;
    this.all = withoutReplaced(sources).sort((a, b) => orderOf(a) - orderOf(b) || a.turn - b.turn);
    this.notations = [...this.all.map(({ notation }) => notation), USUAL_NOTATION]
      .filter((notation, at, all) => all.findIndex((each) => isSameNotation(each, notation)) === at)
      .sort((a, b) => b.prefix.length - a.prefix.length);
  }

  of(notation: Notation): PropertySource[] {
    return this.all.filter((source) => isSameNotation(source.notation, notation));
  }

  /** Whether the environment is asked before any source that has the key. */
  yieldToEnvironment(key: string, notation: Notation): boolean {
    const sources = this.of(notation);
    for (const source of sources) {
      if (source.environmentMode === 'OVERRIDE') return true;
      if (textIn(source, key) !== undefined) return false;
      if (source.environmentMode === 'FALLBACK') return true;
    }
    return sources.length === 0;
  }

  /** Also where all sources have another notation, which is chosen so that `${...}` can be plain text. */
  ignoreUnresolvable(notation: Notation): boolean {
    return this.all.length > 0 && this.of(notation).every((source) => source.ignoresUnresolvable);
  }
}
