// What a function's syntax tree shows it to do with one of its parameters.
import type { AnyNode } from 'acorn';
import { isNamed, keyName } from '../../../aop/types/syntax.js';

/** The last operand in a row of operators, as `clock` is in `isLive && clock` or in `!clock`. */
function lastOperand(node: AnyNode): AnyNode {
  if (node.type === 'LogicalExpression' || node.type === 'BinaryExpression') return lastOperand(node.right);
  return node.type === 'UnaryExpression' ? lastOperand(node.argument) : node;
}

function isNothing(node: AnyNode): boolean {
  if (node.type === 'Literal') return node.raw === 'null';
  return isNamed(node, 'undefined') || (node.type === 'UnaryExpression' && node.operator === 'void');
}

/** The value that a node allows to be missing. `if (!clock)` does not count, since it often goes on to throw. */
function valueTestedBy(node: AnyNode): AnyNode | undefined {
  switch (node.type) {
    case 'LogicalExpression':
      return lastOperand(node.left);
    case 'ConditionalExpression':
      return lastOperand(node.test);
    case 'IfStatement':
      return node.test;
    case 'AssignmentExpression':
      return ['??=', '||=', '&&='].includes(node.operator) ? node.left : undefined;
    case 'MemberExpression':
      return node.optional ? node.object : undefined;
    case 'CallExpression':
      return node.optional ? node.callee : undefined;
    case 'BinaryExpression':
      if (!['==', '===', '!=', '!=='].includes(node.operator)) return undefined;
      if (isNothing(node.right)) return lastOperand(node.left);
      return isNothing(node.left) ? node.right : undefined;
    default:
      return undefined;
  }
}

/** Whether the code expects the parameter to be left out. */
export function testsParameter(nodes: readonly AnyNode[], name: string): boolean {
  return nodes.some((node) => isNamed(valueTestedBy(node), name));
}

/** Whether the code has `this.name = name`. */
export function keepsParameter(nodes: readonly AnyNode[], name: string): boolean {
  return nodes.some((node) => {
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return false;
    const { object, property, computed } = node.left;
    return object.type === 'ThisExpression' && keyName(property, computed) === name && isNamed(node.right, name);
  });
}
