// Reads the tokens of an expression into a tree. The methods go from the loosest operator to the tightest.
import { refuseToken } from './refusals.js';
import type { Source } from './source.js';
import { childrenOf, type Binary, type Node, type Reference } from './syntax.js';
import { tokensOf, type Token } from './tokens.js';

const LONGEST = 100_000;
const MOST_LEVELS = 200;

type Operator = Binary['operator'];

/** The other spellings of operators. A word takes any case. */
const SPELLINGS = new Map(
  Object.entries({
    '||': 'or',
    '&&': 'and',
    '!': 'not',
    eq: '==',
    ne: '!=',
    lt: '<',
    le: '<=',
    gt: '>',
    ge: '>=',
    div: '/',
    mod: '%',
  }),
);

const LEVELS: readonly { readonly operators: readonly Operator[]; readonly chains: boolean }[] = [
  { operators: ['or'], chains: true },
  { operators: ['and'], chains: true },
  { operators: ['==', '!=', '<', '<=', '>', '>=', 'matches', 'instanceof'], chains: false },
  { operators: ['+', '-'], chains: true },
  { operators: ['*', '/', '%'], chains: true },
  { operators: ['^'], chains: false },
];

export const CONSTANTS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** As in Spring, a name that stands alone as a key is the key itself. */
function asKey(node: Node): Node {
  return node.kind === 'name' ? { kind: 'literal', value: node.name, at: node.at } : node;
}

function refuseDepth(source: Source, at: number): never {
  return source.failAt(at, 'BW_LIMIT')(`An expression is nested deeper than the limit of ${MOST_LEVELS} levels.`);
}

/** A chain such as `1 + 2 + 3` is read in a loop, but is as deep a tree as it is long. */
function checkDepth(source: Source, node: Node, depth: number): void {
  if (depth > MOST_LEVELS) refuseDepth(source, node.at);
  for (const child of childrenOf(node)) checkDepth(source, child, depth + 1);
}

class Parser {
  readonly #tokens: readonly Token[];
  #position = 0;
  #depth = 0;

  constructor(private readonly source: Source) {
    this.#tokens = tokensOf(source);
  }

  whole(): Node {
    const node = this.#expression();
    return this.#next.kind === 'end' ? node : this.#refuse('an operator or the end');
  }

  #expression(): Node {
    const left = this.#binary(0);
    const { at } = this.#next;
    if (this.#take('?:')) return { kind: 'binary', operator: '?:', left, right: this.#inner(), at };
    if (!this.#take('?')) return left;
    const ifTrue = this.#inner();
    this.#expect(':');
    return { kind: 'choice', test: left, ifTrue, ifFalse: this.#inner(), at };
  }

  #inner(read = (): Node => this.#expression()): Node {
    if (++this.#depth > MOST_LEVELS) refuseDepth(this.source, this.#next.at);
    const node = read();
    this.#depth--;
    return node;
  }

  #binary(level: number): Node {
    if (level === LEVELS.length) return this.#unary();
    const { operators, chains } = LEVELS[level]!;
    let left = this.#binary(level + 1);
    do {
      const { at } = this.#next;
      const operator = this.#takeOperator(operators);
      if (!operator) break;
      left = { kind: 'binary', operator, left, right: this.#binary(level + 1), at };
    } while (chains);
    return left;
  }

  #unary(): Node {
    const { at } = this.#next;
    const operator = this.#takeOperator(['+', '-', 'not'] as const);
    return operator ? { kind: 'unary', operator, operand: this.#inner(() => this.#unary()), at } : this.#steps();
  }

  /** A value, with the members and indexes that follow it. */
  #steps(): Node {
    const start = this.#next.at;
    let holder = this.#value();
    for (;;) {
      const { at, text } = this.#next;
      if (this.#take('.') || this.#take('?.')) {
        holder = this.#member(holder, start, text === '?.');
      } else if (this.#take('[')) {
        holder = { kind: 'index', holder, key: asKey(this.#inner()), at };
        this.#expect(']');
      } else {
        return holder;
      }
    }
  }

  #member(holder: Node, start: number, isSafe: boolean): Node {
    const { text: name, at, end } = this.#word("a member's name");
    const args = this.#take('(') ? this.#items(')') : undefined;
    // A name on its own is a member of the root, so the two are checked and evaluated alike.
    if (holder.kind === 'variable' && holder.name === 'root' && !args) return { kind: 'name', name, at };
    return { kind: 'member', holder, name, args, isSafe, path: this.source.text.slice(start, end), at };
  }

  #value(): Node {
    const token = this.#next;
    const { at, text } = token;
    if (this.#take('#')) return { kind: 'variable', name: this.#word("a variable's name").text, at };
    if (this.#take('@')) return { kind: 'bean', name: this.#beanName(), at };
    if (this.#take('&')) return { kind: 'bean', name: `&${this.#beanName()}`, at };
    if (this.#take('{')) return this.#collection(at);
    if (this.#take('(')) {
      const inner = this.#inner();
      this.#expect(')');
      return inner;
    }
    if (token.kind === 'word') return this.#named();
    if (token.kind === 'type' && text === '') this.source.failAt(at, 'BW_SYNTAX')("T() needs a class's name.");
    if (token.kind !== 'type' && !token.literal) this.#refuse('a value');
    this.#position++;
    return token.literal ?? { kind: 'type', name: text, at };
  }

  #named(): Node {
    const token = this.#word('a value');
    const { text: name, at } = token;
    const constant = CONSTANTS.get(name.toLowerCase());
    if (constant !== undefined) return { kind: 'literal', value: constant, at };
    if (name === 'undefined') return { kind: 'literal', value: undefined, at };
    if (/^new$/i.test(name) && this.#next.kind === 'word') refuseToken(this.source, token, 'a value');
    if (!this.#take('(')) return { kind: 'name', name, at };
    if (name === 'beansOf') return this.#beansOf(at);
    if (name === 'T') this.#refuse("a class's name and ')'");
    const problem = `There is no function '${name}'.\nCall a method of a value, as in T(Integer).parseInt('1') or @bean.method().`;
    return this.source.failAt(at, 'BW_UNKNOWN_METHOD')(problem);
  }

  /** Its argument is fixed, since its beans are dependencies. */
  #beansOf(at: number): Reference {
    const [only, other] = this.#items(')');
    if (only?.kind === 'type' && !other) return { kind: 'beansOfType', name: only.name, at: only.at };
    if (only?.kind === 'literal' && typeof only.value === 'string' && !other)
      return { kind: 'beansOfQualifier', name: only.value, at };
    return this.source.failAt(at, 'BW_SYNTAX')("beansOf takes one type, as T(app.Listener), or a 'qualifier'.");
  }

  #beanName(): string {
    const { value, isSupplied } = this.#next.literal ?? {};
    if (typeof value !== 'string' || isSupplied) return this.#word("a bean's name").text;
    this.#position++;
    return value;
  }

  #collection(at: number): Node {
    if (this.#take('}')) return { kind: 'list', items: [], at };
    if (this.#take(':')) {
      this.#expect('}');
      return { kind: 'map', entries: [], at };
    }
    const first = this.#inner();
    if (!this.#take(':')) return { kind: 'list', items: this.#itemsAfter(first, '}'), at };
    const entries: [Node, Node][] = [[asKey(first), this.#inner()]];
    while (this.#take(',')) {
      const key = asKey(this.#inner());
      this.#expect(':');
      entries.push([key, this.#inner()]);
    }
    this.#expect('}');
    return { kind: 'map', entries, at };
  }

  #items(closing: string): Node[] {
    return this.#take(closing) ? [] : this.#itemsAfter(this.#inner(), closing);
  }

  #itemsAfter(first: Node, closing: string): Node[] {
    const items = [first];
    while (this.#take(',')) items.push(this.#inner());
    return this.#take(closing) ? items : this.#refuse(`',' or '${closing}'`);
  }

  get #next(): Token {
    return this.#tokens[this.#position]!;
  }

  #take(sign: string): boolean {
    const isNext = this.#next.kind === 'sign' && this.#next.text === sign;
    if (isNext) this.#position++;
    return isNext;
  }

  #takeOperator<T extends string>(operators: readonly T[]): T | undefined {
    const { kind, text } = this.#next;
    if (kind !== 'sign' && kind !== 'word') return undefined;
    const spelt = SPELLINGS.get(text.toLowerCase()) ?? text.toLowerCase();
    const operator = operators.find((each) => each === spelt);
    if (operator) this.#position++;
    return operator;
  }

  #expect(sign: string): void {
    if (!this.#take(sign)) this.#refuse(`'${sign}'`);
  }

  #word(wanted: string): Token {
    return this.#next.kind === 'word' ? this.#tokens[this.#position++]! : this.#refuse(wanted);
  }

  #refuse(wanted: string): never {
    return refuseToken(this.source, this.#next, wanted);
  }
}

function checkLength(source: Source): void {
  if (source.text.length > LONGEST)
    source.failAt(LONGEST, 'BW_LIMIT')('An expression is longer than the limit of 100,000 characters.');
}

export function treeOf(source: Source): Node {
  checkLength(source);
  const tree = new Parser(source).whole();
  checkDepth(source, tree, 0);
  return tree;
}

/** `names` may have been supplied, so a message points to the step of the written text that gave one. */
export function treeOfPath(source: Source, names: readonly string[]): Node {
  checkLength(source);
  const steps = [...source.text.matchAll(/(?:\$\{[^}]*\}|[^\s.])+/g)];
  let tree: Node = { kind: 'name', name: names[0]!, at: steps[0]!.index };
  for (let count = 1; count < names.length; count++) {
    const { index: at, 0: written } = steps[count] ?? steps.at(-1)!;
    const path = source.text.slice(steps[0]!.index, at + written.length);
    tree = { kind: 'member', holder: tree, name: names[count]!, args: undefined, isSafe: false, path, at };
  }
  checkDepth(source, tree, 0);
  return tree;
}
