import type { Place } from '../../problems.js';
import type { Positions } from '../document/positions.js';

/**
 * The comments of the XML file that a document was read from, each with the element that it is about: the one that
 * starts on its own line before it, or else the next one. A YAML file has none.
 */
export class XmlComments {
  /** What follows the last element. */
  readonly atEnd: string | undefined;
  readonly #text: string;
  /** By the offset of the element's tag. */
  readonly #lines = new Map<number, string[]>();

  constructor(document: object, positions: Positions) {
    const text = (this.#text = positions.file.text);
    if (!/^\s*</.test(text) || !text.includes('<!--')) return;
    const found = new Set([positions.of(document).offset!]);
    this.#collectTags(document, positions, found);
    const tags = [...found].sort((a, b) => a - b);
    let next = 0;
    for (const { 0: markup, 1: comment, index } of text.matchAll(/<!--(.*?)-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>/gs)) {
      if (comment === undefined || comment.trim() === '') continue;
      while (next < tags.length && tags[next]! < index) next++;
      const previous = tags[next - 1];
      const lineOf = (offset: number): number => positions.file.locate(offset).line;
      const endsLine = next === tags.length || lineOf(tags[next]!) > lineOf(index + markup.length);
      const tag =
        previous !== undefined && endsLine && lineOf(previous) === lineOf(index)
          ? previous
          : (tags[next] ?? text.length);
      if (!this.#lines.has(tag)) this.#lines.set(tag, []);
      for (const line of comment.trim().split(/[\n\u0085\u2028\u2029]/)) this.#lines.get(tag)!.push(` ${line.trim()}`);
    }
    this.atEnd = this.#lines.get(text.length)?.join('\n');
  }

  /** The comments about the element that `place` is in, the first time that it is asked for. */
  take(place: Place): string | undefined {
    if (this.#lines.size === 0) return undefined;
    const tag = this.#tagAt(place);
    const lines = this.#lines.get(tag);
    this.#lines.delete(tag);
    return lines?.join('\n');
  }

  #collectTags(node: object, positions: Positions, tags: Set<number>): void {
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      tags.add(this.#tagAt(positions.ofKey(node, key)));
      if (typeof value === 'object' && value !== null) this.#collectTags(value, positions, tags);
    }
  }

  /** An attribute's value cannot hold a '<', so the nearest one before it starts its tag. */
  #tagAt({ offset = 0 }: Place): number {
    return this.#text.lastIndexOf('<', offset);
  }
}
