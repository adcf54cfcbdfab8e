import { PrivateFieldsOn } from '../../aop/support/private-fields.js';
import type { Place, SourceFile } from '../../problems.js';
import type { ConfigDocument } from './document.js';

export interface PlacedDocument {
  readonly document: ConfigDocument;
  readonly positions: Positions;
}

type Key = string | number;

// A large file has too many keys for an object each, so each has a row of numbers in one table. A node's rows are
// chained from its latest back to its first, which has no key and holds the node's own offset.
const [KEY_OFFSET, VALUE_OFFSET, PREVIOUS, COLUMNS] = [0, 1, 2, 3];
const NO_ROW = -1;
const LONGEST_SEARCH = 16;

/** A node's latest row, kept out of sight on the node itself: a Map of all nodes took a tenth of the reading time. */
class LatestRow extends PrivateFieldsOn {
  #row = NO_ROW;

  static of(node: object): number {
    return #row in node ? node.#row : NO_ROW;
  }

  /** Returns the row that was the latest. */
  static replace(node: object, row: number): number {
    const holder = #row in node ? node : new LatestRow(node);
    const previous = holder.#row;
    holder.#row = row;
    return previous;
  }
}

/** Where the parts of a document were written. The readers build the document through it, so none lacks a place. */
export class Positions {
  #table = new Int32Array(256 * COLUMNS);
  readonly #keys: (Key | undefined)[] = [];
  /** From key to row, made when a large node is first searched. */
  readonly #indexes = new Map<object, Map<Key | undefined, number>>();
  readonly #damaged = new Set<object>();

  /**
   * `wasQuoted` tells whether the text at an offset was marked as meant to be text. In an object or a generated module,
   * all of it is.
   */
  constructor(
    readonly file: SourceFile,
    readonly wasQuoted: (offset: number) => boolean = () => true,
  ) {}

  /** The element or YAML node; in YAML, the key of a bean in the mapping form. */
  of(node: object): Place {
    return { file: this.file, offset: this.#offsetOf(node, undefined, KEY_OFFSET) };
  }

  /** Like `ofValue`, it falls back to the parent's place. */
  ofKey(parent: object, key: Key): Place {
    return { file: this.file, offset: this.#offsetOf(parent, asKeyOf(parent, key), KEY_OFFSET) };
  }

  ofValue(parent: object, key: Key): Place {
    return { file: this.file, offset: this.#offsetOf(parent, asKeyOf(parent, key), VALUE_OFFSET) };
  }

  /** In written order, which `Object.keys` loses for keys that look like integers. */
  keysOf(mapping: object): string[] {
    const keys = Object.keys(mapping);
    if (!/^\d/.test(keys[0] ?? '')) return keys;
    const written = this.#rowsOf(mapping).map((row) => this.#keys[row]);
    return [...new Set([...written.filter((key) => typeof key === 'string'), ...keys])].filter((key) =>
      Object.hasOwn(mapping, key),
    );
  }

  /** Whether a part of the node was refused and left out, so that further complaints about it would mislead. */
  isDamaged(node: object): boolean {
    return this.#damaged.has(node);
  }

  damage(node: object): void {
    this.#damaged.add(node);
  }

  /** Records where a node starts, or moves it. */
  place<Node extends object>(node: Node, offset: number): Node {
    this.#addRow(node, undefined, offset, offset);
    return node;
  }

  put(mapping: Record<string, unknown>, key: string, value: unknown, keyOffset: number, valueOffset = keyOffset): void {
    if (key !== '__proto__') mapping[key] = value;
    else Object.defineProperty(mapping, key, { value, enumerable: true, writable: true, configurable: true });
    this.#addRow(mapping, key, keyOffset, valueOffset);
  }

  push(list: unknown[], item: unknown, itemOffset: number, valueOffset = itemOffset): void {
    this.#addRow(list, list.push(item) - 1, itemOffset, valueOffset);
  }

  /** Sets a key of `to` as `from` has it, with its places. */
  copy(from: Record<string, unknown>, key: string, to: Record<string, unknown>): void {
    const start = this.#findRow(from, key)! * COLUMNS;
    this.put(to, key, from[key], this.#table[start + KEY_OFFSET]!, this.#table[start + VALUE_OFFSET]);
    if (this.isDamaged(from)) this.damage(to);
  }

  /** Removes keys or items. The items that remain keep their places. */
  remove(parent: object, keys: ReadonlySet<Key>): void {
    if (!Array.isArray(parent)) return keys.forEach((key) => Reflect.deleteProperty(parent, key));
    parent.splice(0).forEach((item, index) => {
      if (keys.has(index)) return;
      this.push(parent, item, this.#offsetOf(parent, index, KEY_OFFSET)!, this.#offsetOf(parent, index, VALUE_OFFSET));
    });
  }

  #addRow(node: object, key: Key | undefined, keyOffset: number, valueOffset: number): void {
    const row = this.#keys.push(key) - 1;
    const start = row * COLUMNS;
    if (start === this.#table.length) {
      const larger = new Int32Array(start * 2);
      larger.set(this.#table);
      this.#table = larger;
    }
    this.#table[start + KEY_OFFSET] = keyOffset;
    this.#table[start + VALUE_OFFSET] = valueOffset;
    this.#table[start + PREVIOUS] = LatestRow.replace(node, row);
    if (this.#indexes.size > 0) this.#indexes.get(node)?.set(key, row);
  }

  #offsetOf(node: object, key: Key | undefined, column: number): number | undefined {
    const row = this.#findRow(node, key) ?? this.#findRow(node, undefined);
    return row === undefined ? undefined : this.#table[row * COLUMNS + column];
  }

  #findRow(node: object, key: Key | undefined): number | undefined {
    let row = LatestRow.of(node);
    for (let searched = 0; searched < LONGEST_SEARCH; searched++, row = this.#table[row * COLUMNS + PREVIOUS]!) {
      if (row === NO_ROW) return undefined;
      if (this.#keys[row] === key) return row;
    }
    let index = this.#indexes.get(node);
    if (!index) {
      this.#indexes.set(node, (index = new Map<Key | undefined, number>()));
      for (const row of this.#rowsOf(node)) index.set(this.#keys[row], row);
    }
    return index.get(key);
  }

  #rowsOf(node: object): number[] {
    const rows: number[] = [];
    for (let row = LatestRow.of(node); row !== NO_ROW; row = this.#table[row * COLUMNS + PREVIOUS]!) {
      rows.push(row);
    }
    return rows.reverse();
  }
}

function asKeyOf(parent: object, key: Key): Key {
  return Array.isArray(parent) ? Number(key) : String(key);
}
