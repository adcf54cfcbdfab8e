// Spring's three ways of saying which attributes a method has.
import { isObject, type Method, type Type } from '../../../aop/index.js';
import { bestPattern } from '../../../aop/support/wildcard.js';
import { parseAttributes } from '../attributes/attribute-text.js';
import { attributesOf, refuseAttribute, type Attributes, type TransactionOptions } from '../attributes/attributes.js';
import { decoratedAttributes, type MethodAttributes } from '../attributes/transactional.js';

/** From a method's name, in which `*` is any text, to its options or to Spring's text for them. */
export type MethodPatterns = Readonly<Record<string, string | TransactionOptions>>;

export abstract class AttributeSource {
  abstract attributesFor(method: Method, targetClass: Type): MethodAttributes | undefined;
}

function toAttributes(given: unknown): Attributes {
  return typeof given === 'string' ? parseAttributes(given) : attributesOf(given as TransactionOptions);
}

function entriesOf(patterns: unknown): [unknown, unknown][] {
  if (patterns instanceof Map) return [...(patterns as Map<unknown, unknown>)];
  if (isObject(patterns) && !Array.isArray(patterns)) return Object.entries(patterns);
  if (typeof patterns !== 'string') refuseAttribute('Transaction attributes are props, from method names to text.');
  // Spring also takes properties as lines of text.
  const lines = patterns.split('\n').filter((line) => /^\s*[^\s#!]/.test(line));
  return lines.map((line) => {
    const [, pattern, text] = /^\s*([^\s=:]+)\s*[=:](.*)/.exec(line) ?? refuseAttribute(`'${line.trim()}' has no '='.`);
    return [pattern, text];
  });
}

export class NameMatchTransactionAttributeSource extends AttributeSource {
  readonly #byPattern = new Map<string, Attributes>();

  setProperties(patterns: unknown): void {
    for (const [pattern, given] of entriesOf(patterns)) {
      if (/[.,\s]/.test(String(pattern))) refuseAttribute(`'${String(pattern)}' is not the name of one method.`);
      this.#byPattern.set(String(pattern), toAttributes(given));
    }
  }

  setNameMap(patterns: unknown): void {
    this.setProperties(patterns);
  }

  attributesFor({ name }: Method): MethodAttributes | undefined {
    const pattern = bestPattern(this.patterns(), name);
    return pattern === undefined ? undefined : { attributes: this.#byPattern.get(pattern)!, origin: `'${pattern}'` };
  }

  patterns(): string[] {
    return [...this.#byPattern.keys()];
  }

  known(): Attributes[] {
    return [...this.#byPattern.values()];
  }
}

export class MatchAlwaysTransactionAttributeSource extends NameMatchTransactionAttributeSource {
  constructor() {
    super();
    this.setTransactionAttribute('');
  }

  setTransactionAttribute(text: string): void {
    this.setProperties({ '*': text });
  }
}

export class AnnotationTransactionAttributeSource extends AttributeSource {
  attributesFor(method: Method, targetClass: Type): MethodAttributes | undefined {
    return decoratedAttributes(method, targetClass);
  }
}
