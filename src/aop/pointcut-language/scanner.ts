import { BeanweaveError } from '../../errors.js';
import { UnicodePattern } from '../../unicode-pattern.js';

const MAX_LENGTH = 10_000;
export const MAX_DEPTH = 200;

const SPACE = /\s*/y;
const WORD = new UnicodePattern(String.raw`[\p{ID_Continue}$*-]+`, 'y');
const SYMBOL = /\.{1,3}|&&|\|\||./suy;

/** The text, whole and verbatim, and a caret. A fault before the last line has its line repeated for the caret. */
function pointAt(text: string, position: number): string {
  const before = text.slice(0, position).split('\n').at(-1)!;
  const [after, ...laterLines] = text.slice(position).split('\n');
  const caret = `${before.replace(/[^\t]/gu, ' ')}^`;
  return laterLines.length === 0
    ? `${text}\n${caret}`
    : `${text}\nThe fault is on this line:\n${before}${after}\n${caret}`;
}

/** A cursor over an expression's tokens. It always rests on the start of one, or at the end. */
export class Scanner {
  #position = 0;
  #depth = 0;
  readonly #word: RegExp;

  constructor(
    private readonly text: string,
    private readonly subject: 'pointcut' | 'type pattern',
  ) {
    if (text.length > MAX_LENGTH) {
      throw new BeanweaveError('BW_LIMIT', `A ${subject} may have 10,000 characters, and this one has ${text.length}.`);
    }
    this.#word = WORD.for(text);
    this.moveTo(0);
  }

  get position(): number {
    return this.#position;
  }

  moveTo(position: number): void {
    this.#position = position;
    this.#position += this.#look(SPACE).length;
  }

  /** The next token, or '' at the end. */
  peek(): string {
    return this.#look(this.#word) || this.#look(SYMBOL);
  }

  /** The token after the next. */
  peekSecond(): string {
    const start = this.#position;
    this.next();
    const token = this.peek();
    this.#position = start;
    return token;
  }

  /** Whether the text goes on with exactly these characters. */
  at(characters: string): boolean {
    return this.text.startsWith(characters, this.#position);
  }

  atWord(): boolean {
    return this.#look(this.#word) !== '';
  }

  next(): string {
    const token = this.peek();
    this.moveTo(this.#position + token.length);
    return token;
  }

  accept(token: string): boolean {
    return this.peek() === token && this.next() === token;
  }

  expect(token: string, description = `'${token}'`): void {
    if (!this.accept(token)) this.expected(description);
  }

  /** Reads what a sticky expression matches: by default a word, which may hold `*`. */
  read(description: string, shape = WORD): string {
    const word = this.#look(shape.for(this.text)) || this.expected(description);
    this.moveTo(this.#position + word.length);
    return word;
  }

  /** Reads a comma-separated list, up to and including its `)`. */
  list<T>(item: () => T): T[] {
    if (this.accept(')')) return [];
    const items = [item()];
    while (this.accept(',')) items.push(item());
    this.expect(')', "',' or ')'");
    return items;
  }

  nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_DEPTH) {
      throw new BeanweaveError(
        'BW_LIMIT',
        `A ${this.subject} may be nested ${MAX_DEPTH} levels deep, and this one is deeper.`,
      );
    }
    const result = parse();
    this.#depth--;
    return result;
  }

  /** A hint starts with its own line break, as those of `didYouMean` do. */
  expected(description: string, hint = ''): never {
    const token = this.peek();
    return this.fail(
      `expected ${description}, but ${token ? `found '${token}'` : 'it ends here'}`,
      this.#position,
      hint,
    );
  }

  fail(problem: string, position: number, hint = ''): never {
    const message = `Malformed ${this.subject}: ${problem}.\n${pointAt(this.text, position)}${hint}`;
    throw new BeanweaveError('BW_POINTCUT_SYNTAX', message);
  }

  #look(shape: RegExp): string {
    shape.lastIndex = this.#position;
    return shape.exec(this.text)?.[0] ?? '';
  }
}
