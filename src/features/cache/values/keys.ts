// Turns a value into a key that is the same for equal values, in every process.
import { types } from 'node:util';
import { classOf, type Class } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { hidesState, isBuiltInClass, isPlainObject } from './objects.js';

/** Text and numbers stand for themselves, so `1` and `'1'` are different keys. `JSON.stringify` keeps them apart. */
export type CacheKey = string | number;

/** Begins every key that stands for something else. */
const MARK = '~';
const MARK_CODE = MARK.charCodeAt(0);

/** The default key of a call that has no argument, or several. It is not that of an array. */
export class ArgumentList {
  constructor(readonly args: readonly unknown[]) {}
}

function refuse(what: string): never {
  const message = `A cache key cannot hold ${what}.\nGive a 'key' that picks plain values, such as '#user.id'.`;
  throw new BeanweaveError('BW_CACHE_KEY', message);
}

const bytesOf = (view: ArrayBufferView): string =>
  Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('base64');

/** The keys of one cache. */
export class Keys {
  readonly #classesByName = new Map<string, Class[]>();

  /** `isShared` where other processes have to come to the same keys. */
  constructor(private readonly isShared: boolean) {}

  of(value: unknown): CacheKey {
    const isItself = typeof value === 'string' ? value.charCodeAt(0) !== MARK_CODE : Number.isFinite(value);
    return isItself ? (value as CacheKey) : MARK + this.#textOf(value, []);
  }

  /** `path` has the objects that the value lies in. */
  #textOf(value: unknown, path: readonly object[]): string {
    switch (typeof value) {
      case 'string':
        return JSON.stringify(value);
      case 'bigint':
        return `${value}n`;
      case 'function':
      case 'symbol':
        return refuse(`a ${typeof value}`);
      case 'object':
        if (value === null) return 'null';
        return path.includes(value) ? refuse('a circle of objects') : this.#contentOf(value, [...path, value]);
      default:
        return String(value);
    }
  }

  #contentOf(value: object, path: readonly object[]): string {
    const listOf = (items: Iterable<unknown>): string[] => Array.from(items, (item) => this.#textOf(item, path));
    if (isPlainObject(value)) return this.#propertiesOf(value, path);
    if (value instanceof ArgumentList) return `(${listOf(value.args).join()})`;
    const type = classOf(value);
    if (type === Buffer) return `Buffer(${bytesOf(value as Buffer)})`;
    if (value instanceof URL || value instanceof URLSearchParams) return `${type.name}(${listOf([String(value)])[0]})`;
    if (!isBuiltInClass(type) && !hidesState(value)) return this.#nameOf(type) + this.#propertiesOf(value, path);
    if (isBuiltInClass(type)) {
      if (Array.isArray(value)) return `[${listOf(value).join()}]`;
      if (types.isDate(value)) return `Date(${value.getTime()})`;
      if (types.isMap(value) || types.isSet(value)) return `${type.name}(${listOf(value).sort().join()})`;
      if (types.isRegExp(value)) return `RegExp(${listOf([value.source, value.flags]).join()})`;
      if (ArrayBuffer.isView(value)) return `${type.name}(${bytesOf(value)})`;
      if (types.isArrayBuffer(value)) return `ArrayBuffer(${bytesOf(new Uint8Array(value))})`;
    }
    return refuse(`an instance of '${type.name}', whose state cannot be read`);
  }

  #propertiesOf(value: object, path: readonly object[]): string {
    const properties = Reflect.ownKeys(value).map(
      (key) => `${this.#textOf(key, path)}:${this.#textOf(Reflect.get(value, key), path)}`,
    );
    return `{${properties.sort().join()}}`;
  }

  #nameOf(type: Class): string {
    const namesakes = this.#classesByName.get(type.name) ?? [];
    if (!namesakes.includes(type)) {
      // Another process may meet them in the other order.
      if (this.isShared && namesakes.length > 0) refuse(`instances of two classes that are both named '${type.name}'`);
      this.#classesByName.set(type.name, namesakes);
      namesakes.push(type);
    }
    return `${JSON.stringify(type.name)}${namesakes.indexOf(type) || ''}`;
  }
}
