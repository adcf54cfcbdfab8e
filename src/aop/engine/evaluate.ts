import type { AnyFunction } from '../types/type.js';

let serial = 0;
let isAllowed: boolean | undefined;

/** Runs generated code. V8 shares call feedback between equal source texts, so each gets a number of its own. */
export function evaluate<T>(kind: string, body: string, values: Record<string, unknown>): T {
  const source = `'use strict';\n${body}\n//# sourceURL=beanweave-${kind}-${++serial}.js`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  return (new Function(...Object.keys(values), source) as AnyFunction)(...Object.values(values)) as T;
}

function probe(): boolean {
  try {
    return evaluate<boolean>('probe', 'return true;', {});
  } catch {
    return false;
  }
}

/** False where code generation is forbidden. */
export function canCompile(): boolean {
  return (isAllowed ??= probe());
}
