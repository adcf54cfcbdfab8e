// The two ways of saying which operations a method has.
import type { Method, Type } from '../../../aop/index.js';
import { bestPattern } from '../../../aop/support/wildcard.js';
import { decoratedOperations } from './decorators.js';
import { KINDS, type Operation } from './operation.js';

export interface NamedOperation extends Operation {
  /** A method's name, in which `*` is any text. */
  readonly pattern: string;
  readonly key?: string | undefined;
}

/** The operations of one `<cache:caching>`. */
export type Block = readonly NamedOperation[];

/** In each block one pattern decides for a method, and the blocks add up. */
export function operationsNamed(blocks: readonly Block[], methodName: string): NamedOperation[] {
  return blocks.flatMap((block) => {
    // Spring reads one kind after the other, which decides between patterns of equal length.
    const inOrder = KINDS.flatMap((kind) => block.filter((operation) => operation.kind === kind));
    const best = bestPattern([...new Set(inOrder.map(({ pattern }) => pattern))], methodName);
    return inOrder.filter(({ pattern }) => pattern === best);
  });
}

/** Where a bean has this class, the decorators are turned on. */
export class AnnotationCacheOperationSource {
  operationsOf(method: Method, targetClass: Type): readonly Operation[] {
    return decoratedOperations(method, targetClass);
  }
}
