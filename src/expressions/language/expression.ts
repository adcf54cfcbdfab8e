// A key or a condition.
import { CallBindings, type CallEvaluator, type CallScope } from './calls.js';
import { compile } from './compile.js';
import { standardType } from './java-types.js';
import type { Source } from './source.js';
import { isReference, nodesIn, type Node, type Reference } from './syntax.js';
import { toBoolean } from './values.js';

/** An expression whose syntax is sound. Its names are checked when it is bound to what they mean. */
export class Expression {
  readonly text: string;
  /** The names of the `#variables` that it uses, such as `result`. */
  readonly variables: readonly string[];
  /** The names that it gives as `@name`. */
  readonly beans: readonly string[];
  /** The names that it gives to `T(...)`, other than those of the standard types. */
  readonly types: readonly string[];
  readonly #source: Source;
  readonly #tree: Node;

  constructor(source: Source, tree: Node) {
    const references = nodesIn(tree).filter(isReference);
    const namesOf = (kind: Reference['kind']): string[] => [
      ...new Set(references.filter((each) => each.kind === kind).map(({ name }) => name)),
    ];
    this.text = source.text;
    this.variables = namesOf('variable');
    this.beans = namesOf('bean');
    this.types = namesOf('type').filter((name) => !standardType(name));
    this.#source = source;
    this.#tree = tree;
  }

  /** Throws for a name that the scope does not have. Bind once for a method, and evaluate on each call. */
  forCall(scope: CallScope): CallEvaluator {
    return compile(this.#tree, this.#source, new CallBindings(scope));
  }

  /** The same for a condition. Null is false, and what is neither true nor false is a coded error. */
  conditionForCall(scope: CallScope): CallEvaluator<boolean> {
    const [evaluate, fail] = [this.forCall(scope), this.#source.failAt(0)];
    return (call, result) => toBoolean(evaluate(call, result), fail);
  }
}
