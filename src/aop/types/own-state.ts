// What a class's code shows of how its instances keep their state.
import type { AnyNode } from 'acorn';
import { hasNode, keyName, lastName, nodesIn, sourceOf, syntaxOf } from './syntax.js';
import type { AnyFunction, Class } from './type.js';

/** The functions that TypeScript, Babel, SWC and esbuild call in place of `this.#name`. */
const PRIVATE_HELPER = /_(?:class_?)?[pP]rivate_?(?:[fF]ield|Add|Set|Get|Method)/;
const MAY_BE_PRIVATE = new RegExp(`\\.#|${PRIVATE_HELPER.source}`);

/** Whether the class's own code reads or writes a `#private` member, as written or as a compiler has rewritten it. */
export function usesPrivateMembers(type: Class): boolean {
  return hasNode(type, MAY_BE_PRIVATE, (node) => {
    if (node.type === 'MemberExpression') return node.property.type === 'PrivateIdentifier';
    return node.type === 'Identifier' && PRIVATE_HELPER.test(node.name);
  });
}

/** Whether the class's own code has `map.set(this, ...)`, which keeps state in a WeakMap. */
export function keepsStateInMap(type: Class): boolean {
  const isSetOfThis = (node: AnyNode): boolean =>
    node.type === 'CallExpression' && lastName(node.callee) === 'set' && node.arguments[0]?.type === 'ThisExpression';
  return hasNode(type, /\.set\(\s*this\b/, isSetOfThis);
}

export function isArrowThatUsesThis(fn: AnyFunction): boolean {
  const isArrow = sourceOf(fn).includes('=>') && syntaxOf(fn)?.type === 'ArrowFunctionExpression';
  return isArrow && hasNode(fn, /\bthis\b/, ({ type }) => type === 'ThisExpression');
}

export interface FieldWrite {
  readonly name: string;
  /** A statement assigns the field, perhaps in a method that has yet to run. Otherwise its declaration does. */
  readonly isAssignment: boolean;
}

function fieldWrittenBy(node: AnyNode): string | undefined {
  if (node.type === 'PropertyDefinition') return keyName(node.key, node.computed);
  if (node.type === 'AssignmentExpression') {
    const { left } = node;
    const isOfThis = left.type === 'MemberExpression' && left.object.type === 'ThisExpression';
    return isOfThis ? keyName(left.property, left.computed) : undefined;
  }
  // Compilers turn a field into a call such as `__publicField(this, 'name', value)`.
  const [receiver, key] = node.type === 'CallExpression' ? node.arguments : [];
  return receiver?.type === 'ThisExpression' && key ? keyName(key, true) : undefined;
}

/** Each place where the class's own code gives a field of its instance a value. */
export function fieldWritesIn(type: Class): FieldWrite[] {
  const root = syntaxOf(type);
  return (root ? nodesIn(root) : []).flatMap((node) => {
    const name = fieldWrittenBy(node);
    return name === undefined ? [] : { name, isAssignment: node.type === 'AssignmentExpression' };
  });
}
