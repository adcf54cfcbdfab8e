// Adapters rest on members that their libraries do not document.
import { quoteAll } from '../../../../seam/index.js';
import { unsupported } from '../../core/messages.js';
import { putMethod } from './plain-client.js';

function has(object: unknown, path: string): boolean {
  const step = (holder: unknown, key: string): unknown => Reflect.get(Object(holder) as object, key);
  return path.split('.').reduce(step, object) !== undefined;
}

/** Refuses a version of the library that lacks one of the members, which are paths such as `client._query`. */
export function requireMembers(library: string, versions: string, client: object, paths: readonly string[]): void {
  const missing = paths.filter((path) => !has(client, path));
  if (missing.length === 0) return;
  throw unsupported(
    `This version of ${library} is not supported, since it lacks ${quoteAll(missing)}.\n` +
      `Use ${library} ${versions}, or give the transaction manager an 'adapter'.`,
  );
}

/** Returns the way to put the method back. */
export function replaceMethod(object: object, name: string, replacement: unknown): () => void {
  const before = Object.getOwnPropertyDescriptor(object, name);
  putMethod(object, name, replacement);
  return () => void (before ? Object.defineProperty(object, name, before) : Reflect.deleteProperty(object, name));
}

/** Replaces a method for the length of a synchronous call, during which no other code can run. */
export function whileReplaced<T>(object: object, name: string, replacement: unknown, call: () => T): T {
  const restore = replaceMethod(object, name, replacement);
  try {
    return call();
  } finally {
    restore();
  }
}
