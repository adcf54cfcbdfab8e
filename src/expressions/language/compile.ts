// Turns a tree into closures. No text of an expression ever becomes source code.
import { standardType } from './java-types.js';
import { indexReader, memberReader, methodCaller, refuseNull } from './members.js';
import { arithmetic, comparison, isArithmetic, isWhole, signed, wholePattern } from './operators.js';
import type { Fail, Source } from './source.js';
import type { Binary, Member, Node, Reference } from './syntax.js';
import { isNull, toBoolean, toText } from './values.js';

/** `subject` is what the references are read from. `result` comes beside it, so that nothing is allocated for a call. */
export type Evaluate<Subject> = (subject: Subject, result?: unknown) => unknown;

/** What one use of the language makes of the names in an expression. */
export interface Bindings<Subject> {
  /** The values are a caller's data, whose maps may well lack a key, rather than a configuration's. */
  readonly readsData: boolean;
  resolve(reference: Reference, fail: Fail): Evaluate<Subject>;
  /** Stands round every node. */
  around?(evaluate: Evaluate<Subject>, node: Node): Evaluate<Subject>;
}

class Compiler<S> {
  constructor(
    private readonly source: Source,
    private readonly bindings: Bindings<S>,
  ) {}

  compile(node: Node): Evaluate<S> {
    const evaluate = this.#closureOf(node, this.source.failAt(node.at));
    return this.bindings.around?.(evaluate, node) ?? evaluate;
  }

  #closureOf(node: Node, fail: Fail): Evaluate<S> {
    switch (node.kind) {
      case 'literal': {
        const { value } = node;
        return () => value;
      }
      case 'member':
        return this.#member(node, fail);
      case 'index': {
        const [holder, key] = [this.compile(node.holder), this.compile(node.key)];
        const read = indexReader(this.bindings.readsData, fail);
        return (subject, result) => read(holder(subject, result), key(subject, result));
      }
      case 'unary': {
        const [{ operator }, operand] = [node, this.compile(node.operand)];
        if (operator === 'not') return (subject, result) => !toBoolean(operand(subject, result), fail);
        return (subject, result) => signed(operator, operand(subject, result), fail);
      }
      case 'binary':
        return this.#binary(node, fail);
      case 'choice': {
        const [test, ifTrue, ifFalse] = [
          this.compile(node.test),
          this.compile(node.ifTrue),
          this.compile(node.ifFalse),
        ];
        return (subject, result) => (toBoolean(test(subject, result), fail) ? ifTrue : ifFalse)(subject, result);
      }
      case 'list':
        return this.#all(node.items);
      case 'map': {
        const entries = node.entries.map(([key, value]) => [this.compile(key), this.compile(value)] as const);
        return (subject, result) =>
          Object.fromEntries(
            entries.map(([key, value]) => [toText(key(subject, result), fail), value(subject, result)]),
          );
      }
      default: {
        const type = node.kind === 'type' ? standardType(node.name) : undefined;
        return type ? () => type : this.bindings.resolve(node, fail);
      }
    }
  }

  #all(nodes: readonly Node[]): (subject: S, result: unknown) => unknown[] {
    const items = nodes.map((node) => this.compile(node));
    return (subject, result) => items.map((item) => item(subject, result));
  }

  #member(node: Member, fail: Fail): Evaluate<S> {
    const holder = this.compile(node.holder);
    const onNull = (value: null | undefined): null => (node.isSafe ? null : refuseNull(value, node, fail));
    if (!node.args) {
      const read = memberReader(node, this.bindings.readsData, fail);
      return (subject, result) => {
        const value = holder(subject, result);
        return isNull(value) ? onNull(value) : read(value);
      };
    }
    const [call, args] = [methodCaller(node, fail), this.#all(node.args)];
    return (subject, result) => {
      const value = holder(subject, result);
      return isNull(value) ? onNull(value) : call(value, args(subject, result));
    };
  }

  #binary(node: Binary, fail: Fail): Evaluate<S> {
    const [{ operator }, left, right] = [node, this.compile(node.left), this.compile(node.right)];
    if (operator === 'and')
      return (subject, result) => toBoolean(left(subject, result), fail) && toBoolean(right(subject, result), fail);
    if (operator === 'or')
      return (subject, result) => toBoolean(left(subject, result), fail) || toBoolean(right(subject, result), fail);
    if (operator === '?:') {
      return (subject, result) => {
        const value = left(subject, result);
        return isNull(value) || value === '' ? right(subject, result) : value;
      };
    }
    // A pattern that is written out is checked now, rather than at its first use.
    if (operator === 'matches' && node.right.kind === 'literal') wholePattern(node.right.value, fail);
    const apply = isArithmetic(operator) ? arithmetic(operator, isWhole(node), fail) : comparison(operator, fail);
    return (subject, result) => apply(left(subject, result), right(subject, result));
  }
}

export function compile<Subject>(tree: Node, source: Source, bindings: Bindings<Subject>): Evaluate<Subject> {
  return new Compiler(source, bindings).compile(tree);
}
