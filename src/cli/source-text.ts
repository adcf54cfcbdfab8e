// Writes data as TypeScript. Whatever is not `Code` is quoted, so that no text of a configuration can become code.

export class Code {
  constructor(readonly text: string) {}
}

export const WIDTH = 120;
// Many short entries share their lines.
const LONGEST_COLUMN = 8;
const SHORT = 36;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export function isIdentifier(text: string): boolean {
  return IDENTIFIER.test(text);
}

export function quoted(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  // These would end a comment's line, or reorder what a reader sees.
  const visible = escaped.replace(/[\u2028-\u202e\u2066-\u2069]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
  return `'${visible}'`;
}

export function keyText(key: string): string {
  // Written in any other way, it would set the object's prototype.
  if (key === '__proto__') return `[${quoted(key)}]`;
  return isIdentifier(key) ? key : quoted(key);
}

function scalarText(value: unknown): string {
  if (value instanceof Code) return value.text;
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `BigInt('${value}')`;
  return Object.is(value, -0) ? '-0' : String(value);
}

function partsOf(value: object): [prefix: string, part: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  const defined = Object.entries(value).filter(([, part]) => part !== undefined);
  return defined.map(([key, part]) => [`${keyText(key)}: `, part]);
}

function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null || value instanceof Code;
}

/** Undefined if it takes more than `room`. */
function onOneLine(value: unknown, room: number): string | undefined {
  if (isScalar(value)) return scalarText(value);
  const texts: string[] = [];
  let left = room - 2;
  for (const [prefix, part] of partsOf(value as object)) {
    const text = onOneLine(part, left - prefix.length);
    if (text === undefined) return undefined;
    left -= prefix.length + text.length + 2;
    if (left < 0) return undefined;
    texts.push(prefix + text);
  }
  if (Array.isArray(value)) return `[${texts.join(', ')}]`;
  return texts.length === 0 ? '{}' : `{ ${texts.join(', ')} }`;
}

function filled(texts: readonly string[], room: number, longest: number): string[] {
  const lines: string[] = [];
  let isOpen = false;
  for (const text of texts) {
    const isShort = text.length < longest && !text.includes('\n');
    if (isOpen && isShort && lines.at(-1)!.length + 1 + text.length <= room) lines.push(`${lines.pop()} ${text}`);
    else lines.push(text);
    isOpen = isShort;
  }
  return lines;
}

/** `used` is how much of the first line is taken already. With `isDense`, all parts that fit share their lines. */
export function sourceText(value: unknown, isDense = false, indent = '', used = WIDTH): string {
  const short = onOneLine(value, WIDTH - used - 1);
  if (short !== undefined) return short;
  const inner = `${indent}  `;
  const parts = partsOf(value as object);
  const texts = parts.map(
    ([prefix, part]) => `${prefix}${sourceText(part, isDense, inner, inner.length + prefix.length)},`,
  );
  const isList = parts.length > LONGEST_COLUMN && texts.filter((text) => text.length < SHORT).length * 2 > texts.length;
  const longest = isDense ? WIDTH : isList ? SHORT : 0;
  const lines = filled(texts, WIDTH - inner.length, longest).map((text) => inner + text);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return [open, ...lines, `${indent}${close}`].join('\n');
}

/** The type of what some steps lead to from an imported name. */
export function typeAt(name: string, steps: readonly string[]): string {
  const odd = steps.findIndex((step) => !isIdentifier(step));
  if (odd < 0) return `typeof ${[name, ...steps].join('.')}`;
  const indexes = steps.slice(odd).map((step) => `[${quoted(step)}]`);
  return `(${typeAt(name, steps.slice(0, odd))})${indexes.join('')}`;
}
