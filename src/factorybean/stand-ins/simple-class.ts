// Most classes give their fields literals or arguments and do nothing else with `this`. Such a class is read here, since
// loading a parser is a good part of a small program's start, and parsing every method a good part of a large one's.
// Whatever is not plainly of that kind is left to the parser.
import { sourceOf } from '../../aop/types/syntax.js';
import type { AnyFunction, Class } from '../../aop/types/type.js';
import type { Field } from './instance-fields.js';

export interface SimpleClass {
  readonly declared: readonly (readonly [string, Field])[];
  /** The fields that the constructor assigns, in order. */
  readonly assigned: readonly (readonly [string, Field])[];
}

const SPACE = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const HEAD = /class(?:\s+[\w$]+)?(?:\s+extends\s+[\w$.]+)?\s*\{/y;
const STATIC = /static\s+(?=[\w$#*[])/y;
const CONSTRUCTOR = /constructor\s*\([^()'"`/]*\)\s*\{/y;
const END = /\}/y;
const EMPTY = /;/y;
/** A statement with no block, template, comment, regular expression or escape, so that its end is sure. */
const STATEMENT = /(?:[^;'"`/{}\\]|'[^'\\]*'|"[^"\\]*"|\{\})+(?=[;}])/y;

const DECLARATION = /^(#?[A-Za-z_$][\w$]*)(?:\s*=\s*(.+))?$/;
const ASSIGNMENT = /^this\.(#?[\w$]+)\s*=\s*(.+)$/;
/** The head of a `for` has semicolons that end no statement. */
const CONCERNS_INSTANCE = /\b(?:this|return|for)\b|\bsuper\b(?!\()/;

const NUMBER = /^-?\d[\d_]*(?:\.\d+)?$/;
const TEXT = /^(?:'[^']*'|"[^"]*")$/;
const COLLECTION = /^new (?:Map|Set)(?:\([^()]*\))?$/;
const BOUND_METHOD = /^this\.[\w$]+\.bind\(this\)$/;
/** A name, a call or `{}`, with any fallbacks, as in `options.size ?? 10`. */
const COMPUTED =
  /^(?!void\b|new\()(?:(?:new )?[A-Za-z_$][\w$.]*(?:\([^()]*\))?|\{\})(?: *(?:\?\?|\|\|) *(?:[\w$.]+|\{\}|\[\]|'[^']*'|"[^"]*"))*$/;
const CONSTANTS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

function fieldFrom(text: string | undefined): Field | undefined {
  const known = (value: unknown): Field => ({ value, isKnown: true });
  if (text === undefined) return known(undefined);
  if (CONSTANTS.has(text)) return known(CONSTANTS.get(text));
  if (text === '[]') return known([]);
  if (NUMBER.test(text)) return known(Number(text.replaceAll('_', '')));
  if (TEXT.test(text)) return known(text.slice(1, -1));
  if (CONCERNS_INSTANCE.test(text)) return BOUND_METHOD.test(text) ? { isKnown: false } : undefined;
  if (COLLECTION.test(text)) return known(text.startsWith('new Map') ? new Map() : new Set());
  return COMPUTED.test(text) ? { isKnown: false } : undefined;
}

/** A method's own source shows where it ends in its class's. */
function methodSources(holder: object): Set<string> {
  const sources = new Set<string>();
  for (const key of Reflect.ownKeys(holder)) {
    const { value, get, set } = Object.getOwnPropertyDescriptor(holder, key) as Record<string, unknown>;
    for (const fn of key === 'constructor' ? [] : [value, get, set])
      if (typeof fn === 'function') sources.add(sourceOf(fn as AnyFunction));
  }
  return sources;
}

/** Each step returns false if what comes next is not simple. */
class Reader implements SimpleClass {
  readonly declared: [string, Field][] = [];
  readonly assigned: [string, Field][] = [];
  #at = 0;

  constructor(private readonly source: string) {}

  readClass(type: Class): boolean {
    const methods = methodSources(type.prototype as object);
    return this.#take(HEAD) !== undefined && this.#readBlock(() => this.#readMember(type, methods));
  }

  #readBlock(readItem: () => boolean): boolean {
    while (!this.#take(END)) if (!this.#take(EMPTY) && !readItem()) return false;
    return true;
  }

  #readMember(type: Class, methods: Set<string>): boolean {
    if (this.#take(STATIC)) return this.#skipMethod(methodSources(type)) || this.#readField(DECLARATION, []);
    if (this.#take(CONSTRUCTOR)) return this.#readBlock(() => this.#readStatement());
    return this.#skipMethod(methods) || this.#readField(DECLARATION, this.declared);
  }

  #readStatement(): boolean {
    if (this.source.startsWith('this.', this.#at)) return this.#readField(ASSIGNMENT, this.assigned);
    const statement = this.#take(STATEMENT);
    return statement !== undefined && !CONCERNS_INSTANCE.test(statement);
  }

  #readField(form: RegExp, fields: [string, Field][]): boolean {
    const [, name, value] = form.exec(this.#take(STATEMENT)?.trimEnd() ?? '') ?? [];
    const field = fieldFrom(value);
    if (name === undefined || !field) return false;
    if (!name.startsWith('#')) fields.push([name, field]);
    return true;
  }

  #skipMethod(sources: Set<string>): boolean {
    for (const method of sources) {
      if (!this.source.startsWith(method, this.#at)) continue;
      this.#at += method.length;
      return sources.delete(method);
    }
    return false;
  }

  /** What a sticky expression matches after any space, which it then moves past. */
  #take(pattern: RegExp): string | undefined {
    SPACE.lastIndex = this.#at;
    pattern.lastIndex = this.#at += SPACE.exec(this.source)![0].length;
    const taken = pattern.exec(this.source)?.[0];
    this.#at += taken?.length ?? 0;
    return taken;
  }
}

/** Undefined if it takes a parser to tell. */
export function readSimpleClass(type: Class, source: string): SimpleClass | undefined {
  const reader = new Reader(source);
  return reader.readClass(type) ? reader : undefined;
}
