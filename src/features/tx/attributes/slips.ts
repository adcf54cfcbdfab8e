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
