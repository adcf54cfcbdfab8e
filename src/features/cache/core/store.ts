import type { CacheKey } from '../values/keys.js';

/** What is kept under a key. */
export interface CacheEntry {
  /** Text, unless the store is the library's own in memory. */
  readonly value: unknown;
  /** Says which method and key stored it, so that it is not served after a reload has changed those. */
  readonly origin: string;
  /** Whether the method that loaded it gave a promise. @internal */
  readonly wasPromised?: boolean | undefined;
}

/** A key that has no entry. Its stamps are numbers that grow with every eviction in the cache, such as a counter. */
export interface CacheVacancy {
  /** The current stamp. Every later eviction gets a higher one. */
  readonly now: number;
  /** The stamp of the key's latest eviction or the latest `clear()`. If that is not known, any later one up to `now`. */
  readonly evictedAt: number;
  /**
   * The same as a reading of this process's `performance.now()`, or any later one. Without it, a put only evicts, and
   * what a transaction loads is not stored.
   */
  readonly quietSince?: number;
}

/**
 * The entries of one cache. Each method must act as one step for all the processes that share the store, and any of
 * them may return a promise. One that gives `undefined` for a vacancy says that the store cannot be reached.
 */
export interface CacheStore {
  read(key: CacheKey): Eventually<CacheEntry | CacheVacancy | undefined>;
  /** Stores the entry, unless the key has been evicted, or the cache cleared, with a stamp above `since`. */
  write(key: CacheKey, entry: CacheEntry, since: number): Eventually<void>;
  /** Removes the entry. In the answer, `now` is the stamp of this eviction, and the rest tell of the one before. */
  evict(key: CacheKey): Eventually<CacheVacancy | undefined>;
  clear(): Eventually<void>;
}

type Eventually<T> = T | Promise<T>;

export function isEntry(found: CacheEntry | CacheVacancy | undefined): found is CacheEntry {
  return found !== undefined && 'origin' in found;
}
