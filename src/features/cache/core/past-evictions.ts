// While a method goes without its eviction, its writes leave entries stale. So a cache remembers the evictions of
// advice that reloads have replaced, to tell one that comes back from one that is new.
import { matchesWildcard } from '../../../aop/support/wildcard.js';
import type { Operation } from '../operations/operation.js';

/** What decides which entries an eviction or a put removes. */
export function termsOf({ key, condition, unless, allEntries }: Operation): string {
  return JSON.stringify([key?.toString(), condition, unless, allEntries === true]);
}

export class PastEvictions {
  readonly #termsByPattern = new Map<string, Set<string>>();

  add(pattern: string, terms: string): void {
    this.#termsByPattern.set(pattern, (this.#termsByPattern.get(pattern) ?? new Set<string>()).add(terms));
  }

  termsFor(methodName: string): string[] {
    return [...this.#termsByPattern].flatMap(([pattern, terms]) =>
      matchesWildcard(pattern, methodName) ? [...terms] : [],
    );
  }
}
