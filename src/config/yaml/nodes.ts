// What is kept of the library's nodes, which take four times the memory.
import type { ParsedNode, Scalar } from 'yaml';
import lazy from '../../lazy-modules.cjs';
import { slipIn } from './slips.js';

export interface ScalarNode {
  readonly kind: 'scalar';
  readonly offset: number;
  readonly value: unknown;
  readonly wasQuoted: boolean;
  readonly anchor?: string | undefined;
  /** What is wrong with the scalar. */
  readonly slip?: string | undefined;
}

export interface CollectionNode {
  readonly kind: 'list' | 'mapping';
  readonly offset: number;
  /** A mapping's keys and values take turns, with null for a value that is missing. */
  readonly items: (YamlNode | null)[];
  readonly anchor: string | undefined;
}

export interface AliasNode {
  readonly kind: 'alias';
  readonly offset: number;
  readonly name: string;
}

export type YamlNode = ScalarNode | CollectionNode | AliasNode;

export class NodeCompactor {
  readonly #yaml = lazy.yaml();
  /** The first items of long collections, by the offset of the rest. */
  readonly #ahead = new Map<number, CollectionNode>();

  constructor(private readonly text: string) {}

  compact(node: ParsedNode): YamlNode {
    const [offset] = node.range;
    if (this.#yaml.isAlias(node)) return { kind: 'alias', offset, name: node.source };
    if (this.#yaml.isScalar(node)) return this.#scalar(node);
    const first = this.#ahead.get(offset);
    this.#ahead.delete(offset);
    const isMapping = this.#yaml.isMap(node);
    const parts = isMapping ? node.items.flatMap(({ key, value }) => [key, value]) : node.items;
    const items = parts.map((part) => part && this.compact(part));
    if (!first) return { kind: isMapping ? 'mapping' : 'list', offset, items, anchor: node.anchor };
    first.items.push(...items);
    return { ...first, anchor: node.anchor };
  }

  /** Holds a batch of items until the rest of their collection, which starts at `restOffset`, is compacted. */
  keepAhead(batch: ParsedNode, restOffset: number): void {
    this.#ahead.set(restOffset, this.compact(batch) as CollectionNode);
  }

  #scalar(node: Scalar.Parsed): ScalarNode {
    const slip = slipIn(node, this.text);
    // After a slip the value is text that is not empty, so that the schema has nothing to add.
    const value = slip === undefined ? node.value : node.source || '?';
    const scalar: ScalarNode = { kind: 'scalar', offset: node.range[0], value, wasQuoted: node.type !== 'PLAIN' };
    return slip === undefined && node.anchor === undefined ? scalar : { ...scalar, anchor: node.anchor, slip };
  }
}
