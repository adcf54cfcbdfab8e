// Copies a caller's object into a document, since reading one prunes it and keeps places on it.
import { isAnnotationType } from '../../aop/types/annotations.js';
import { classOf, isObject, isType, prototypeOf } from '../../aop/types/type.js';
import type { CodeSource, Report } from '../../problems.js';
import { LiveValue, VALUE_KEYS } from '../document/document.js';
import { MOST_LEVELS, Refusal, tooDeep } from '../document/limits.js';
import { Positions } from '../document/positions.js';
import { CLASS_KEYS } from './config-object.js';

type Node = Record<string, unknown>;

/** A member of the caller's object. An item of a list has the key of that list. */
interface Member {
  readonly key: string;
  readonly value: unknown;
  readonly offset: number;
}

type CopyMember = (member: Member) => unknown;

const KEYS_OF_CLASSES = new Set<string>(CLASS_KEYS);
const KEYS_OF_VALUES = new Set(['args', 'properties', 'list', 'set', 'map', 'props']);
const LEFT_OUT = Symbol('left out');
const CYCLE_HINT = 'Check the import, and look for an import cycle.';

/** What an object literal makes, in this realm or another, if a copy would lose nothing of it. */
function isPlainData(value: unknown): value is Node {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  const prototype = prototypeOf(value);
  if (prototype !== null && (prototypeOf(prototype) !== null || !Object.hasOwn(prototype, 'constructor'))) return false;
  return Reflect.ownKeys(value).every((key) => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    return typeof key === 'string' && descriptor.enumerable === true && 'value' in descriptor;
  });
}

function isScalar(value: unknown): boolean {
  return value === null || ['string', 'number', 'boolean'].includes(typeof value);
}

function describe(value: unknown): string {
  if (!isObject(value)) return value === undefined ? 'undefined' : `a ${typeof value}`;
  if (isType(value)) return `the class '${value.name}'`;
  return typeof value === 'function' ? 'a function' : `an object of the class '${classOf(value).name}'`;
}

function nameOf(given: object): string {
  if (isAnnotationType(given)) return given.annotationName;
  return isType(given) || typeof given === 'function' ? given.name || 'Anonymous' : 'object';
}

function stepTo(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

export class ObjectCopier {
  readonly positions: Positions;
  readonly #open = new Set<object>();
  /** The text of each class, under its name. */
  readonly #texts = new Map<string, Map<object, string>>();
  readonly #takenTexts = new Set<string>();

  constructor(
    private readonly source: CodeSource,
    private readonly report: Report,
  ) {
    this.positions = new Positions(source);
  }

  /** It throws a `Refusal` if the object cannot be read to its end. */
  document(given: object): Node {
    return this.#mapping(given, this.source.addPath(this.source.root), this.#setting);
  }

  /** Whatever is not a value for a bean. */
  readonly #setting: CopyMember = (member) => {
    const { key, value, offset } = member;
    if (isScalar(value)) return value;
    if (value instanceof URL && value.protocol === 'file:') return value.href;
    if (key === 'export' && isObject(value)) return this.#className(value, offset);
    if (key === 'class' && isObject(value) && !Array.isArray(value)) return this.#className(value, offset);
    if (KEYS_OF_CLASSES.has(key) && (isType(value) || isAnnotationType(value))) return this.#className(value, offset);
    if (Array.isArray(value) || isPlainData(value)) return this.#node(member, this.#copierUnder(key, value));
    return this.#refuse(`'${key}' cannot be ${describe(value)}.`, member);
  };

  #copierUnder(key: string, node: object): CopyMember {
    if (key === 'beans') return this.#bean;
    if (key === 'argument') return this.#partOfPair;
    if (key === 'map' && Array.isArray(node)) return this.#pair;
    if (key === 'args' && Array.isArray(node)) return this.#argument;
    return KEYS_OF_VALUES.has(key) ? this.#value : this.#setting;
  }

  readonly #bean: CopyMember = (member) => {
    const { value, offset } = member;
    if (isScalar(value)) return value;
    if (Array.isArray(value) || isPlainData(value)) return this.#node(member, this.#setting);
    const hint = isType(value)
      ? `Write { class: ${value.name} }.`
      : 'For an object that exists already, write { export: object }.';
    this.#refuse(`The definition of a bean cannot be ${describe(value)}.`, member, hint);
    // It keeps its name, or every reference to it would be reported too.
    const emptied = this.positions.place({}, offset);
    this.positions.damage(emptied);
    return emptied;
  };

  readonly #argument: CopyMember = (member) => {
    const isSpeltOut = isPlainData(member.value) && 'argument' in member.value;
    return isSpeltOut ? this.#node(member, this.#setting) : this.#value(member);
  };

  readonly #pair: CopyMember = (member) =>
    isPlainData(member.value) ? this.#node(member, this.#partOfPair) : this.#setting({ ...member, key: 'entry' });

  readonly #partOfPair: CopyMember = (member) =>
    member.key === 'key' || member.key === 'value' ? this.#value(member) : this.#setting(member);

  readonly #value: CopyMember = (member) => {
    const { value, offset } = member;
    if (isScalar(value)) return value;
    if (Array.isArray(value)) return this.#node(member, this.#value);
    if (!isPlainData(value)) return this.#live(value, offset);
    const keys = Object.keys(value);
    if (keys.length === 1 && keys[0] === 'value' && !isScalar(value.value)) return this.#live(value.value, offset);
    const isForm = VALUE_KEYS.some((key) => keys.includes(key));
    return this.#node(member, isForm ? this.#setting : this.#value);
  };

  #live(value: unknown, offset: number): LiveValue {
    if (isType(value) || isAnnotationType(value)) this.#className(value, offset);
    return new LiveValue(value);
  }

  /** Two classes of one name get texts of their own, since some settings find a class by its text. */
  #className(given: object, offset: number): string {
    const name = nameOf(given);
    const namesakes = this.#texts.get(name) ?? new Map<object, string>();
    this.#texts.set(name, namesakes);
    const text = namesakes.get(given) ?? this.#freeText(name, namesakes.size + 1);
    namesakes.set(given, text);
    this.#takenTexts.add(text);
    this.source.classes.set(offset, { names: [text, name], type: given });
    return text;
  }

  /** A class may itself be called `Name$2`. */
  #freeText(name: string, count: number): string {
    const text = count === 1 ? name : `${name}$${count}`;
    return this.#takenTexts.has(text) ? this.#freeText(name, count + 1) : text;
  }

  #node({ key, value, offset }: Member, copy: CopyMember): object {
    return Array.isArray(value) ? this.#list(value, key, offset, copy) : this.#mapping(value as Node, offset, copy);
  }

  #list(given: readonly unknown[], key: string, offset: number, copy: CopyMember): unknown[] {
    const list = this.#enter(given, [], offset);
    for (const [at, value] of given.entries()) {
      const itemOffset = this.#offsetOf(offset, `[${at}]`);
      // Only a class's name is known by the key of its list: any other item is a mapping with keys of its own.
      const item = copy({ key: Array.isArray(value) || isPlainData(value) ? 'item' : key, value, offset: itemOffset });
      if (item === LEFT_OUT) this.positions.damage(list);
      else this.positions.push(list, item, itemOffset);
    }
    this.#open.delete(given);
    return list;
  }

  #mapping(given: object, offset: number, copy: CopyMember): Node {
    const mapping = this.#enter<Node>(given, {}, offset);
    const holdsSettings = copy === this.#setting || copy === this.#partOfPair;
    for (const [key, value] of Object.entries(given as Node)) {
      // As with any options, a setting that is undefined is absent. A class or a reference is never meant to be.
      const isAbsent =
        value === undefined && holdsSettings && !KEYS_OF_CLASSES.has(key) && !/^(key|value|ref|export)$/.test(key);
      if (isAbsent) continue;
      const memberOffset = this.#offsetOf(offset, stepTo(key));
      const member = copy({ key, value, offset: memberOffset });
      if (member === LEFT_OUT) this.positions.damage(mapping);
      else this.positions.put(mapping, key, member, memberOffset);
    }
    this.#open.delete(given);
    return mapping;
  }

  #enter<Copy extends object>(given: object, copy: Copy, offset: number): Copy {
    const place = { file: this.source, offset };
    if (this.#open.has(given)) {
      const message = 'This object contains itself.\nTo pass it to a bean as it is, write { value: object }.';
      throw new Refusal({ code: 'BW_SCHEMA', message, place });
    }
    if (this.#open.size >= MOST_LEVELS) throw tooDeep(place);
    this.#open.add(given);
    return this.positions.place(copy, offset);
  }

  #offsetOf(parent: number, step: string): number {
    const { source } = this;
    const path = source.pathAt(parent);
    return source.addPath(path === '' ? step.replace(/^\./, '') : path + step);
  }

  #refuse(problem: string, { key, value, offset }: Member, hint?: string): typeof LEFT_OUT {
    const advice = value === undefined && key !== 'ref' ? CYCLE_HINT : hint;
    const message = advice === undefined ? problem : `${problem}\n${advice}`;
    this.report({ code: 'BW_SCHEMA', message, place: { file: this.source, offset } });
    return LEFT_OUT;
  }
}
