// fast-xml-parser gives the tree and each element's extent. It has no positions for attributes or text, so those are
// read from the source within that extent.
import lazy from '../../lazy-modules.cjs';
import type { SourceFile } from '../../problems.js';
import { brief } from '../document/wording.js';
import { checkSyntax, endOf, malformed, NAME, SPACE } from './check-syntax.js';
import { attributeText, contentText } from './text.js';

export const SPRING = 'http://www.springframework.org/schema/';
const VOCABULARIES = ['beans', 'p', 'c', 'util', 'aop', 'context'] as const;

export interface Name {
  /** As the user wrote it. */
  readonly written: string;
  readonly prefix: string;
  readonly local: string;
  /** Undefined if the prefix is not declared. */
  readonly uri: string | undefined;
  readonly vocabulary: (typeof VOCABULARIES)[number] | undefined;
  /** With the usual prefix whatever the user's is: `bean`, `aop:config`. A foreign name has its URI instead. */
  readonly usual: string;
}

export interface Attribute {
  readonly name: Name;
  readonly value: string;
  readonly offset: number;
  readonly valueOffset: number;
}

export interface Element {
  readonly name: Name;
  readonly offset: number;
  readonly attributes: readonly Attribute[];
  readonly children: readonly Element[];
  /** Exact, if the element has no children. */
  readonly text: string;
  readonly textOffset: number;
}

/** The prefixes in force, and the names already resolved with them. */
class Scope {
  readonly #names = new Map<string, Name>();

  constructor(
    private readonly uris: ReadonlyMap<string, string>,
    private readonly outer?: Scope,
  ) {}

  resolve(written: string): Name {
    let name = this.#names.get(written);
    if (!name) this.#names.set(written, (name = this.#toName(written)));
    return name;
  }

  #toName(written: string): Name {
    const colon = written.indexOf(':');
    const [prefix, local] = [written.slice(0, Math.max(0, colon)), written.slice(colon + 1)];
    const uri = this.#uriOf(prefix);
    // Files in the DTD style have no namespace.
    const vocabulary = uri === '' ? 'beans' : VOCABULARIES.find((vocabulary) => uri === SPRING + vocabulary);
    const usual = vocabulary === 'beans' ? local : `${vocabulary ?? `{${uri}}`}:${local}`;
    return { written, prefix, local, uri, vocabulary, usual };
  }

  #uriOf(prefix: string): string | undefined {
    return this.uris.get(prefix) ?? (this.outer && this.outer.#uriOf(prefix));
  }
}

interface ParsedNode {
  readonly element?: readonly ParsedNode[];
  readonly [metadata: symbol]: { readonly startIndex: number; readonly endIndex: number };
}

const NONE: readonly never[] = [];

/** Throws a Refusal if the file is not well-formed. */
export function parseElements(file: SourceFile): Element {
  const { XMLParser } = lazy.xml();
  const nodes = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: true,
    processEntities: false,
    parseTagValue: false,
    commentPropName: '#comment',
    jPath: false,
    maxNestedTags: Infinity,
    // One name for all, since the parser throws on an element named `constructor`. It passes `<null/>` as `null/`.
    transformTagName: (name) => (name.endsWith('/') ? 'element/' : 'element'),
  }).parse(checkSyntax(file)) as ParsedNode[];
  const builder = new ElementBuilder(file, XMLParser.getMetaDataSymbol() as symbol);
  return builder.build(
    nodes.find((node) => node.element)!,
    new Scope(
      new Map([
        ['', ''],
        ['xml', 'xml'],
      ]),
    ),
  );
}

class ElementBuilder {
  constructor(
    private readonly file: SourceFile,
    private readonly metadata: symbol,
  ) {}

  build(node: ParsedNode, outer: Scope): Element {
    const { file } = this;
    const { startIndex: offset, endIndex } = node[this.metadata]!;
    const nameEnd = endOf(NAME, file.text, offset + 1);
    const { attributes, scope, end } = this.#readAttributes(nameEnd, outer);
    const name = scope.resolve(file.text.slice(offset + 1, nameEnd));
    if (end === endIndex) return { name, offset, attributes, children: NONE, text: '', textOffset: offset };

    const children: Element[] = [];
    let text = '';
    let textOffset = end;
    const readText = (from: number, to: number): void => {
      const first = endOf(SPACE, file.text, from);
      if (first === to && (children.length > 0 || file.text[to + 1] !== '/')) return;
      const more = contentText(file, from, to);
      if (text.trim() === '') [text, textOffset] = [more, first];
    };
    let at = end;
    for (const child of node.element!) {
      if (!child.element) continue;
      const extent = child[this.metadata]!;
      readText(at, extent.startIndex);
      children.push(this.build(child, scope));
      at = extent.endIndex;
    }
    readText(at, file.text.lastIndexOf('<', endIndex - 1));
    return { name, offset, attributes, children, text, textOffset };
  }

  /** Reads to the end of a start tag that is known to be well-formed. */
  #readAttributes(from: number, outer: Scope): { attributes: Attribute[]; scope: Scope; end: number } {
    const { text } = this.file;
    const attributes: Attribute[] = [];
    const seen = new Set<string>();
    let uris: Map<string, string> | undefined;
    let at = endOf(SPACE, text, from);
    while (text[at] !== '>' && text[at] !== '/') {
      const nameEnd = endOf(NAME, text, at);
      const written = text.slice(at, nameEnd);
      if (seen.has(written))
        throw malformed(this.file, at, `The attribute '${brief(written)}' is repeated.\nRemove one of them.`);
      seen.add(written);
      let quote = nameEnd + 1;
      while (text[quote] !== '"' && text[quote] !== "'") quote++;
      const valueEnd = text.indexOf(text[quote]!, quote + 1);
      const value = attributeText(this.file, quote + 1, valueEnd);
      if (written === 'xmlns' || written.startsWith('xmlns:'))
        (uris ??= new Map()).set(written.slice('xmlns:'.length), value.trim());
      else attributes.push({ name: outer.resolve(written), value, offset: at, valueOffset: quote + 1 });
      at = endOf(SPACE, text, valueEnd + 1);
    }
    const end = text.indexOf('>', at) + 1;
    if (!uris) return { attributes, scope: outer, end };
    // A declaration also holds for the attributes before it.
    const scope = new Scope(uris, outer);
    return {
      attributes: attributes.map((attribute) => ({ ...attribute, name: scope.resolve(attribute.name.written) })),
      scope,
      end,
    };
  }
}
