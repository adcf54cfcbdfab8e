// Profiles and placeholders are only settled when the program runs, so the module must serve for all that they may be.
import { isBlock, isMapping, type Block, type Entry } from '../../../config/document/document.js';
import { isActive } from '../../../config/loading/collector.js';
import { findResources } from '../../../config/source/resources.js';
import type { RecordedFiles } from './recorded-files.js';

/** One way in which the configuration may be loaded. */
export interface Variant {
  readonly profiles: readonly string[];
  readonly properties: ReadonlyMap<string, string>;
  /**
   * `likely`: it turns on one block. `guessed`: a file happens to fit a location that has a placeholder. `mixed`: all
   * profiles at once, which only shows that a bean exists. `given`: what the command line asks to have checked.
   */
  readonly kind: 'likely' | 'guessed' | 'mixed' | 'given';
}

const PLAIN: Variant = { profiles: [], properties: new Map(), kind: 'likely' };

const LOCATION_KEYS = new Set(['import', 'imports', 'location', 'locations']);
const PLACEHOLDER = /\$\{([^${}:]+)(?::[^${}]*)?\}/g;

function conditionsOf({ profile = [] }: Block): string[] {
  return [profile].flat().flatMap((text) => text.match(/[^\s,;]+/g) ?? []);
}

/** The fewest changes that meet a condition. */
function meeting(condition: string, profiles: readonly string[]): string[] {
  if (condition === 'default') return [];
  if (condition === '!default') return ['other'];
  return condition.startsWith('!') ? profiles.filter((each) => each !== condition.slice(1)) : [...profiles, condition];
}

function locationsIn(node: unknown, isLocation = false): string[] {
  if (typeof node === 'string') return isLocation ? node.split(',').map((each) => each.trim()) : [];
  if (Array.isArray(node)) return node.flatMap((item) => locationsIn(item, isLocation));
  if (!isMapping(node)) return [];
  return Object.entries(node).flatMap(([key, value]) => locationsIn(value, isLocation || LOCATION_KEYS.has(key)));
}

/** The values that make a location such as `app-${env}.yaml` name a file that exists. */
function valuesFitting(location: string, from: string, classPath: readonly string[]): Map<string, string>[] {
  const keys = Array.from(location.matchAll(PLACEHOLDER), ([, key]) => key!.trim());
  const pattern = location.replace(PLACEHOLDER, '*');
  // With no extension or with a folder left open, it would fit nearly anything.
  if (keys.length === 0 || /[*?]/.test(location) || !/^(?![/\\]|\*\/|file:)[^${}]*\.\w+$/.test(pattern)) return [];
  const tail = pattern.replace(/^classpath:\/*|^(\.\.?\/)+/, '');
  const fits = new RegExp(`/${tail.replace(/[^\w*/]/g, '\\$&').replaceAll('*', '([^/]+)')}$`);
  return findResources(pattern, from, classPath).flatMap((path) => {
    const values = fits.exec(path.replaceAll('\\', '/'))?.slice(1);
    return values ? new Map(keys.map((key, at) => [key, values[at]!])) : [];
  });
}

export class Variants {
  /** The list grows while it is gone through. */
  readonly all: Variant[] = [PLAIN];
  readonly #tried = new Set<string>();
  readonly #profiles = new Set<string>();

  constructor(private readonly classPath: readonly string[]) {}

  /** Adds those that reach what `variant` has passed over in the files that it read. */
  addFrom(variant: Variant, { documents }: RecordedFiles): void {
    for (const [path, { document, positions }] of documents) {
      const visit = (block: Block): void => {
        const conditions = conditionsOf(block).filter((each) => !each.includes('${'));
        const written = conditions.map((text) => ({ text, place: undefined }));
        const place = `${path} ${positions.of(block).offset}`;
        for (const each of conditions) if (!/^!|^default$/.test(each)) this.#profiles.add(each);
        if (!isActive(written, new Set(variant.profiles))) {
          for (const each of conditions)
            this.#add(`${place} ${each}`, { ...variant, profiles: meeting(each, variant.profiles) });
          return;
        }
        for (const each of conditions)
          if (isActive([{ text: each, place: undefined }], new Set(variant.profiles)))
            this.#tried.add(`${place} ${each}`);
        const entries = Array.isArray(block.beans) ? (block.beans as Entry[]) : [];
        entries.filter(isBlock).forEach(visit);
        this.#addGuesses(variant, path, {
          ...block,
          beans: entries.length > 0 ? entries.filter((each) => !isBlock(each)) : block.beans,
        });
      };
      visit(document);
    }
  }

  /** Undefined unless there are profiles to mix. */
  mixed(): Variant | undefined {
    return this.#profiles.size > 1 ? { ...PLAIN, profiles: [...this.#profiles], kind: 'mixed' } : undefined;
  }

  #addGuesses(variant: Variant, path: string, block: object): void {
    for (const location of locationsIn(block)) {
      for (const values of valuesFitting(location, path, this.classPath)) {
        const properties = new Map([...variant.properties, ...values]);
        this.#add(JSON.stringify([path, location, ...values]), { ...variant, properties, kind: 'guessed' });
      }
    }
  }

  #add(reason: string, variant: Variant): void {
    const identityOf = ({ profiles, properties }: Variant): string =>
      JSON.stringify([profiles.toSorted(), [...properties].sort()]);
    if (this.#tried.has(reason)) return;
    this.#tried.add(reason);
    if (!this.all.some((each) => identityOf(each) === identityOf(variant))) this.all.push(variant);
  }
}
