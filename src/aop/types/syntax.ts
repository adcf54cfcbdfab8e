// The syntax tree of a user's function or class, and the one way through it. The parser is loaded on first use.
import type { AnyNode, Class as ClassNode, Function as FunctionNode, MethodDefinition } from 'acorn';
import lazy from '../../lazy-modules.cjs';
import type { AnyFunction, Class } from './type.js';

const PARSE_OPTIONS = {
  ecmaVersion: 'latest',
  checkPrivateFields: false,
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
} as const;

/** The syntax tree of a function, method or class. Undefined for native and bound functions, which show no source. */
export function syntaxOf(fn: AnyFunction | Class): FunctionNode | ClassNode | undefined {
  const source = Function.prototype.toString.call(fn);
  if (/\{\s*\[native code\]\s*\}$/.test(source)) return undefined;
  // A method's source is only valid inside an object.
  for (const text of [`(${source})`, `({${source}})`]) {
    try {
      const node: AnyNode = lazy.acorn().parseExpressionAt(text, 0, PARSE_OPTIONS);
      const inner = node.type === 'ObjectExpression' ? node.properties[0] : node;
      return (inner?.type === 'Property' ? inner.value : inner) as FunctionNode | ClassNode;
    } catch {
      continue;
    }
  }
  return undefined;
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

/** The nodes of a function's body, less the functions and classes that it defines, whose code may run at any time. */
export function nodesRunBy({ body }: FunctionNode | ClassNode): AnyNode[] {
  const nodes: AnyNode[] = [];
  walk(body, (node) => {
    const runsNow = !/Function|Class/.test(node.type);
    if (runsNow) nodes.push(node);
    return runsNow;
  });
  return nodes;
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
