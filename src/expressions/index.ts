// The language of `#{...}`, keys and conditions. It knows no bean and no proxy.
//
//   const key = parseExpression('#book.isbn'); // Throws a coded error that has the column.
//   const keyOf = key.forCall({ parameters: [{ name: 'book', rest: false }] }); // Throws for an unknown name.
//   keyOf({ args: [book], method, target });
//
// Advice gets that scope from `callScope` or `evaluatorFor` of src/aop, with a method's parameters and its container's
// beans and types. A built-in's property of the kind `callExpression` is checked at load, has its types loaded, and
// shows its beans in `graph`. A section does the same with `declarations.mentionedTypes` and `expression.types`.
//
// This file is cheap to import. The folder `language` is a bundle of its own, which the first expression loads.
import { BeanweaveError } from '../errors.js';
import lazy from '../lazy-modules.cjs';
import type { BeanExpression } from './language/bean-expression.js';
import type * as Language from './language/entry.js';
import type { Expression } from './language/expression.js';
import type { MakeError, Supplied } from './language/source.js';

export type { Call, CallEvaluator, CallScope } from './language/calls.js';
export type { Mention, SettingSource } from './language/bean-expression.js';
export { whereIn } from './language/where.js';
export type { BeanExpression, Expression, Supplied };

/** A bundle of its own would have an error class of its own, so the language is handed this one. */
const makeError: MakeError = (code, message) => new BeanweaveError(code, message);

const language = lazy.expressions as () => typeof Language;

/** A key or a condition. */
export function parseExpression(text: string): Expression {
  return language().parseExpression(text, makeError);
}

/** What a `#{...}` holds. `supplied` lists the stretches that stand for a value, and are never read as syntax. */
export function parseBeanExpression(text: string, supplied: readonly Supplied[]): BeanExpression {
  return language().parseBeanExpression(text, supplied, makeError);
}

/** A bean and its members, which are all taken as names, even one such as `not`. `text` is for messages. */
export function parseBeanPath(text: string, names: readonly string[]): BeanExpression {
  return language().parseBeanPath(text, names, makeError);
}
