// An expression in a bean's value. It asks for each bean when it gets there, and its user may take time to answer.
/* eslint-disable @typescript-eslint/only-throw-error -- A Pause is no failure, and an Error would record a stack. */
import { types } from 'node:util';
import { compile, type Evaluate } from './compile.js';
import { standardType } from './java-types.js';
import { mayHave, refuseMissing } from './members.js';
import { CONSTANTS } from './parser.js';
import { Settings } from './settings.js';
import type { Fail, Source } from './source.js';
import { childrenOf, isReference, nodesIn, type Node, type Reference } from './syntax.js';
import { isNumeric } from './values.js';
import { whereIn } from './where.js';

/** What an expression sees of the values that placeholders see. */
export interface SettingSource {
  setting(key: string): { readonly text: string; readonly isSupplied: boolean } | undefined;
  /** No message may show `value` from now on. It shows `written` instead. */
  keepSecret(value: string, written: string): void;
}

/** A bean, a type or a list of beans that an expression names. */
export interface Mention extends Reference {
  /** The name has a meaning of its own where no bean has it, as `environment` has. */
  readonly isOptional: boolean;
  /** The last line of a message about it. */
  readonly where: string;
}

/** What an evaluation stops for: the value of one of `mentions`, or that of a promise which a method has returned. */
export type Need = number | Promise<unknown>;

/** Closures cannot pause, so they throw this, and are run again once the value is known. */
class Pause {
  constructor(
    readonly node: Node,
    readonly need: Need,
  ) {}
}

/** One evaluation. */
interface Run {
  /** The language has no loops, so with these kept, running the closures again repeats no call. */
  readonly values: Map<Node, unknown>;
  readonly hasBean: (name: string) => boolean;
  readonly lookUp: (key: string) => string | undefined;
}

const SETTINGS_NAMES = ['environment', 'systemEnvironment', 'systemProperties'];
/** A prototype's expression may work out a new secret each time. */
const MOST_SECRETS = 1000;

const isSettings = (node: Node): boolean => node.kind === 'name' && SETTINGS_NAMES.includes(node.name);
const isSuppliedLiteral = (node: Node): boolean => node.kind === 'literal' && node.isSupplied === true;
const standardTypeAt = (node: Node): object | undefined => (node.kind === 'type' ? standardType(node.name) : undefined);

/** The children that are evaluated whenever their parent is. */
function certainChildren(node: Node): readonly Node[] {
  const isShortCircuit = node.kind === 'binary' && ['and', 'or', '?:'].includes(node.operator);
  const hasBranches = isShortCircuit || node.kind === 'choice' || (node.kind === 'member' && node.isSafe);
  return hasBranches ? childrenOf(node).slice(0, 1) : childrenOf(node);
}

/** The nodes whose values may be worked out from a supplied one. A choice gives nothing of its test. */
function mayHoldSecrets(tree: Node): Set<Node> {
  const found = new Set<Node>();
  for (const node of nodesIn(tree).reverse()) {
    const inputs = childrenOf(node).slice(node.kind === 'choice' ? 1 : 0);
    if (isSettings(node) || isSuppliedLiteral(node) || inputs.some((input) => found.has(input))) found.add(node);
  }
  return found;
}

function remembering(evaluate: Evaluate<Run>, node: Node): Evaluate<Run> {
  const isCall = node.kind === 'member' && node.args !== undefined;
  return (run) => {
    if (run.values.has(node)) return run.values.get(node);
    const value = evaluate(run);
    // Only native promises: calling then() on a query builder would run the query.
    if (isCall && types.isPromise(value)) throw new Pause(node, value);
    run.values.set(node, value);
    return value;
  };
}

export class BeanExpression {
  /** From left to right. A bean that is named twice is here twice, since a prototype is then made twice. */
  readonly mentions: readonly Mention[];
  /** It gives the same whenever it is evaluated, and runs none of the user's code. */
  readonly isConstant: boolean;
  /** All of it is one mention, as `@name` is. */
  readonly isMention: boolean;
  /** All of it is an inline list or map. */
  readonly isCollection: boolean;
  readonly #source: Source;
  readonly #tree: Node;
  readonly #references: readonly Reference[];
  readonly #evaluate: Evaluate<Run>;
  readonly #secretNodes: ReadonlySet<Node>;
  /** The texts that are secrets already, and those that never become one since the expression spells them out. */
  readonly #settled: Set<string>;
  #secretsKept = 0;
  readonly #settingsRead = new Map<string, string | undefined>();

  constructor(source: Source, tree: Node) {
    const nodes = nodesIn(tree);
    this.#source = source;
    this.#tree = tree;
    this.#references = nodes.filter(isReference).filter((node) => !standardTypeAt(node));
    this.#secretNodes = mayHoldSecrets(tree);
    this.#settled = new Set(
      nodes.flatMap((node) => (node.kind === 'literal' && !node.isSupplied ? String(node.value) : [])),
    );
    this.mentions = this.#references.map((node) => ({
      ...node,
      isOptional: isSettings(node) || (node.kind === 'name' && CONSTANTS.has(node.name.toLowerCase())),
      where: whereIn(source.text, node.at),
    }));
    // Of all that the standard types and the literals have, only Math.random() differs from call to call.
    this.isConstant = this.mentions.length === 0 && !nodes.some((node) => 'name' in node && node.name === 'random');
    this.isMention = this.#references[0] === tree && !this.mentions[0]!.isOptional;
    this.isCollection = tree.kind === 'list' || tree.kind === 'map';
    const positions = new Map(this.#references.map((node, at) => [node, at]));
    const resolve = (node: Reference, fail: Fail): Evaluate<Run> => this.#resolve(node, positions.get(node)!, fail);
    this.#evaluate = compile(tree, source, { readsData: false, resolve, around: remembering });
  }

  *evaluate(settings: SettingSource, hasBean: (name: string) => boolean): Generator<Need, unknown, unknown> {
    let hasSecrets = this.#source.supplied.length > 0;
    const lookUp = (key: string): string | undefined => {
      const found = settings.setting(key);
      hasSecrets ||= found?.isSupplied === true;
      this.#settingsRead.set(key, found?.text);
      return found?.text;
    };
    const run: Run = { values: new Map(), hasBean, lookUp };
    for (;;) {
      let pause: Pause;
      try {
        return this.#evaluate(run);
      } catch (thrown) {
        if (!(thrown instanceof Pause)) throw thrown;
        pause = thrown;
      } finally {
        if (hasSecrets) this.#keepSecrets(run, settings);
      }
      run.values.set(pause.node, yield pause.need);
    }
  }

  /**
   * Throws for a member that is sure to be asked of a bean or a type, and is not there. It runs no code of theirs.
   * `values` are those of `mentions`, and `mayGain` says whether one may yet get a member that it lacks.
   */
  checkMembers(values: readonly unknown[], mayGain: (mention: number, name: string) => boolean): void {
    for (const node of nodesIn(this.#tree, certainChildren)) {
      if (node.kind !== 'member' || !isReference(node.holder)) continue;
      const at = this.#references.indexOf(node.holder);
      const holder = standardTypeAt(node.holder) ?? values[at];
      if (holder === null || holder === undefined || mayHave(holder, node)) continue;
      if (at < 0 || !mayGain(at, node.name)) refuseMissing(holder, node, this.#source.failAt(node.at));
    }
  }

  /** For a reload: whether the other says the same, however it is spaced, and would read the settings that this has. */
  isSameAs(other: BeanExpression, settings: SettingSource): boolean {
    const isUnchanged = ([key, text]: [string, string | undefined]): boolean => settings.setting(key)?.text === text;
    return this.#meaning() === other.#meaning() && [...this.#settingsRead].every(isUnchanged);
  }

  #meaning(): string {
    return JSON.stringify(this.#tree, (key, value: unknown) => {
      if (key === 'at' || key === 'path' || key === 'isSupplied') return undefined;
      return typeof value === 'bigint' ? [String(value)] : value;
    });
  }

  #resolve(node: Reference, position: number, fail: Fail): Evaluate<Run> {
    const { kind, name } = node;
    if (kind === 'variable') {
      const problem = `There is no variable '#${name}': a bean's value has none.\nA bean is written as '${name}' or '@${name}'.`;
      fail(problem, 'BW_UNKNOWN_VARIABLE');
    }
    const { isOptional } = this.mentions[position]!;
    return (run) => {
      if (!isOptional || run.hasBean(name)) throw new Pause(node, position);
      return isSettings(node) ? new Settings(run.lookUp, fail) : CONSTANTS.get(name.toLowerCase());
    };
  }

  /** What is worked out from a secret, such as a part of it, is one too. */
  #keepSecrets({ values }: Run, settings: SettingSource): void {
    const derived = [...values].flatMap(([node, value]) => (this.#secretNodes.has(node) ? value : []));
    for (const value of derived) {
      const text = typeof value === 'string' || isNumeric(value) ? String(value) : undefined;
      if (text === undefined || this.#settled.has(text) || this.#secretsKept >= MOST_SECRETS) continue;
      this.#settled.add(text);
      this.#secretsKept++;
      settings.keepSecret(text, `#{${this.#source.text}}`);
    }
  }
}
