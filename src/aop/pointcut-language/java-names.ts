import { isAnnotationType } from '../types/annotations.js';
import { springNamesOf } from '../types/spring-annotations.js';
import type { Class } from '../types/type.js';

const inPackage = (prefix: string, ...names: string[]): string[] => names.map((name) => `java.${prefix}.${name}`);

const JAVA_NAMES = new Map<unknown, readonly string[]>([
  [Object, inPackage('lang', 'Object')],
  [Error, inPackage('lang', 'Throwable', 'Exception', 'RuntimeException', 'Error')],
  [Array, inPackage('util', 'List', 'ArrayList', 'LinkedList')],
  [Map, inPackage('util', 'Map', 'HashMap', 'LinkedHashMap')],
  [Set, inPackage('util', 'Set', 'HashSet', 'LinkedHashSet')],
  [Date, inPackage('util', 'Date')],
  [RegExp, inPackage('util.regex', 'Pattern')],
  [Promise, inPackage('util.concurrent', 'Future', 'CompletableFuture', 'CompletionStage')],
]);

const NONE: readonly string[] = [];

/** What a file that came from Java calls one of JavaScript's built-in classes, or one of this library's annotations. */
export function javaNamesOf(type: unknown): readonly string[] {
  return isAnnotationType(type) ? springNamesOf(type) : (JAVA_NAMES.get(type) ?? NONE);
}

/** The built-in class that a Java name stands for. As in Java, `java.lang.` may be left out. */
export function counterpartOf(name: string): Class | undefined {
  for (const [type, names] of JAVA_NAMES) {
    if (names.includes(name) || names.includes(`java.lang.${name}`)) return type as Class;
  }
  return undefined;
}
