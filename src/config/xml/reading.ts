import { closest, quoteAll } from '../../suggest.js';
import type { ReportIn } from '../document/block-problems.js';
import type { Positions } from '../document/positions.js';
import { brief, findingIn } from '../document/wording.js';
import { Objection, rules, type Rule, type Rules } from './attribute-rules.js';
import type { Attribute, Element } from './elements.js';
import { misplacedElement, unknownAttribute, type Reason } from './refusals.js';
import type { ReadBeanElement, Vocabulary } from './vocabulary.js';

export type Mapping = Record<string, unknown>;

/** A part of the document, with the offsets of what names it and of its content. */
export interface Placed<T = unknown> {
  readonly value: T;
  readonly offset: number;
  readonly valueOffset: number;
}

/** An element's attributes, by their keys in the document. */
export type PlacedAttributes = Partial<Record<string, Placed>>;

export const NO_ATTRIBUTES = rules({});
const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

export function attributeOf(element: Element, written: string): Attribute | undefined {
  return element.attributes.find(({ name }) => name.written === written);
}

export function placedAt<T>(value: T, { offset }: Element): Placed<T> {
  return { value, offset, valueOffset: offset };
}

/** The state of reading one XML file, and the checks that all elements share. */
export class Reading {
  /** The bean that messages name. */
  bean: string | undefined;
  /** The innermost `<beans>` that is being read. */
  block: Mapping | undefined;
  /** Grows with each refusal, so that a reader can tell whether what it made is whole. */
  losses = 0;
  readonly #unknown = new Set<Attribute>();

  constructor(
    readonly positions: Positions,
    readonly vocabulary: Vocabulary,
    /** For inner beans: beans hold values, so the reader of values cannot import it. */
    readonly readBean: ReadBeanElement,
    private readonly report: ReportIn,
  ) {}

  refuse(offset: number, reason: Reason | string): undefined {
    const { code, message } = typeof reason === 'string' ? { code: 'BW_SCHEMA' as const, message: reason } : reason;
    this.losses++;
    this.report(this.block, findingIn(this.bean, code, message, { file: this.positions.file, offset }));
    return undefined;
  }

  refuseRepeat(offset: number, what: string, name: string): void {
    this.refuse(offset, `The ${what} '${brief(name)}' is given twice.\nRemove one of them.`);
  }

  /** Marks the node as damaged if anything was refused since `losses` was read. */
  settle<Node extends object>(node: Node, losses: number): Node {
    if (this.losses > losses) this.positions.damage(node);
    return node;
  }

  mapping(offset: number): Mapping {
    return this.positions.place({}, offset);
  }

  /** A mapping with one key, such as `{ ref: name }`. */
  wrap(key: string, placed: Placed): Placed<Mapping> {
    const value = this.mapping(placed.offset);
    this.put(value, key, placed);
    return { value, offset: placed.offset, valueOffset: placed.valueOffset };
  }

  list(items: readonly Placed[], offset: number): Placed<unknown[]> {
    const value = this.positions.place<unknown[]>([], offset);
    for (const placed of items) this.positions.push(value, placed.value, placed.offset, placed.valueOffset);
    return { value, offset, valueOffset: offset };
  }

  put(mapping: Mapping, key: string, placed: Placed | undefined): void {
    if (placed) this.positions.put(mapping, key, placed.value, placed.offset, placed.valueOffset);
  }

  /** Adds to the list under `key`, which is made on first use. */
  append(mapping: Mapping, key: string, placed: Placed | undefined): void {
    if (!placed) return;
    if (!mapping[key]) this.put(mapping, key, this.list([], this.positions.of(mapping).offset!));
    this.positions.push(mapping[key] as unknown[], placed.value, placed.offset, placed.valueOffset);
  }

  /** Attributes that the rules lack are refused. */
  attributes(element: Element, known: Rules): PlacedAttributes {
    const attributes: PlacedAttributes = {};
    for (const attribute of element.attributes) {
      const { name } = attribute;
      const rule = known.get(name.written);
      if (rule) {
        const placed = this.#convert(element, attribute, rule);
        if (placed && attributes[rule.key])
          this.refuseRivals(
            element,
            [...known.keys()].filter((other) => known.get(other)!.key === rule.key),
          );
        else if (placed) attributes[rule.key] = placed;
      } else if (!isShorthand(element, attribute) && !isAboutXml(attribute)) {
        this.#unknown.add(attribute);
        this.refuse(
          attribute.offset,
          unknownAttribute(name, element.name, [...known.keys()], this.vocabulary.namespaces),
        );
      }
    }
    return attributes;
  }

  /** The attributes as a node of the document. */
  node(element: Element, known: Rules): Mapping {
    return this.toNode(element, this.attributes(element, known));
  }

  toNode(element: Element, attributes: PlacedAttributes, except?: string): Mapping {
    const node = this.mapping(element.offset);
    for (const key in attributes) if (key !== except) this.put(node, key, attributes[key]);
    return node;
  }

  /** The attributes of an element with no content, if it has a usable one from each of the groups in `needs`. */
  leaf(element: Element, known: Rules, ...needs: readonly string[][]): PlacedAttributes | undefined {
    const attributes = this.attributes(element, known);
    this.children(element, []);
    const met = needs.filter(
      (choices) => this.need(element, ...choices) && choices.some((choice) => attributes[known.get(choice)!.key]),
    );
    return met.length === needs.length ? attributes : undefined;
  }

  /** Like `leaf`, as a node of the document. */
  leafNode(element: Element, known: Rules, ...needs: readonly string[][]): Placed | undefined {
    const { losses } = this;
    const attributes = this.leaf(element, known, ...needs);
    return attributes && placedAt(this.settle(this.toNode(element, attributes), losses), element);
  }

  /** An element that turns something on: `true`, unless it has attributes. */
  switchNode(element: Element, known: Rules): Placed | undefined {
    const settings = this.leafNode(element, known);
    return settings && Object.keys(settings.value as object).length === 0 ? placedAt(true, element) : settings;
  }

  /** Whether the element has exactly one of these attributes. */
  need(element: Element, ...choices: readonly string[]): boolean {
    let count = 0;
    for (const { name } of element.attributes) if (choices.includes(name.written)) count++;
    if (count > 1) this.refuseRivals(element, choices);
    if (count === 0) this.refuseLack(element, choices, `the attribute ${quoteAll(choices, 'or')}`);
    return count === 1;
  }

  /** Stays silent if one of the attributes is there but misspelt, since that is reported with its suggestion. */
  refuseLack(element: Element, attributes: readonly string[], what: string): undefined {
    const isMisspelt = element.attributes.some(
      (attribute) => this.#unknown.has(attribute) && closest(attribute.name.written, attributes),
    );
    return isMisspelt ? undefined : this.refuse(element.offset, `<${element.name.written}> needs ${what}.`);
  }

  refuseRivals(element: Element, choices: readonly string[]): void {
    const given = element.attributes.filter(({ name }) => choices.includes(name.written));
    const names = quoteAll(given.map(({ name }) => name.written));
    this.refuse(given[1]!.offset, `<${element.name.written}> has ${names}, but can have only one of them.`);
  }

  /** The children that have one of these usual names. Text and other elements are refused; descriptions are notes. */
  children(element: Element, allowed: readonly string[]): readonly Element[] {
    if (element.text !== '') this.refuseText(element, allowed.includes('value') ? '\nPut it in <value>.' : '');
    const { children } = element;
    return children.length === 0 ? children : children.filter((child) => this.allows(element, child, allowed));
  }

  refuseText({ name, text, textOffset }: Element, advice: string): void {
    if (text.trim() === '') return;
    this.refuse(textOffset, `The text '${brief(text.trim())}' is not allowed in <${name.written}>.${advice}`);
  }

  allows(parent: Element, { name, offset }: Element, allowed: readonly string[]): boolean {
    if (allowed.includes(name.usual)) return true;
    if (name.usual !== 'description')
      this.refuse(offset, misplacedElement(name, parent.name, allowed, this.vocabulary));
    return false;
  }

  /** The exact text of an element that holds nothing else. */
  text(element: Element): Placed<string> {
    for (const { name, offset } of element.children) {
      this.refuse(
        offset,
        `<${brief(name.written)}> is not allowed in <${element.name.written}>, which holds only text.\nPut markup that is meant as text in <![CDATA[ ]]>.`,
      );
    }
    return { value: element.text, offset: element.offset, valueOffset: element.textOffset };
  }

  /** Adds a `<description>` to the node, without the indentation of its lines. */
  describe(node: Mapping, element: Element): void {
    this.attributes(element, NO_ATTRIBUTES);
    const placed = this.text(element);
    const value = placed.value
      .trim()
      .split('\n')
      .map((line) => line.trim())
      .join('\n');
    if (node.description !== undefined) this.refuseRepeat(element.offset, 'element', element.name.written);
    else this.put(node, 'description', { ...placed, value });
  }

  #convert(element: Element, { name, value: text, offset, valueOffset }: Attribute, rule: Rule): Placed | undefined {
    const value = rule.convert(text);
    if (value === undefined) return undefined;
    if (value instanceof Objection) {
      const message = `<${element.name.written} ${name.written}="${brief(text)}"> ${value.reason}`;
      return this.refuse(valueOffset, { code: value.code, message });
    }
    if (!Array.isArray(value)) {
      const padding = typeof value === 'string' && value.length < text.length ? text.indexOf(value) : 0;
      return { value, offset, valueOffset: valueOffset + padding };
    }
    let end = 0;
    const items = (value as string[]).map((item) => {
      const start = text.indexOf(item, end);
      end = start + item.length;
      return { value: item, offset: valueOffset + start, valueOffset: valueOffset + start };
    });
    return { value: this.list(items, valueOffset).value, offset, valueOffset };
  }
}

/** A `p:` or `c:` attribute of a bean, which the bean's reader takes. */
function isShorthand(element: Element, { name }: Attribute): boolean {
  return name.prefix !== '' && (name.vocabulary === 'p' || name.vocabulary === 'c') && element.name.usual === 'bean';
}

function isAboutXml({ name }: Attribute): boolean {
  return name.prefix === 'xml' || (name.uri === SCHEMA_INSTANCE && /^(noNamespaceS|s)chemaLocation$/.test(name.local));
}
