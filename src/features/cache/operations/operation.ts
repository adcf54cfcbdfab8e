import type { Place } from '../../../seam/index.js';

export const KINDS = ['cacheable', 'cacheEvict', 'cachePut'] as const;

/** What a file or a decorator says that a method does with caches. It is plain data, so that a reload can compare it. */
export interface Operation {
  readonly kind: (typeof KINDS)[number];
  readonly cacheNames: readonly string[];
  readonly cacheManager?: string | undefined;
  readonly key?: string | ((...args: never[]) => unknown) | undefined;
  readonly condition?: string | undefined;
  readonly unless?: string | undefined;
  readonly allEntries?: boolean | undefined;
  readonly beforeInvocation?: boolean | undefined;
  readonly place?: Place | undefined;
}

/** Such as `cacheEvict from 'books', key #book.isbn, before the call`. */
export function printOperation(operation: Operation): string {
  const { kind, cacheNames, cacheManager, key, condition, unless, allEntries, beforeInvocation } = operation;
  const caches = `'${cacheNames.join("', '")}'${cacheManager === undefined ? '' : ` of '${cacheManager}'`}`;
  const keyText = key === undefined ? 'the default key' : typeof key === 'string' ? `key ${key}` : 'a key function';
  return [
    `${kind} ${kind === 'cacheEvict' ? 'from' : 'in'} ${caches}`,
    allEntries ? 'all entries' : keyText,
    condition && `if ${condition}`,
    unless && `unless ${unless}`,
    beforeInvocation && 'before the call',
  ]
    .filter(Boolean)
    .join(', ');
}
