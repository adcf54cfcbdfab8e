const SHORTEST_UNQUOTED = 4;

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** The values that came from the `properties` option or the environment, which no message may show. */
export class Secrets {
  /** From the value to what the file has in its place. */
  readonly #written = new Map<string, string>();
  #pattern: RegExp | undefined;

  constructor(private readonly redactOuter: (text: string) => string = (text) => text) {}

  /** Its parts count too, since a list or a class name is taken apart before a message quotes it. */
  add(value: string, written: string): void {
    for (const part of [value, ...value.split(/[,#]/)].map((each) => each.trim())) {
      if (!/^(|true|false)$/i.test(part) && !this.#written.has(part)) this.#written.set(part, written);
    }
    this.#pattern = undefined;
  }

  /** For a word that the files spell out anyway, such as the name of a bean. */
  reveal(value: string): void {
    if (this.#written.delete(value)) this.#pattern = undefined;
  }

  readonly redact = (text: string): string => {
    if (this.#written.size === 0) return this.redactOuter(text);
    this.#pattern ??= new RegExp(
      [...this.#written.keys()]
        .sort((a, b) => b.length - a.length)
        // A short value is only taken for itself where it is quoted, or every `1` in a message would go.
        .map((value) => (value.length < SHORTEST_UNQUOTED ? `(?<=')${escaped(value)}(?=')` : escaped(value)))
        .join('|'),
      'g',
    );
    return this.redactOuter(text.replace(this.#pattern, (value) => this.#written.get(value)!));
  };
}
