/** Matches text against a pattern in which `*` stands for any run of characters. It never backtracks. */
export function matchesWildcard(pattern: string, text: string): boolean {
  if (!pattern.includes('*')) return pattern === text;
  const parts = pattern.split('*');
  const [first, last] = [parts.shift()!, parts.pop()!];
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const part of parts) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

/** The pattern that decides for a method: its very name, or else the longest that matches, and of those the last. */
export function bestPattern(patterns: readonly string[], methodName: string): string | undefined {
  if (patterns.includes(methodName)) return methodName;
  const matching = patterns.filter((pattern) => matchesWildcard(pattern, methodName));
  return matching.sort((a, b) => a.length - b.length).at(-1);
}
