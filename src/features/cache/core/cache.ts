import { drive, type Steps } from '../../../aop/support/steps.js';
import { ALL_KEYS, Change } from './changes.js';
import { lookUp } from './look-up.js';
import { LASTING_ORIGIN } from './origins.js';
import type { Region } from './region.js';
import { Scope } from './scope.js';

/** This process's look-ups since it started. A call that joins another's load counts as a miss. */
export interface CacheStats {
  /** How many look-ups found an entry. */
  readonly hits: number;
  /** How many look-ups found none. */
  readonly misses: number;
}

type Answer<T, IsAsync extends boolean> = IsAsync extends true ? Promise<T> : T;

/**
 * The entries that advice keeps under one name. A key is what an expression would give, or a method's only argument.
 * Inside a transaction, `put`, `evict` and `clear` take effect for others at the commit.
 *
 *     await manager.getCache('books').evict(book.isbn);
 */
export interface Cache<IsAsync extends boolean = boolean> {
  /** The cache's name. */
  readonly name: string;
  /** The value, or `undefined` if there is none. */
  get(key: unknown): Answer<unknown, IsAsync>;
  put(key: unknown, value: unknown): Answer<void, IsAsync>;
  evict(key: unknown): Answer<void, IsAsync>;
  clear(): Answer<void, IsAsync>;
  getStats(): Answer<CacheStats, IsAsync>;
}

export class RegionCache implements Cache {
  readonly #region: Region;

  constructor(region: Region) {
    this.#region = region;
  }

  static regionOf(cache: RegionCache): Region {
    return cache.#region;
  }

  get name(): string {
    return this.#region.name;
  }

  get(key: unknown): unknown {
    return this.#answer(() => drive(this.#get(key)));
  }

  put(key: unknown, value: unknown): void | Promise<void> {
    return this.#answer(() => {
      const [region, scope] = [this.#region, new Scope()];
      const change = new Change(region, region.keys.of(key), scope);
      const entry = region.entryFor(value, LASTING_ORIGIN);
      change.put = entry && scope.putOf(entry, Infinity);
      return drive(scope.change([change]));
    });
  }

  evict(key: unknown): void | Promise<void> {
    return this.#answer(() => this.#evict(this.#region.keys.of(key)));
  }

  clear(): void | Promise<void> {
    return this.#answer(() => this.#evict(ALL_KEYS));
  }

  getStats(): CacheStats | Promise<CacheStats> {
    const { hits, misses } = this.#region;
    return this.#answer(() => ({ hits, misses }));
  }

  *#get(key: unknown): Steps<unknown> {
    const found = yield* lookUp(this.#region, this.#region.keys.of(key), new Scope());
    return found.kind === 'hit' ? found.value : undefined;
  }

  #evict(key: Change['key']): void | Promise<void> {
    const scope = new Scope();
    return drive(scope.change([new Change(this.#region, key, scope)]));
  }

  #answer<T>(work: () => T | Promise<T>): T | Promise<T> {
    return this.#region.isLocal ? work() : new Promise((resolve) => resolve(work()));
  }
}
