// fast-xml-parser gives the tree and each element's extent. It has no positions for attributes or text, so those are
// read from the source within that extent.
import lazy from '../../lazy-modules.cjs';
import type { SourceFile } from '../../problems.js';
import { brief } from '../document/wording.js';
import { checkSyntax, endOf, malformed, NAME, skipSpace } from './check-syntax.js';
import { attributeText, contentText } from './text.js';

export const SPRING = 'http://www.springframework.org/schema/';
export const VOCABULARIES = ['beans', 'p', 'c', 'util', 'aop', 'context'] as const;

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
  /** A `<beans>` has these instead of children. Each is made when it is reached, so that few are in memory at once. */
  readonly entries: Iterable<Element>;
  /** Exact, if the element has no children. */
  readonly text: string;
  readonly textOffset: number;
}

interface ScopedName extends Name {
  /** The last tag that had an attribute of this name, which shows a repeat without a search. */
  lastTag: number;
}

/** The prefixes in force, and the names already resolved with them. */
class Scope {
  readonly #names = new Map<string, ScopedName>();

  constructor(
    private readonly uris: ReadonlyMap<string, string>,
    private readonly outer?: Scope,
  ) {}

  resolve(written: string): ScopedName {
    let name = this.#names.get(written);
    if (!name) this.#names.set(written, (name = this.#toName(written)));
    return name;
  }

  #toName(written: string): ScopedName {
    const colon = written.indexOf(':');
    const [prefix, local] = [written.slice(0, Math.max(0, colon)), written.slice(colon + 1)];
    const uri = this.#uriOf(prefix);
    // Files in the DTD style have no namespace.
    const vocabulary = uri === '' ? 'beans' : VOCABULARIES.find((vocabulary) => uri === SPRING + vocabulary);
    const usual = vocabulary === 'beans' ? local : `${vocabulary ?? `{${uri}}`}:${local}`;
    return { written, prefix, local, uri, vocabulary, usual, lastTag: -1 };
  }

  #uriOf(prefix: string): string | undefined {
    return this.uris.get(prefix) ?? (this.outer && this.outer.#uriOf(prefix));
  }
}

interface ParsedNode {
  readonly element?: readonly ParsedNode[];
  readonly [metadata: symbol]: { readonly startIndex: number; readonly endIndex: number };
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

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
    const attributes: Attribute[] = [];
    let at = this.#readAttributes(nameEnd, outer, attributes);
    const scope = attributes.some(isDeclaration) ? declare(attributes, outer) : outer;
    const name = scope.resolve(file.text.slice(offset + 1, nameEnd));
    const element: Mutable<Element> = {
      name,
      offset,
      attributes,
      children: NONE,
      entries: NONE,
      text: '',
      textOffset: at,
    };
    if (at === endIndex) return element;

    const inner = node.element!.filter((child) => child.element);
    for (const child of inner) {
      const extent = child[this.metadata]!;
      this.#readText(element, at, extent.startIndex, false);
      at = extent.endIndex;
    }
    this.#readText(element, at, file.text.lastIndexOf('<', endIndex - 1), inner.length === 0);
    if (name.usual === 'beans') element.entries = this.#oneByOne(inner, scope);
    else element.children = inner.map((child) => this.build(child, scope));
    return element;
  }

  *#oneByOne(nodes: readonly ParsedNode[], scope: Scope): Iterable<Element> {
    for (const node of nodes) yield this.build(node, scope);
  }

  /** Among children, only the first text that is not blank is kept, to be refused. */
  #readText(element: Mutable<Element>, from: number, to: number, isAll: boolean): void {
    const first = skipSpace(this.file.text, from);
    if (first === to && !isAll) return;
    const text = contentText(this.file, from, to);
    if (element.text === '' && (isAll || text.trim() !== '')) [element.text, element.textOffset] = [text, first];
  }

  /** Reads the rest of a start tag that is known to be well-formed, and returns where it ends. */
  #readAttributes(from: number, scope: Scope, attributes: Attribute[]): number {
    const { text } = this.file;
    let at = skipSpace(text, from);
    while (text[at] !== '>' && text[at] !== '/') {
      const equals = text.indexOf('=', at);
      const name = scope.resolve(text.slice(at, equals).trimEnd());
      if (name.lastTag === from)
        throw malformed(this.file, at, `The attribute '${brief(name.written)}' is repeated.\nRemove one of them.`);
      name.lastTag = from;
      const quote = skipSpace(text, equals + 1);
      const valueEnd = text.indexOf(text[quote]!, quote + 1);
      attributes.push({
        name,
        value: attributeText(this.file, quote + 1, valueEnd),
        offset: at,
        valueOffset: quote + 1,
      });
      at = skipSpace(text, valueEnd + 1);
    }
    return at + (text[at] === '/' ? '/>' : '>').length;
  }
}

function isDeclaration({ name }: Attribute): boolean {
  return name.prefix === 'xmlns' || name.written === 'xmlns';
}

/** Takes the declarations out of the attributes, and resolves the rest again: one also holds for those before it. */
function declare(attributes: Attribute[], outer: Scope): Scope {
  const all = attributes.splice(0);
  const uris = all.filter(isDeclaration).map(({ name, value }) => [name.prefix && name.local, value.trim()] as const);
  const scope = new Scope(new Map(uris), outer);
  for (const attribute of all) {
    if (!isDeclaration(attribute)) attributes.push({ ...attribute, name: scope.resolve(attribute.name.written) });
  }
  return scope;
}
