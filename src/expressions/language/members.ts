// Reads a member or an index of a value, and calls its methods.
import { types } from 'node:util';
import { didYouMean } from '../../suggest.js';
import { itemAt, javaMethodNames, javaMethodOf, positionOf } from './java-methods.js';
import { STATIC_METHODS } from './java-types.js';
import { Settings } from './settings.js';
import type { Fail } from './source.js';
import type { Member } from './syntax.js';
import { entryOf, hasEntries, isMap, isNull, isPlain, kindOf } from './values.js';

type Methods = Record<string, () => unknown>;

const ABSENT = Symbol('absent');

/** V8 is slow to look a member up by a name that has been put together, unless it has been a key. */
function gettersOf(name: string): string[] {
  const capitalized = name.charAt(0).toUpperCase() + name.slice(1);
  return Object.keys({ [`get${capitalized}`]: true, [`is${capitalized}`]: true });
}

/** Through `getX()` or `isX()`, or else the entry of a Map, or else the member itself. */
function propertyReader(name: string, fail: Fail): (value: unknown) => unknown {
  const [getter, flagGetter] = gettersOf(name) as [string, string];
  return (value) => {
    const holder = (typeof value === 'object' ? value : Object(value)) as Record<string, unknown>;
    // Written out, each `in` has a place of its own where V8 remembers what it has seen.
    if (getter in holder && typeof holder[getter] === 'function') return (holder as Methods)[getter]!();
    if (flagGetter in holder && typeof holder[flagGetter] === 'function') return (holder as Methods)[flagGetter]!();
    if ('has' in holder && isMap(holder) && holder.has(name)) return holder.get(name);
    if (name in holder) return holder[name];
    const java = isPlain(value) ? undefined : (javaMethodOf(value, getter) ?? javaMethodOf(value, flagGetter));
    return java ? java(value, [], fail) : ABSENT;
  };
}

function memberNames(holder: object): string[] {
  const names = types.isMap(holder) ? Array.from(holder.keys(), String) : [];
  let owner: object | null = holder;
  for (; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner) as object | null)
    for (const name of Object.getOwnPropertyNames(owner)) names.push(name);
  return names;
}

/** Whether reading or calling the member could work, told without running any code of the holder's. */
export function mayHave(value: unknown, { name, args }: Member): boolean {
  const names = args ? [name] : [name, ...gettersOf(name)];
  return (!args && isMap(value)) || names.some((each) => each in Object(value) || javaMethodOf(value, each));
}

export function refuseMissing(value: unknown, { name, args, path }: Member, fail: Fail): never {
  const known = typeof value === 'string' ? [] : memberNames(Object(value) as object);
  if (!args) {
    const problem = `'${path}' cannot be read: there is no property '${name}'.${didYouMean(name, known)}`;
    return fail(problem, 'BW_UNKNOWN_PROPERTY');
  }
  const hint = didYouMean(name, [...known, ...javaMethodNames(value)]);
  return fail(`'${path}' cannot be called: there is no method '${name}'.${hint}`, 'BW_UNKNOWN_METHOD');
}

export function refuseNull(value: null | undefined, { holder, args, path }: Member, fail: Fail): never {
  const subject = 'name' in holder ? `'${holder.name}'` : 'what comes before it';
  return fail(
    `'${path}' cannot be ${args ? 'called' : 'read'}: ${subject} is ${value}.\nIf it may be, write '?.' for the '.'.`,
    args ? 'BW_UNKNOWN_METHOD' : 'BW_UNKNOWN_PROPERTY',
  );
}

/** With `readsData`, a map may lack the member. */
export function memberReader(node: Member, readsData: boolean, fail: Fail): (value: unknown) => unknown {
  const read = propertyReader(node.name, fail);
  return (value) => {
    const found = read(value);
    if (found !== ABSENT) return found;
    if (value instanceof Settings) return value.get(node.name);
    return readsData && hasEntries(value) ? null : refuseMissing(value, node, fail);
  };
}

export function methodCaller(node: Member, fail: Fail): (value: unknown, args: unknown[]) => unknown {
  const { name } = node;
  const mayBeStatic = [...STATIC_METHODS.values()].some((methods) => Object.hasOwn(methods, name));
  return (value, args) => {
    const own = (value as Record<string, unknown>)[name];
    const isOverruled = mayBeStatic && Object.hasOwn(STATIC_METHODS.get(value) ?? {}, name);
    if (typeof own === 'function' && !isOverruled) {
      const result: unknown = Reflect.apply(own, value, args);
      return result === undefined && name === 'get' ? null : result;
    }
    const java = javaMethodOf(value, name);
    return java ? java(value, args, fail) : refuseMissing(value, node, fail);
  };
}

/** A key may be a caller's data, so it never leads to a class or a prototype. */
function isOutOfReach(key: string): boolean {
  return key === 'prototype' || key in Object.prototype;
}

/** With `readsData`, a list may lack the item and an object the member. */
export function indexReader(readsData: boolean, fail: Fail): (value: unknown, key: unknown) => unknown {
  return (value, key) => {
    if (Array.isArray(value) || typeof value === 'string')
      return readsData ? ((value as ArrayLike<unknown>)[positionOf(key, fail)] ?? null) : itemAt(value, key, fail);
    if (hasEntries(value)) return entryOf(value, key);
    if (value instanceof Settings) return value.get(key);
    if (isNull(value) || Object(value) !== value) return fail(`An index cannot be used on ${kindOf(value)}.`);
    const name = String(key);
    const found = isOutOfReach(name) ? null : propertyReader(name, fail)(value);
    if (found !== ABSENT) return found;
    return readsData
      ? null
      : fail('The object has no property of the name that its index gives.', 'BW_UNKNOWN_PROPERTY');
  };
}
