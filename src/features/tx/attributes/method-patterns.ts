import { matchesWildcard } from '../../../aop/support/wildcard.js';

/** The pattern that decides for a method: its very name, or else the longest that matches, and of those the last. */
export function bestPattern(patterns: readonly string[], methodName: string): string | undefined {
  if (patterns.includes(methodName)) return methodName;
  const matching = patterns.filter((pattern) => matchesWildcard(pattern, methodName));
  return matching.sort((a, b) => a.length - b.length).at(-1);
}
