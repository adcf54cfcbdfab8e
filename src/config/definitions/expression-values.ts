// Turns an expression into a value whose parts are the beans and types that it names.
import { isObject, prototypeOf } from '../../aop/types/type.js';
import { BeanweaveError, messageOf } from '../../errors.js';
import type { BeanExpression, Mention } from '../../expressions/index.js';
import { literal } from '../../factorybean/definitions/built-in-definition.js';
import type { ValueDefinition } from '../../factorybean/definitions/definition.js';
import type { Place } from '../../problems.js';
import type { BlockReader } from '../blocks/block-reader.js';

function mentioned({ kind, name, isOptional, where }: Mention, place: Place): ValueDefinition {
  if (kind === 'beansOfQualifier') return { kind: 'beans', qualifier: name, place };
  if (kind !== 'type' && kind !== 'beansOfType') return { kind: 'ref', name, optional: isOptional, where, place };
  const type = { kind: 'class', className: { text: name, place, where }, place } as const;
  return kind === 'type' ? type : { kind: 'beans', of: type, place };
}

/** A type such as `T(Math)` is a plain object too, but has a symbol among its keys. */
function isData(value: object): boolean {
  return prototypeOf(value) === Object.prototype && Object.getOwnPropertySymbols(value).length === 0;
}

/** Each bean gets collections of its own. Undefined for what a file could not have spelt out. */
function spelledOut(value: unknown, place: Place): ValueDefinition | undefined {
  if (typeof value === 'string') return { kind: 'text', text: value, place };
  if (!isObject(value)) return literal(value, place);
  const isList = Array.isArray(value);
  if (!isList && !isData(value)) return undefined;
  const items = Array.from(isList ? value : Object.values(value), (item) => spelledOut(item, place));
  if (!items.every((item) => item !== undefined)) return undefined;
  if (isList) return { kind: 'list', items, merge: false, place };
  const entries = Object.keys(value).map((key, at) => [literal(key, place), items[at]!] as const);
  return { kind: 'props', entries, merge: false, place };
}

/** Worked out now, a constant is checked and converted like any value that is written out. */
function constantOf(reader: BlockReader, expression: BeanExpression, place: Place): ValueDefinition | undefined {
  try {
    const { done, value } = expression.evaluate(reader.load.placeholders, () => false).next();
    return done ? spelledOut(value, place) : undefined;
  } catch (error) {
    reader.refuse(error instanceof BeanweaveError ? error.code : 'BW_INVALID_VALUE', messageOf(error), place);
    return { kind: 'refused', place };
  }
}

export function expressionValue(reader: BlockReader, expression: BeanExpression, place: Place): ValueDefinition {
  const parts = expression.mentions.map((mention) => mentioned(mention, place));
  if (expression.isMention) return parts[0]!;
  const constant = expression.isConstant ? constantOf(reader, expression, place) : undefined;
  return constant ?? { kind: 'expression', expression, parts, place };
}
