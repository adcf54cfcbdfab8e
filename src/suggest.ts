import lazy from './lazy-modules.cjs';

const sortedLetters = (word: string): string => [...word].sort().join('');

/** Each takes an edit, so this rules out most candidates without loading what measures them. */
function lettersLacking(word: string, other: string): number {
  return [...word].filter((letter) => !other.includes(letter)).length;
}

/** The candidate that `word` is most likely a slip for, if any is near enough. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const lower = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.max(1, Math.floor(word.length / 4))) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const other = candidate.toLowerCase();
    if (lettersLacking(lower, other) >= bestDistance) continue;
    let distance = lazy.levenshtein().distance(lower, other);
    // Two swapped letters are one slip, though two edits.
    if (distance === 2 && sortedLetters(lower) === sortedLetters(other)) distance = 1;
    if (distance < bestDistance && distance < word.length) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** What is left of two texts without the start and the end that they share. */
function differenceOf(a: string, b: string): [string, string] {
  while (a && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  while (a && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)];
  return [a, b];
}

/** The case, one letter or two swapped ones. Names that are meant to differ often do by little more, or by a digit. */
export function isSlipFor(written: string, name: string): boolean {
  const [a, b] = differenceOf(written.toLowerCase(), name.toLowerCase());
  if (/\d/.test(a + b)) return false;
  const isSwap = a.length === 2 && b === a[1]! + a[0]!;
  return isSwap || (a.length <= 1 && b.length <= 1);
}

/** A line to append to a message, or `otherwise` (also on a line of its own) when nothing is near. */
export function didYouMean(word: string, candidates: Iterable<string>, otherwise = ''): string {
  const near = closest(word, candidates);
  if (near !== undefined) return `\nDid you mean '${near}'?`;
  return otherwise && `\n${otherwise}`;
}

/** `'a', 'b' and 'c'` */
export function quoteAll(words: Iterable<string>, conjunction: 'and' | 'or' = 'and'): string {
  const quoted = Array.from(words, (word) => `'${word}'`);
  const last = quoted.pop() ?? '';
  return quoted.length > 0 ? `${quoted.join(', ')} ${conjunction} ${last}` : last;
}

const LONGEST_CHAIN = 12;

/** `a -> b -> c`, without the middle of a long one. */
export function showChain(names: readonly string[]): string {
  if (names.length <= LONGEST_CHAIN) return names.join(' -> ');
  const half = LONGEST_CHAIN / 2;
  return [...names.slice(0, half), `(${names.length - LONGEST_CHAIN} more)`, ...names.slice(-half)].join(' -> ');
}
