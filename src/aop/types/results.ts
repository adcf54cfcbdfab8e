// What a function's syntax tree shows of the values that it may return.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { isNamed, lastName, nodesRunBy } from './syntax.js';

/** A variable's first value, and the assignments to it. */
function valuesGivenTo(name: string, nodes: readonly AnyNode[]): AnyNode[] {
  return nodes.flatMap((node) => {
    if (node.type === 'VariableDeclarator' && isNamed(node.id, name)) return node.init ?? [];
    return node.type === 'AssignmentExpression' && isNamed(node.left, name) ? node : [];
  });
}

/** The expressions that one may come to, through choices, `await` and the variables that `nodes` set. */
export function alternativesOf(value: AnyNode, nodes: readonly AnyNode[], seen = new Set<string>()): AnyNode[] {
  const through = (parts: readonly AnyNode[]): AnyNode[] => parts.flatMap((part) => alternativesOf(part, nodes, seen));
  switch (value.type) {
    case 'ConditionalExpression':
      return through([value.consequent, value.alternate]);
    case 'LogicalExpression':
      return through(value.operator === '&&' ? [value.right] : [value.left, value.right]);
    case 'SequenceExpression':
      return through(value.expressions.slice(-1));
    case 'AwaitExpression':
      return through([value.argument]);
    case 'AssignmentExpression':
      // After `??=` or its like, the variable may still hold what it came with.
      return value.operator === '=' ? through([value.right]) : [value, ...through([value.right])];
    case 'Identifier': {
      if (seen.has(value.name)) return [];
      const given = valuesGivenTo(value.name, nodes);
      if (given.length > 0) seen.add(value.name);
      return given.length > 0 ? through(given) : [value];
    }
    default:
      return [value];
  }
}

/** One expression for each way in which the function may return a value. */
export function resultsOf(fn: FunctionNode): AnyNode[] {
  const nodes = nodesRunBy(fn);
  const isExpression = fn.body.type !== 'BlockStatement';
  const returned = isExpression
    ? [fn.body]
    : nodes.flatMap((node) => (node.type === 'ReturnStatement' && node.argument) || []);
  return returned.flatMap((value) => alternativesOf(value, nodes));
}

/** The name of the class in `new Name()` or `new module.Name()`. */
export function classConstructedBy(node: AnyNode): string | undefined {
  return node.type === 'NewExpression' ? lastName(node.callee) : undefined;
}
