// For an old target, a compiler turns an async function into a plain one that returns the call of a helper.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { memoize } from '../support/memoize.js';
import { lastName, nodesRunBy, sourceOf, syntaxOf } from './syntax.js';
import type { AnyFunction } from './type.js';

/** TypeScript's and esbuild's, which run the body. A bundler may add a number to a name. */
const RUNNING_HELPER = /^(__awaiter|__async)\$?\d*$/;
/** Babel's and SWC's, which make a function of the body. */
const WRAPPING_HELPER = /^(_asyncToGenerator|_async_to_generator)\$?\d*$/;
const HINT = /__awaiter|__async|_asyncToGenerator|_async_to_generator/;

/** A helper that is imported is called as `tslib.helper`, `(0, helper.default)` or `helper._`. */
function helperName(callee: AnyNode): string {
  if (callee.type === 'SequenceExpression') return helperName(callee.expressions.at(-1)!);
  const name = lastName(callee) ?? '';
  return callee.type === 'MemberExpression' && (name === 'default' || name === '_') ? helperName(callee.object) : name;
}

function runsHelper(node: AnyNode | null | undefined): boolean {
  if (node?.type !== 'CallExpression') return false;
  const { callee } = node;
  if (RUNNING_HELPER.test(helperName(callee))) return true;
  const isIndirect = callee.type === 'MemberExpression' && ['call', 'apply'].includes(lastName(callee) ?? '');
  const made = isIndirect ? callee.object : callee;
  return made.type === 'CallExpression' && WRAPPING_HELPER.test(helperName(made.callee));
}

/** Whether a function is `async`, or was before it was compiled. A generator is neither. */
export function isAsyncSyntax(fn: FunctionNode): boolean {
  const { body } = fn;
  if (fn.generator || fn.async) return !fn.generator;
  if (body.type !== 'BlockStatement') return runsHelper(body);
  const last = body.body.at(-1);
  if (last?.type !== 'ReturnStatement' || !runsHelper(last.argument)) return false;
  return nodesRunBy(fn).every((node) => node.type !== 'ReturnStatement' || node === last);
}

/** A proxy's method inherits from the one that it stands for, and so is async if that is. */
export const isCompiledAsync = memoize((fn: AnyFunction): boolean => {
  const syntax = HINT.test(sourceOf(fn)) ? syntaxOf(fn) : undefined;
  if (syntax && 'params' in syntax && isAsyncSyntax(syntax)) return true;
  const original: unknown = Object.getPrototypeOf(fn);
  return typeof original === 'function' && isCompiledAsync(original as AnyFunction);
});
