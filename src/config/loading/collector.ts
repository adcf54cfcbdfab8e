// Follows imports and profiles, and lists what the files declare in the order in which it takes effect.
import { realpathSync } from 'node:fs';
import type { Class } from '../../aop/types/type.js';
import type { Written } from '../../factorybean/definitions/definition.js';
import { showPath, type Place } from '../../problems.js';
import { showChain } from '../../suggest.js';
import { BlockReader, type Load } from '../blocks/block-reader.js';
import type { Declarations } from '../definitions/declarations.js';
import { refusalsOf } from '../document/block-problems.js';
import { isBlock, type Bean, type Block, type Defaults, type Entry } from '../document/document.js';
import { MOST_LEVELS } from '../document/limits.js';
import type { PlacedDocument, Positions } from '../document/positions.js';
import type { FeatureSet } from '../extension/feature-set.js';
import type { Collecting, Declaring, NamedBean, ReadDocument } from '../extension/feature.js';
import { isOtherToolsFile } from '../source/hidden-files.js';
import { hasWildcard } from '../source/locations.js';
import type { Turn } from '../xml/vocabulary.js';

export interface BeanItem extends NamedBean {
  readonly kind: 'bean';
}

export interface ProfileBlock {
  readonly block: Block;
  readonly positions: Positions;
  readonly isOn: boolean;
}

type Declare = (declaring: Declaring) => Promise<void> | void;

export type Item =
  | BeanItem
  | { readonly kind: 'declarer'; readonly reader: BlockReader; readonly declare: Declare }
  | { readonly kind: 'aliases'; readonly reader: BlockReader; readonly aliases: Readonly<Record<string, string>> };

export function isActive(profiles: readonly Written[], active: ReadonlySet<string>): boolean {
  const isOn = (name: string): boolean => active.has(name) || (active.size === 0 && name === 'default');
  return (
    profiles.length === 0 || profiles.some(({ text }) => (text.startsWith('!') ? !isOn(text.slice(1)) : isOn(text)))
  );
}

function identityOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

export class ConfigCollector implements Collecting {
  readonly classes = new Set<Class>();
  readonly items: Item[] = [];
  /** False if a file could not be read, so that beans may be missing. */
  isWhole = true;
  /** Each profile that is asked for, with the first place that does. */
  readonly namedProfiles = new Map<string, Place | undefined>();
  /** The blocks with a profile that have been met. */
  readonly profileBlocks: ProfileBlock[] = [];
  /** The files being read, outermost first. */
  readonly #open: string[] = [];
  /** The named beans of each file or object that has been read, with those of its imports. */
  readonly #read = new Map<string | object, readonly Item[]>();
  readonly #lastSteps: (() => void)[] = [];

  constructor(
    readonly features: FeatureSet,
    readonly load: Load,
    readonly profiles: ReadonlySet<string>,
  ) {}

  addFile(path: string, from?: Place): void {
    const identity = identityOf(path);
    const refusal = this.#refusalOf(identity);
    const again = this.#read.get(identity);
    // Read twice, its beans are put back as in Spring, but its advice is not doubled.
    if (again) return again.forEach((item) => this.items.push(item));
    if (refusal) return this.load.report({ ...refusal, place: from });
    const read = this.load.disk.readDocument(path, this.load.report, from);
    if (!read) return void (this.isWhole = false);
    this.load.packageRoots.add(path, from?.file.path);
    this.#open.push(identity);
    this.#addDocument(identity, read);
    this.#open.pop();
  }

  addObject(given: object, readDocument: ReadDocument): void {
    const again = this.#read.get(given);
    if (again) return again.forEach((item) => this.items.push(item));
    const read = readDocument(this.features, this.load.report);
    if (!read) return void (this.isWhole = false);
    this.load.packageRoots.add(read.positions.file.path, undefined);
    this.#addDocument(given, read);
  }

  addDeclarer(reader: BlockReader, declare: Declare): void {
    this.items.push({ kind: 'declarer', reader, declare });
  }

  isActive(reader: BlockReader, profiles: readonly Written[]): boolean {
    for (const { text, place } of profiles) {
      const name = text.replace(/^!/, '');
      if (!this.namedProfiles.has(name)) this.namedProfiles.set(name, place);
    }
    const logic = profiles.find(({ text }) => /[&|()]|^!$/.test(text));
    if (logic)
      reader.refuse(
        'BW_UNSUPPORTED',
        "A profile cannot be an expression.\nList profiles with commas for 'or', and nest blocks or repeat the decorator for 'and'.",
        logic.place,
      );
    return isActive(profiles, this.profiles);
  }

  get turn(): number {
    return this.items.length;
  }

  beans(): BeanItem[] {
    return this.items.filter((item) => item.kind === 'bean');
  }

  atEnd(work: () => void): void {
    this.#lastSteps.push(work);
  }

  whenDeclared(reader: BlockReader, work: (declarations: Declarations) => void): void {
    this.addDeclarer(reader, ({ declarations }) => declarations.atEnd(() => work(declarations)));
  }

  finish(): void {
    this.load.placeholders.settle();
    for (const work of this.#lastSteps.splice(0)) work();
  }

  #addDocument(identity: string | object, { document, positions }: PlacedDocument): void {
    const start = this.items.length;
    this.#addBlock(document, positions, {});
    const named = this.items.slice(start).filter((item) => item.kind === 'bean' && item.id);
    this.#read.set(identity, [...new Set(named.reverse())].reverse());
  }

  #refusalOf(identity: string): { code: 'BW_IMPORT_CYCLE' | 'BW_LIMIT'; message: string } | undefined {
    const start = this.#open.indexOf(identity);
    if (start >= 0) {
      return {
        code: 'BW_IMPORT_CYCLE',
        message: `These files import each other: ${showChain([...this.#open.slice(start), identity].map(showPath))}.`,
      };
    }
    if (this.#open.length < MOST_LEVELS) return undefined;
    this.isWhole = false;
    return { code: 'BW_LIMIT', message: `Imports are nested deeper than the limit of ${MOST_LEVELS} levels.` };
  }

  #addBlock(block: Block, positions: Positions, inherited: Defaults): void {
    const reader = new BlockReader(this.load, positions, { ...inherited, ...block.defaults });
    const profiles = reader.writtenList(block, 'profile', /[\s,;]+/);
    const isOn = this.isActive(reader, profiles);
    if (profiles.length > 0) this.profileBlocks.push({ block, positions, isOn });
    if (!isOn) return;
    refusalsOf(block, positions).forEach(this.load.report);
    if ((positions.isDamaged(block) || block.refused) && block.beans === undefined) this.isWhole = false;
    this.#addSections(reader, block, 'before imports');
    for (const at of block.imports?.keys() ?? []) this.#addImport(reader, reader.written(block.imports!, at));
    this.#addSections(reader, block, 'before beans');
    this.#addBeans(reader, block.beans ?? []);
    if (block.aliases) this.items.push({ kind: 'aliases', reader, aliases: block.aliases });
    this.#addSections(reader, block, 'after beans');
  }

  #addSections(reader: BlockReader, block: Block, turn: Turn): void {
    for (const section of this.features.sectionsOf(block, turn)) {
      section.collect?.(reader, block, this);
      this.addDeclarer(reader, (declaring) => section.declare?.(reader, block, declaring));
    }
  }

  #addBeans(reader: BlockReader, beans: NonNullable<Block['beans']>): void {
    const { positions } = reader;
    const add = (bean: Bean, id: Written | undefined): void => {
      const item: BeanItem = { kind: 'bean', reader, bean, id, turn: this.turn };
      this.items.push(item);
      this.features.collectBean(item, this);
    };
    if (!Array.isArray(beans)) {
      const named = beans as Readonly<Record<string, Bean>>;
      return positions
        .keysOf(named)
        .forEach((text) => add(named[text]!, { text, place: positions.ofKey(named, text) }));
    }
    for (const entry of beans as readonly Entry[]) {
      if ('import' in entry) this.#addImport(reader, reader.written(entry, 'import'));
      else if (isBlock(entry)) this.#addBlock(entry, positions, reader.defaults);
      else add(entry, entry.id === undefined ? undefined : { text: entry.id, place: positions.ofValue(entry, 'id') });
    }
  }

  /** A pattern such as `*.yaml` also takes in the file that has it, and the dot files of other tools. */
  #isStrayMatch(path: string, location: string, { positions }: BlockReader): boolean {
    if (!hasWildcard(location)) return false;
    return this.#open.includes(identityOf(path)) || isOtherToolsFile(path, location, positions.file.path);
  }

  #addImport(reader: BlockReader, location: Written | undefined): void {
    const { problems } = reader;
    for (const path of location ? reader.resources(location) : []) {
      if (!this.#isStrayMatch(path, location!.text, reader)) this.addFile(path, location!.place);
    }
    if (!location || reader.problems > problems) this.isWhole = false;
  }
}
