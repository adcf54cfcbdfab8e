// What the names in a key or a condition mean: the parameters of a method call, its result, and the call itself.
import { didYouMean, quoteAll } from '../../suggest.js';
import type { Bindings, Evaluate } from './compile.js';
import type { Fail } from './source.js';
import type { Reference } from './syntax.js';

/** An invocation is one. */
export interface Call {
  readonly args: readonly unknown[];
  readonly method: { readonly name: string; readonly declaringClass: unknown };
  readonly target: unknown;
}

export type CallEvaluator<Result = unknown> = (call: Call, result?: unknown) => Result;

/** What an expression about a call may name, beside `#p0`, `#a0` and `#root`. */
export interface CallScope {
  /** Where they are not known, a variable that may be a parameter is only refused when it is evaluated. */
  readonly parameters: readonly { readonly name: string | undefined; readonly rest: boolean }[] | undefined;
  /** The expression is evaluated after the call, so there is a `#result`. */
  readonly hasResult?: boolean;
  /** More members of the root, such as `event`. Each is a variable too, unless a parameter has its name. */
  readonly extras?: Readonly<Record<string, CallEvaluator>>;
  /** What fetches the bean of this name, if there is one. */
  findBean?(name: string): (() => unknown) | undefined;
  findType?(name: string): object | undefined;
}

const ROOT: Readonly<Record<string, CallEvaluator>> = {
  args: (call) => call.args,
  method: (call) => call.method,
  methodName: (call) => call.method.name,
  target: (call) => call.target,
  // A target that is borrowed further in is not there to ask.
  targetClass: (call) => (call.target as object | undefined)?.constructor ?? call.method.declaringClass,
};

const POSITION = /^[pa](0|[1-9]\d*)$/;

export class CallBindings implements Bindings<Call> {
  readonly readsData = true;
  readonly #members: ReadonlyMap<string, CallEvaluator>;
  readonly #variables: Map<string, CallEvaluator>;

  constructor(private readonly scope: CallScope) {
    const members = (this.#members = new Map(Object.entries({ ...ROOT, ...scope.extras })));
    const variables = (this.#variables = new Map(Object.entries(scope.extras ?? {})));
    variables.set('root', (call) => Object.fromEntries([...members].map(([name, read]) => [name, read(call)])));
    for (const [at, { name, rest }] of scope.parameters?.entries() ?? [])
      if (name !== undefined) variables.set(name, rest ? (call) => call.args.slice(at) : (call) => call.args[at]);
    if (scope.hasResult) variables.set('result', (_, result) => result);
  }

  resolve({ kind, name }: Reference, fail: Fail): Evaluate<Call> {
    switch (kind) {
      case 'variable':
        return this.#variables.get(name) ?? this.#byPosition(name) ?? this.#unknownVariable(name, fail);
      case 'name':
        return this.#members.get(name) ?? this.#refuseMember(name, fail);
      case 'bean':
        return this.scope.findBean?.(name) ?? fail(`No bean is named '${name}'.`, 'BW_UNKNOWN_BEAN');
      case 'type': {
        const type = this.scope.findType?.(name) ?? fail(`No class is named '${name}'.`, 'BW_CLASS_NOT_FOUND');
        return () => type;
      }
      default:
        return fail("beansOf only works in a bean's values.\nGive the list to a bean, and use that.", 'BW_UNSUPPORTED');
    }
  }

  #byPosition(name: string): Evaluate<Call> | undefined {
    const at = Number(name.slice(1));
    return POSITION.test(name) ? (call) => call.args[at] : undefined;
  }

  #unknownVariable(name: string, fail: Fail): Evaluate<Call> {
    const refuse = (problem: string): never => fail(problem, 'BW_UNKNOWN_VARIABLE');
    if (name === 'result') refuse("There is no '#result' here, since this is evaluated before the call has one.");
    if (!this.scope.parameters)
      return () => refuse(`'#${name}' is not known, since the method does not show its parameters.\nUse '#p0'.`);
    const known = [...this.#variables.keys()].map((each) => `#${each}`);
    const hint = didYouMean(`#${name}`, known, `There are ${quoteAll(known)}, and '#p0' for the first argument.`);
    return refuse(`There is no variable '#${name}'.${hint}`);
  }

  #refuseMember(name: string, fail: Fail): never {
    const members = [...this.#members.keys()];
    const otherwise = `It has ${quoteAll(members)}. A parameter is '#${name}', a bean '@${name}', and text is in quotes.`;
    const hint = this.#variables.has(name) ? `\nDid you mean '#${name}'?` : didYouMean(name, members, otherwise);
    return fail(`The call has no '${name}'.${hint}`, 'BW_UNKNOWN_VARIABLE');
  }
}
