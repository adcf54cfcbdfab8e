import { matchesWildcard } from '../support/wildcard.js';
import { GAP } from './syntax.js';

export type NameTest = (name: string) => boolean;

/**
 * Matches a list against patterns in which `..` stands for any run of items. Only the latest `..` is ever
 * stretched, which is enough, and bounds the work by the product of the two lengths.
 */
export function matchesSequence<Pattern, Item>(
  patterns: readonly (Pattern | typeof GAP)[],
  items: readonly Item[],
  matches: (pattern: Pattern, item: Item) => boolean,
): boolean {
  let next = 0;
  let afterGap = -1;
  let gapEnd = 0;
  for (let index = 0; index < items.length;) {
    const pattern = patterns[next];
    if (pattern === GAP) {
      afterGap = ++next;
      gapEnd = index;
    } else if (pattern !== undefined && matches(pattern, items[index]!)) {
      next++;
      index++;
    } else if (afterGap >= 0) {
      next = afterGap;
      index = ++gapEnd;
    } else {
      return false;
    }
  }
  while (patterns[next] === GAP) next++;
  return next === patterns.length;
}

/** Turns most names away by the pattern's literal parts, before the full test allocates anything. */
function screened(literals: readonly string[], test: NameTest): NameTest {
  const [first, last] = [literals[0]!, literals.at(-1)!];
  const longest = literals.reduce((a, b) => (b.length > a.length ? b : a));
  return (name) => name.startsWith(first) && name.endsWith(last) && name.includes(longest) && test(name);
}

/** For the names of methods and beans, in which `*` covers any characters. */
export function compileWildcard(pattern: string): NameTest {
  if (pattern === '*') return () => true;
  if (!pattern.includes('*')) return (name) => name === pattern;
  return screened(pattern.split('*'), (name) => matchesWildcard(pattern, name));
}

/** For qualified names, in which `*` stays between two dots and `..` covers any number of folders. */
export function compileDottedWildcard(pattern: string): NameTest {
  const segments = pattern.match(/\.\.|[^.]+/g)!.map((segment) => (segment === GAP ? GAP : compileWildcard(segment)));
  const passes = (test: NameTest, segment: string): boolean => test(segment);
  return screened(pattern.split(/\*|\.\./), (name) => matchesSequence(segments, name.split('.'), passes));
}
