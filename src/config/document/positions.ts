import type { Place, SourceFile } from '../../problems.js';

type Key = string | number;

interface Spot {
  offset: number;
  /** Flat runs of a key, its offset and its value's offset: a large file has too many for an object each. */
  marks: Key[];
  /** From key to its run, made when a large node is first searched. */
  index: Map<Key, number> | undefined;
}

const RUN = 3;
const MOST_SEARCHED = 12 * RUN;

/** Where the parts of a document were written. The readers build the document through it, so none lacks a place. */
export class Positions {
  readonly #spots = new Map<object, Spot>();
  readonly #damaged = new Set<object>();

  constructor(readonly file: SourceFile) {}

  /** The element or YAML node; in YAML, the key of a bean in the mapping form. */
  of(node: object): Place {
    return { file: this.file, offset: this.#spots.get(node)?.offset };
  }

  ofKey(parent: object, key: Key): Place {
    return { file: this.file, offset: this.#offsetIn(parent, key, 1) };
  }

  ofValue(parent: object, key: Key): Place {
    return { file: this.file, offset: this.#offsetIn(parent, key, 2) };
  }

  /** In written order, which `Object.keys` loses for keys that look like integers. */
  keysOf(mapping: object): string[] {
    const keys = Object.keys(mapping);
    if (!/^\d/.test(keys[0] ?? '')) return keys;
    const written = this.#spots.get(mapping)?.marks.filter((mark) => typeof mark === 'string') ?? [];
    return [...new Set([...written.filter((key) => Object.hasOwn(mapping, key)), ...keys])];
  }

  /** Whether a part of the node was refused and left out, so that further complaints about it would mislead. */
  isDamaged(node: object): boolean {
    return this.#damaged.has(node);
  }

  damage(node: object): void {
    this.#damaged.add(node);
  }

  /** Records where a node starts. */
  place<Node extends object>(node: Node, offset: number): Node {
    const spot = this.#spots.get(node);
    if (spot) spot.offset = offset;
    else this.#spots.set(node, { offset, marks: [], index: undefined });
    return node;
  }

  /** Sets a key of a mapping that has been placed. */
  put(mapping: Record<string, unknown>, key: string, value: unknown, keyOffset: number, valueOffset = keyOffset): void {
    if (key !== '__proto__') mapping[key] = value;
    else Object.defineProperty(mapping, key, { value, enumerable: true, writable: true, configurable: true });
    this.#mark(mapping, key, keyOffset, valueOffset);
  }

  /** Adds an item to a list that has been placed. */
  push(list: unknown[], item: unknown, itemOffset: number, valueOffset = itemOffset): void {
    this.#mark(list, list.push(item) - 1, itemOffset, valueOffset);
  }

  /** Sets a key of `to` as `from` has it, with its places. */
  copy(from: Record<string, unknown>, key: string, to: Record<string, unknown>): void {
    this.put(to, key, from[key], this.#offsetIn(from, key, 1)!, this.#offsetIn(from, key, 2));
    if (this.isDamaged(from)) this.damage(to);
  }

  /** Removes keys or items. The items that remain keep their places. */
  remove(parent: object, keys: ReadonlySet<Key>): void {
    if (!Array.isArray(parent)) return keys.forEach((key) => Reflect.deleteProperty(parent, key));
    const spot = this.#spots.get(parent)!;
    const marks = spot.marks.splice(0) as number[];
    parent.splice(0).forEach((item, index) => {
      if (!keys.has(index)) this.push(parent, item, marks[index * RUN + 1]!, marks[index * RUN + 2]);
    });
  }

  #mark(parent: object, key: Key, keyOffset: number, valueOffset: number): void {
    const spot = this.#spots.get(parent)!;
    spot.index?.set(key, spot.marks.length);
    // A first push would reserve room for 17 more, and most nodes have one key.
    if (spot.marks.length === 0) spot.marks = [key, keyOffset, valueOffset];
    else spot.marks.push(key, keyOffset, valueOffset);
  }

  #offsetIn(parent: object, key: Key, part: 1 | 2): number | undefined {
    const spot = this.#spots.get(parent);
    if (!spot) return undefined;
    const run = Array.isArray(parent) ? Number(key) * RUN : findRun(spot, String(key));
    return (spot.marks[run + part] as number | undefined) ?? spot.offset;
  }
}

/** Where the key's last run starts, or the end of the marks. */
function findRun(spot: Spot, key: string): number {
  const { marks } = spot;
  if (marks.length <= MOST_SEARCHED) {
    const run = marks.lastIndexOf(key);
    return run < 0 ? marks.length : run;
  }
  if (!spot.index) {
    spot.index = new Map();
    for (let run = 0; run < marks.length; run += RUN) spot.index.set(marks[run]!, run);
  }
  return spot.index.get(key) ?? marks.length;
}
