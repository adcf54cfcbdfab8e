import { escape } from 'node:querystring';

const SHORTEST_UNQUOTED = 4;

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function patternFor(value: string, onlyQuoted: boolean): string {
  if (onlyQuoted) return `(?<=')${escaped(value)}(?=')`;
  // A plain word such as `user` is not the secret where it is a part of `userService`.
  return /^[a-z]{1,8}$/.test(value) ? `\\b${value}\\b` : escaped(value);
}

/** The values that came from the `properties` option or the environment, which no message may show. */
export class Secrets {
  /** From the value to what the file has in its place. */
  readonly #written = new Map<string, { readonly written: string; readonly onlyQuoted: boolean }>();
  #pattern: RegExp | undefined;

  constructor(private readonly redactOuter: (text: string) => string = (text) => text) {}

  add(value: string, written: string): void {
    this.#remember(value, written, false);
  }

  /** A list, a class name or a pointcut is taken apart before a message quotes it, so the parts count too. */
  addWithParts(value: string, written: string): void {
    const encoded = [JSON.stringify(value).slice(1, -1), escape(Buffer.from(value).toString())];
    for (const part of [value, ...encoded, ...value.split(/[,#]/)]) this.#remember(part, written, false);
    for (const word of value.split(/[\s,;#()]+/)) this.#remember(word, written, true);
  }

  /** For what an expression has worked out. A value that is known already keeps the name of its placeholder. */
  addDerived(value: string, written: string): void {
    if (!this.#written.has(value.trim())) this.#remember(value, written, false);
  }

  /** For a word that the files spell out anyway, such as the name of a bean. */
  reveal(value: string): void {
    if (this.#written.delete(value)) this.#pattern = undefined;
  }

  readonly redact = (text: string): string => {
    if (this.#written.size === 0) return this.redactOuter(text);
    this.#pattern ??= new RegExp(
      [...this.#written]
        .sort(([a], [b]) => b.length - a.length)
        .map(([value, { onlyQuoted }]) => patternFor(value, onlyQuoted))
        .join('|'),
      'g',
    );
    return this.redactOuter(text.replace(this.#pattern, (value) => this.#written.get(value)!.written));
  };

  #remember(given: string, written: string, isWord: boolean): void {
    const value = given.trim();
    if (/^(|true|false)$/i.test(value) || this.#written.get(value)?.onlyQuoted === false) return;
    // A short value is only taken for itself where it is quoted, or every `1` in a message would go.
    this.#written.set(value, { written, onlyQuoted: isWord || value.length < SHORTEST_UNQUOTED });
    this.#pattern = undefined;
  }
}
