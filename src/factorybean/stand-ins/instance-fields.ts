// Tells which fields a class's instances get, so that a bean can be checked without being made. They come from what
// `generate` has described, or else from the class's source.
import { EventEmitter } from 'node:events';
import { types } from 'node:util';
import type { AnyNode, AssignmentExpression, Expression, Function as FunctionNode, MemberExpression } from 'acorn';
import { memoize } from '../../aop/support/memoize.js';
import { constructorIn, keyName, nodesIn, sourceOf, syntaxOf, walk } from '../../aop/types/syntax.js';
import { lineageOf, prototypeOf, type Class } from '../../aop/types/type.js';
import { describedFieldsOf } from './described-fields.js';
import { readSimpleClass } from './simple-class.js';

export interface Field {
  /** The field's first value, or at least a value of that type. Undefined also where `isKnown` is false. */
  readonly value?: unknown;
  readonly isKnown: boolean;
  /** Only some branch of the constructor gives it a value. */
  readonly isConditional?: boolean;
  /** Set if the field is a function that is written there. */
  readonly fn?: FunctionNode | undefined;
}

export interface InstanceFields {
  readonly fields: ReadonlyMap<string, Field>;
  /** The names that any of the class's code assigns to. */
  readonly assignedLater: Iterable<string> & { has(name: string): boolean };
  /** The constructor may add other members, in a way that the source does not show. */
  readonly isOpen: boolean;
}

/** The kinds of node whose parts all run whenever the node does. */
const UNCONDITIONAL = new Set(['BlockStatement', 'ExpressionStatement', 'SequenceExpression']);

const EMPTY_COLLECTIONS = new Map<string, unknown>([
  ['Set', new Set()],
  ['Map', new Map()],
]);

function fieldFrom(node: Expression | null | undefined): Field {
  const known = (value: unknown): Field => ({ value, isKnown: true });
  if (!node) return known(undefined);
  if (node.type === 'Literal') return known(node.value);
  if (node.type === 'ArrayExpression') return known([]);
  if (node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression') return { isKnown: true, fn: node };
  if (node.type === 'UnaryExpression') {
    const { operator, argument } = node;
    if (operator === '!') return known(false);
    if (operator === 'void') return known(undefined);
    if (operator === '-' && argument.type === 'Literal' && typeof argument.value === 'number')
      return known(-argument.value);
  }
  const collection =
    node.type === 'NewExpression' && node.callee.type === 'Identifier' && EMPTY_COLLECTIONS.get(node.callee.name);
  return collection ? known(collection) : { isKnown: false };
}

/** Nearly every class that binds its methods or is decorated hands `this` to one of two harmless functions. */
function addsNoMember(node: AnyNode): boolean {
  if (node.type !== 'CallExpression') return false;
  const { callee } = node;
  const name = callee.type === 'MemberExpression' ? keyName(callee.property, callee.computed) : keyName(callee, false);
  return name === 'bind' || name === '__runInitializers';
}

function isOwnMember(node: AnyNode): node is MemberExpression {
  return node.type === 'MemberExpression' && ['ThisExpression', 'Super'].includes(node.object.type);
}

function assignsField(node: AnyNode): node is AssignmentExpression & { left: MemberExpression } {
  return (
    node.type === 'AssignmentExpression' && isOwnMember(node.left) && node.left.property.type !== 'PrivateIdentifier'
  );
}

/** A method that is called, a helper that is handed `this`, or another object that is returned could add anything. */
function mayAddMembers(node: AnyNode): boolean {
  if (node.type === 'CallExpression') return isOwnMember(node.callee);
  return node.type === 'ThisExpression' || (node.type === 'ReturnStatement' && Boolean(node.argument));
}

function namesAssignedIn(type: Class): string[] {
  const syntax = syntaxOf(type);
  const assignments = syntax ? nodesIn(syntax).filter(assignsField) : [];
  return assignments.flatMap(({ left }) => keyName(left.property, left.computed) ?? []);
}

/** Parses the classes only once their text shows that the answer may be yes. */
class AssignedNames {
  readonly types: Class[] = [];
  #names: Set<string> | undefined;

  has(name: string): boolean {
    return this.types.some((type) => sourceOf(type).includes(name)) && this.#all().has(name);
  }

  [Symbol.iterator](): Iterator<string> {
    return this.#all().values();
  }

  #all(): Set<string> {
    return (this.#names ??= new Set(this.types.flatMap(namesAssignedIn)));
  }
}

class FieldReader implements InstanceFields {
  readonly fields = new Map<string, Field>();
  readonly assignedLater = new AssignedNames();
  isOpen = false;

  readClass(type: Class): void {
    if (type === EventEmitter) return;
    this.assignedLater.types.push(type);
    this.isOpen ||= types.isProxy(type) || types.isProxy(prototypeOf(type.prototype as object));
    const simple = readSimpleClass(type, sourceOf(type));
    if (!simple) return this.#readSyntax(type);
    for (const [name, field] of simple.declared) this.fields.set(name, field);
    for (const [name, field] of simple.assigned) this.#assign(name, field, true);
  }

  #assign(name: string, field: Field, isCertain: boolean): void {
    const earlier = this.fields.get(name);
    const isEmpty = !earlier || (earlier.isKnown && earlier.value === undefined && !earlier.fn);
    const wasUnset = isEmpty || earlier.value === null || earlier.isConditional === true;
    this.fields.set(name, isCertain && isEmpty ? field : { isKnown: false, isConditional: !isCertain && wasUnset });
  }

  #readSyntax(type: Class): void {
    const node = syntaxOf(type);
    if (!node) return void (this.isOpen ||= !/^(Map|Set|Array|Date|\w*Error)$/.test(type.name));
    if (!('superClass' in node)) return this.#readCode(node.body);
    for (const member of node.body.body) {
      if (member.type !== 'PropertyDefinition' || member.static) continue;
      const name = keyName(member.key, member.computed);
      if (name !== undefined) this.fields.set(name, fieldFrom(member.value));
      if (member.value && !fieldFrom(member.value).isKnown) this.#readCode(member.value);
    }
    const own = constructorIn(node);
    if (own) this.#readCode(own.value.body);
  }

  #readCode(code: AnyNode): void {
    walk(code, (node, ancestors) => {
      if (assignsField(node)) {
        const name = keyName(node.left.property, node.left.computed);
        const isCertain = ancestors.every((each) => UNCONDITIONAL.has(each.type) || assignsField(each));
        if (name === undefined) this.isOpen = true;
        else this.#assign(name, fieldFrom(node.right), isCertain);
      }
      if (addsNoMember(node) || isOwnMember(node)) return false;
      // A function that the constructor only defines does not run with it.
      if (mayAddMembers(node) && !ancestors.some((each) => each.type.includes('Function'))) this.isOpen = true;
      return true;
    });
  }
}

export const instanceFieldsOf = memoize((type: Class): InstanceFields => {
  const described = describedFieldsOf(type);
  if (described) return described;
  const reader = new FieldReader();
  for (const each of lineageOf(type).reverse()) if (each !== Object) reader.readClass(each);
  return reader;
});
