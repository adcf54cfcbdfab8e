// The syntax tree of a user's function or class, and the one way through it. The parser is loaded on first use.
// That is a good part of a small start, so a test of the text may rule a thing out first. Only the tree rules it in.
import type { AnyNode, Class as ClassNode, Function as FunctionNode, MethodDefinition } from 'acorn';
import lazy from '../../lazy-modules.cjs';
import type { AnyFunction, Class } from './type.js';

const PARSE_OPTIONS = {
  ecmaVersion: 'latest',
  checkPrivateFields: false,
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
} as const;

/** A source is only valid in the kind of place that it was written in. These are those places, the likeliest first. */
const PLACES: readonly (readonly [before: string, after: string])[] = [
  ['(', ')'],
  ['({', '})'],
  // A private method.
  ['(class {', '})'],
  // An arrow function with `new.target` or `super()`.
  ['(class extends Object { constructor() { (', ') } })'],
  // A class or a method with `await` or `yield` in its head or in a computed key.
  ['(async function* () { (', ') })'],
  ['(async function* () { ({', '}) })'],
];

export function sourceOf(fn: AnyFunction | Class): string {
  return Function.prototype.toString.call(fn);
}

/** Native and bound functions show this in place of a body, which is no valid code. */
export function isNative(fn: AnyFunction | Class): boolean {
  return /\{\s*\[native code\]\s*\}$/.test(sourceOf(fn));
}

/** The function or class that ends where its source does. That of a method starts after the method's name. */
function codeBetween(root: AnyNode, start: number, end: number): FunctionNode | ClassNode | undefined {
  let found: FunctionNode | ClassNode | undefined;
  walk(root, (node) => {
    if (isFunctionOrClass(node) && node.start >= start && node.end === end) found ??= node as FunctionNode | ClassNode;
    return !found;
  });
  return found;
}

/** The syntax tree of a function, method or class. Undefined for native and bound functions, which show no source. */
export function syntaxOf(fn: AnyFunction | Class): FunctionNode | ClassNode | undefined {
  const source = sourceOf(fn);
  if (isNative(fn)) return undefined;
  for (const [before, after] of PLACES) {
    try {
      const root = lazy.acorn().parseExpressionAt(before + source + after, 0, PARSE_OPTIONS);
      return codeBetween(root, before.length, before.length + source.length);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** The tree of a function, or of a class's own constructor. */
export function functionSyntaxOf(fn: AnyFunction | Class): FunctionNode | undefined {
  const node = syntaxOf(fn);
  return !node || 'params' in node ? node : constructorIn(node)?.value;
}

/** Whether any node of the code passes a test. `hint` is text that the source has to match for that to be possible. */
export function hasNode(fn: AnyFunction | Class, hint: RegExp, test: (node: AnyNode) => boolean): boolean {
  const root = hint.test(sourceOf(fn)) ? syntaxOf(fn) : undefined;
  return root !== undefined && nodesIn(root).some(test);
}

function isFunctionOrClass({ type }: AnyNode): boolean {
  return /Function|Class/.test(type);
}

/** Visits a node, and then the nodes inside it if `visit` returns true. */
export function walk(
  node: AnyNode,
  visit: (node: AnyNode, ancestors: readonly AnyNode[]) => boolean,
  ancestors: readonly AnyNode[] = [],
): void {
  if (!visit(node, ancestors)) return;
  const path = [...ancestors, node];
  for (const child of Object.values(node).flat() as unknown[])
    if (typeof child === 'object' && child !== null && 'type' in child) walk(child as AnyNode, visit, path);
}

/** A node and all that are inside it. */
export function nodesIn(root: AnyNode | FunctionNode | ClassNode): AnyNode[] {
  const nodes: AnyNode[] = [];
  walk(root as AnyNode, (node) => nodes.push(node) > 0);
  return nodes;
}

/** The nodes of a function's body, less the functions and classes that it defines, whose code may run at any time. */
export function nodesRunBy({ body }: FunctionNode | ClassNode): AnyNode[] {
  const nodes: AnyNode[] = [];
  walk(body, (node) => {
    const runsNow = !isFunctionOrClass(node);
    if (runsNow) nodes.push(node);
    return runsNow;
  });
  return nodes;
}

/** The kinds of node with parts that may not run, or whose failure may be caught. */
const BRANCHING =
  /^(If|Switch|Try|For\w*|While|DoWhile|Labeled)Statement$|^(Conditional|Logical|Chain)Expression$|^AssignmentPattern$/;

function isBranching(node: AnyNode): boolean {
  return (
    BRANCHING.test(node.type) || (node.type === 'AssignmentExpression' && ['??=', '||=', '&&='].includes(node.operator))
  );
}

/** Those of `nodesRunBy` that are in no branch, and after no `return`. */
export function nodesSureToRun(fn: FunctionNode): AnyNode[] {
  const ends = nodesRunBy(fn).flatMap((node) => (node.type === 'ReturnStatement' ? node.end : []));
  const firstReturn = Math.min(...ends);
  const nodes: AnyNode[] = [];
  walk(fn.body, (node) => {
    const isSure = !isFunctionOrClass(node) && !isBranching(node) && node.start < firstReturn;
    if (isSure) nodes.push(node);
    return isSure;
  });
  return nodes;
}

/** The name in a member's key, unless only running the code would tell. */
export function keyName(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export function constructorIn({ body }: ClassNode): MethodDefinition | undefined {
  return body.body.filter((member) => member.type === 'MethodDefinition').find(({ kind }) => kind === 'constructor');
}

/** The name in `name`, or in `object.name`. A compiler to CommonJS turns the one into the other. */
export function lastName(node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression' && !node.computed) return lastName(node.property);
  return node.type === 'Identifier' ? node.name : undefined;
}

export function isNamed(node: AnyNode | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}
