// Tells a constructor that only hands its arguments on, which is what a compiler writes for a subclass with fields.
import type { AnyNode, CallExpression, Function as FunctionNode } from 'acorn';
import { isNamed, lastName, nodesRunBy } from './syntax.js';

/** A cheap test of a class's source. False only where it is sure not to forward. */
export function mayForward(source: string): boolean {
  return source.startsWith('class') ? source.includes('...') : /\barguments\b/.test(source);
}

function methodCalled(node: AnyNode | undefined): string | undefined {
  return node?.type === 'CallExpression' && node.callee.type === 'MemberExpression' ? lastName(node.callee) : undefined;
}

function holdsOnlyThis(node: AnyNode): boolean {
  return node.type === 'ArrayExpression' && node.elements.every((each) => each?.type === 'ThisExpression');
}

/** Whether the node is one of the lists, perhaps as `[this].concat(list)` or `_toArray(list)`, which is how ES5 spreads it. */
function isWholeList(node: AnyNode | undefined, lists: readonly string[]): boolean {
  if (node?.type !== 'CallExpression') return lists.some((name) => isNamed(node, name));
  const { callee, arguments: given } = node;
  if (!isWholeList(given.at(-1), lists)) return false;
  if (callee.type !== 'MemberExpression') return given.length === 1;
  return methodCalled(node) === 'concat' && [callee.object, ...given.slice(0, -1)].every(holdsOnlyThis);
}

/** `Base.apply(this, list)`, `Base.call.apply(Base, [this].concat(list))` or `_callSuper(this, Sub, list)`. */
function isOldStyleSuperCall(call: CallExpression, lists: readonly string[]): boolean {
  const [first, last] = [call.arguments[0], call.arguments.at(-1)];
  if (!isWholeList(last, lists)) return false;
  const startsWithThis = first?.type === 'ThisExpression';
  if (methodCalled(call) === 'apply') return startsWithThis || methodCalled(last) === 'concat';
  return startsWithThis && call.arguments.length === 3;
}

function isSuperCallWith({ callee, arguments: [only, other] }: CallExpression, list: string): boolean {
  return callee.type === 'Super' && !other && only?.type === 'SpreadElement' && isNamed(only.argument, list);
}

/** The name of the list in `list[i] = arguments[i]`, which is how ES5 gathers rest parameters. */
function copyOfArguments(node: AnyNode): string[] {
  if (node.type !== 'AssignmentExpression') return [];
  const { left, right } = node;
  if (left.type !== 'MemberExpression' || right.type !== 'MemberExpression' || left.object.type !== 'Identifier')
    return [];
  const isSameIndex = left.property.type === 'Identifier' && isNamed(right.property, left.property.name);
  return isSameIndex && isNamed(right.object, 'arguments') ? [left.object.name] : [];
}

/** `source` is that of the function, or of its class. */
export function forwardsArguments(fn: FunctionNode, source: string): boolean {
  const [first] = fn.params;
  const calls = nodesRunBy(fn).filter((node) => node.type === 'CallExpression');
  if (!first && source.startsWith('class')) return calls.some((call) => isSuperCallWith(call, 'arguments'));
  if (!first) {
    const lists = ['arguments', ...nodesRunBy(fn).flatMap(copyOfArguments)];
    return calls.some((call) => isOldStyleSuperCall(call, lists));
  }
  if (first.type !== 'RestElement' || first.argument.type !== 'Identifier') return false;
  const { name } = first.argument;
  return calls.some((call) => isSuperCallWith(call, name));
}
