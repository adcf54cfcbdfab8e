// How a value is kept: as itself, or as text from which each caller gets a copy.
import { types } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { classOf, prototypeOf, type Class } from '../../../aop/index.js';
import { hidesState, isBuiltInClass, isPlainObject } from './objects.js';

export interface Codec {
  /** Throws, with the reason as a clause, for a value that `unpack` could not give back as it is. */
  pack(value: unknown): unknown;
  /** Throws for what is damaged, or has a class that is not known here. */
  unpack(packed: unknown): unknown;
}

export const AS_IT_IS: Codec = { pack: (value) => value, unpack: (packed) => packed };

/** An object of the value, with the name of its class, or null if it has no prototype. */
type Instance = [object, string | null];

const valuesOf = (value: object): unknown[] => Object.values(value) as unknown[];

/** What a built-in object holds. Undefined for a kind that the serializer would not give back whole. */
function partsOfBuiltIn(value: object): Iterable<unknown> | undefined {
  if (Array.isArray(value)) return valuesOf(value);
  if (ArrayBuffer.isView(value)) return [];
  if (Object.keys(value).length > 0) return undefined;
  if (types.isMap(value)) return [...value.keys(), ...value.values()];
  if (types.isSet(value)) return value;
  return types.isDate(value) || types.isRegExp(value) || types.isArrayBuffer(value) ? [] : undefined;
}

/**
 * Node's own serializer keeps the built-in types and any circles, but makes a plain object of every instance. So the
 * instances are listed beside the value, which it keeps as the same objects, and get their prototypes back afterwards.
 */
export class Copying implements Codec {
  readonly #classes: ReadonlyMap<string, Class>;

  constructor(classes: readonly Class[]) {
    this.#classes = new Map(classes.map((type) => [type.name, type]));
  }

  pack(value: unknown): string {
    const instances: Instance[] = [];
    const parts = new Set([value]);
    for (const part of parts) {
      if (typeof part === 'function' || typeof part === 'symbol') throw new Error(`it holds a ${typeof part}`);
      if (typeof part !== 'object' || part === null) continue;
      for (const inner of this.#partsOf(part, instances)) parts.add(inner);
    }
    return serialize([value, instances]).toString('base64');
  }

  unpack(packed: unknown): unknown {
    const [value, instances] = deserialize(Buffer.from(packed as string, 'base64')) as [unknown, Instance[]];
    for (const [instance, name] of instances) {
      const type = name === null ? undefined : this.#classes.get(name);
      if (name !== null && !type) throw new Error(`'${name}' is not among the classes`);
      Object.setPrototypeOf(instance, (type?.prototype as object | undefined) ?? null);
    }
    return value;
  }

  #partsOf(value: object, instances: Instance[]): Iterable<unknown> {
    const isEnumerable = (key: string | symbol): boolean => Object.prototype.propertyIsEnumerable.call(value, key);
    if (Object.getOwnPropertySymbols(value).some(isEnumerable)) throw new Error('it has a symbol as a key');
    if (isPlainObject(value)) {
      if (prototypeOf(value) === null) instances.push([value, null]);
      return valuesOf(value);
    }
    const type = classOf(value);
    const refuse = (reason: string): never => {
      throw new Error(`it holds an instance of '${type.name}', ${reason}`);
    };
    if (isBuiltInClass(type) || type === Buffer) return partsOfBuiltIn(value) ?? refuse('which cannot be copied');
    const isHidden = (key: string | symbol): boolean =>
      !isEnumerable(key) && !(Array.isArray(value) && key === 'length');
    if (hidesState(value) || Reflect.ownKeys(value).some(isHidden)) refuse('whose state cannot be read');
    if (this.#classes.get(type.name) !== type) refuse("which is not among the manager's 'classes'");
    instances.push([value, type.name]);
    return valuesOf(value);
  }
}
