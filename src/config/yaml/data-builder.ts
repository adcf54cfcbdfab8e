import type { ErrorCode } from '../../errors.js';
import type { Place, Report } from '../../problems.js';
import { didYouMean } from '../../suggest.js';
import { isMapping } from '../document/document.js';
import { MOST_LEVELS, Refusal, tooDeep } from '../document/limits.js';
import type { Positions } from '../document/positions.js';
import { brief } from '../document/wording.js';
import type { AliasNode, CollectionNode, ScalarNode, YamlNode } from './nodes.js';

/** Enough for 10,000 beans that each take 100 values from an anchor. */
const MOST_ALIASED_VALUES = 1_000_000;
/** Long text costs its readers more than short text, so it counts as several values. */
const CHARACTERS_A_VALUE = 100;
/** Above this are the document and its sections, which a problem inside one bean does not damage. */
const BEAN_DEPTH = 2;

interface Anchor {
  readonly value: unknown;
  readonly size: number;
  readonly height: number;
}

/** Lets go of the item, so that a large file's nodes and its data are not in memory together. */
function takeItem({ items }: CollectionNode, at: number): YamlNode | null {
  const item = items[at]!;
  items[at] = null;
  return item;
}

/** Turns YAML nodes into plain data. An alias shares what is inside its anchor, but counts at its full size. */
export class DataBuilder {
  readonly #anchors = new Map<string, Anchor | 'unfinished'>();
  #size = 0;
  #aliasedSize = 0;
  #deepest = 0;
  #losses = 0;

  constructor(
    private readonly positions: Positions,
    /** Gets the offsets of the text that is in quotes, a block or an alias. */
    private readonly quoted: Set<number>,
    private readonly report: Report,
  ) {}

  build(node: YamlNode | null, depth: number): unknown {
    if (node === null) return null;
    if (node.kind === 'alias') return this.#alias(node, depth);
    if (node.anchor === undefined) return this.#content(node, depth);
    const [size, deepest] = [this.#size, this.#deepest];
    this.#anchors.set(node.anchor, 'unfinished');
    this.#deepest = depth;
    const value = this.#content(node, depth);
    this.#anchors.set(node.anchor, { value, size: this.#size - size, height: this.#deepest - depth });
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #content(node: ScalarNode | CollectionNode, depth: number): unknown {
    this.#size++;
    if (node.kind === 'scalar') return this.#scalar(node);
    this.#reach(depth + 1, node);
    const losses = this.#losses;
    const value = node.kind === 'mapping' ? this.#mapping(node, depth + 1) : this.#list(node, depth + 1);
    if (this.#losses > losses && depth >= BEAN_DEPTH) this.positions.damage(value);
    return value;
  }

  #scalar(node: ScalarNode): unknown {
    const { value } = node;
    if (typeof value === 'string') this.#size += Math.floor(value.length / CHARACTERS_A_VALUE);
    if (node.wasQuoted) this.quoted.add(node.offset);
    if (node.slip !== undefined) this.#lose(node, node.slip);
    return value;
  }

  #list(node: CollectionNode, depth: number): unknown[] {
    const list = this.positions.place<unknown[]>([], node.offset);
    for (let at = 0; at < node.items.length; at++) {
      const item = takeItem(node, at)!;
      this.positions.push(list, this.build(item, depth), item.offset);
    }
    return list;
  }

  #mapping(node: CollectionNode, depth: number): Record<string, unknown> {
    const mapping = this.positions.place<Record<string, unknown>>({}, node.offset);
    let merged: Set<string> | undefined;
    for (let at = 0; at < node.items.length; at += 2) {
      // The parser's `stringKeys` has refused every other kind of key.
      const keyNode = takeItem(node, at) as ScalarNode;
      const valueNode = takeItem(node, at + 1);
      const key = String(this.build(keyNode, depth));
      const value = this.build(valueNode, depth);
      if (valueNode === null) {
        // As in `{ ref:name }` and `{ greeting: hello, world }`.
        this.#lose(
          keyNode,
          `'${brief(key)}' is a key without a value.\nPut ': ' after a key, and quotes around text that holds a comma.`,
        );
      } else if (key === '<<' && this.positions.file.text.startsWith('<<', keyNode.offset)) {
        this.#merge(value, keyNode, mapping, (merged ??= new Set()));
      } else if (Object.hasOwn(mapping, key) && !merged?.delete(key)) {
        const { line } = this.positions.file.locate(this.positions.ofKey(mapping, key).offset!);
        this.#lose(
          keyNode,
          `The key '${brief(key)}' is repeated; it is also on line ${line}.\nRemove or rename one of them.`,
        );
        this.positions.damage(mapping);
      } else {
        this.positions.put(mapping, key, value, keyNode.offset, valueNode.offset);
      }
    }
    return mapping;
  }

  /** A mapping's own keys win over merged ones, and earlier merged ones over later. */
  #merge(value: unknown, keyNode: YamlNode, mapping: Record<string, unknown>, merged: Set<string>): void {
    for (const source of [value].flat()) {
      if (!isMapping(source))
        throw this.#refusal('BW_SYNTAX', keyNode, "The merge key '<<' takes a mapping or a list of mappings.");
      for (const key of this.positions.keysOf(source)) {
        if (Object.hasOwn(mapping, key)) continue;
        this.positions.copy(source, key, mapping);
        merged.add(key);
      }
    }
  }

  #alias(node: AliasNode, depth: number): unknown {
    const anchor = this.#anchors.get(node.name);
    const alias = `The alias '*${brief(node.name)}'`;
    if (anchor === undefined) {
      const advice = didYouMean(node.name, this.#anchors.keys(), 'If it is meant as text, put it in quotes.');
      throw this.#refusal('BW_SYNTAX', node, `${alias} has no anchor before it.${advice}`);
    }
    if (anchor === 'unfinished')
      throw this.#refusal(
        'BW_LIMIT',
        node,
        `${alias} is inside its own anchor, so it would never end.\nUse 'ref' for beans that refer to each other.`,
      );
    this.#size += anchor.size;
    this.#aliasedSize += anchor.size;
    if (this.#aliasedSize > MOST_ALIASED_VALUES) {
      const limit = MOST_ALIASED_VALUES.toLocaleString('en');
      throw this.#refusal(
        'BW_LIMIT',
        node,
        `${alias} takes the file past the limit of ${limit} values from aliases.\nMake the shared part a bean, and use 'ref' or 'parent'.`,
      );
    }
    this.#reach(depth + anchor.height, node);
    if (typeof anchor.value === 'string') this.quoted.add(node.offset);
    if (!isMapping(anchor.value)) return anchor.value;
    // Two beans that are written as one alias are still two objects, each with its own place.
    const copy = this.positions.place({}, node.offset);
    for (const key of this.positions.keysOf(anchor.value)) this.positions.copy(anchor.value, key, copy);
    return copy;
  }

  #reach(depth: number, node: YamlNode): void {
    if (depth > MOST_LEVELS) throw tooDeep(this.#placeOf(node));
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #lose(node: YamlNode, message: string): void {
    this.#losses++;
    this.report({ code: 'BW_SCHEMA', message, place: this.#placeOf(node) });
  }

  #refusal(code: ErrorCode, node: YamlNode, message: string): Refusal {
    return new Refusal({ code, message, place: this.#placeOf(node) });
  }

  #placeOf(node: YamlNode): Place {
    return { file: this.positions.file, offset: node.offset };
  }
}
