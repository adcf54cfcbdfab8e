// The entry of the language's bundle. What this folder imports is copied into that bundle, so it must have no state.
import { BeanExpression } from './bean-expression.js';
import { Expression } from './expression.js';
import { treeOf, treeOfPath } from './parser.js';
import { Source, type MakeError, type Supplied } from './source.js';

export function parseExpression(text: string, makeError: MakeError): Expression {
  const source = new Source(text, [], makeError);
  return new Expression(source, treeOf(source));
}

export function parseBeanExpression(text: string, supplied: readonly Supplied[], makeError: MakeError): BeanExpression {
  const source = new Source(text, supplied, makeError);
  return new BeanExpression(source, treeOf(source));
}

export function parseBeanPath(text: string, names: readonly string[], makeError: MakeError): BeanExpression {
  const source = new Source(text, [], makeError);
  return new BeanExpression(source, treeOfPath(source, names));
}
