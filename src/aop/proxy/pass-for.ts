// Makes an entry pass for the function behind it.
import type { AnyFunction } from '../types/type.js';

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Inheriting from the function keeps its members and its being async. */
export function inheritFrom(entry: AnyFunction, fn: AnyFunction): void {
  Object.setPrototypeOf(entry, fn);
  const metadata = Reflect as unknown as MetadataApi;
  if (!metadata.getOwnMetadataKeys) return;
  for (const key of metadata.getOwnMetadataKeys(fn)) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, fn), entry);
  }
}

/** Corrects the keys that an entry has of its own, and so does not inherit. Without a function, it is given `name`. */
export function matchOwnKeys(entry: AnyFunction, name: string, fn: AnyFunction | undefined): void {
  const ownName = fn ? fn.name : name;
  if (entry.name !== ownName) Object.defineProperty(entry, 'name', { value: ownName });
  if (!fn) return;
  if (entry.length !== fn.length) Object.defineProperty(entry, 'length', { value: fn.length });
  if (entry.prototype !== fn.prototype) entry.prototype = fn.prototype as unknown;
}
