const EXCERPT_WIDTH = 100;

/** The last line of a message about one spot in an expression. */
export function whereIn(text: string, at: number): string {
  const start = text.length > EXCERPT_WIDTH ? Math.max(0, at - EXCERPT_WIDTH / 2) : 0;
  const end = start + EXCERPT_WIDTH;
  const excerpt = `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`;
  return `This is at column ${at + 1} of the expression '${excerpt.replace(/\s/g, ' ')}'.`;
}
