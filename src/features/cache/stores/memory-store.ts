import { LRUCache } from 'lru-cache';
import { moment } from '../../../aop/support/moment.js';
import type { CacheEntry, CacheStore, CacheVacancy } from '../core/store.js';
import type { CacheKey } from '../values/keys.js';

/** A load or a transaction that lasts for more evictions than this in one cache may not be stored. */
export const REMEMBERED_EVICTIONS = 10_000;

export interface MemoryLimits {
  readonly ttl?: number | undefined;
  readonly maxEntries: number;
}

/** Its stamps are moments. Evictions are remembered apart from the entries, so that neither pushes the other out. */
export class MemoryStore implements CacheStore {
  #entries: LRUCache<CacheKey, CacheEntry>;
  #ttl: number | undefined;
  #recent = new Map<CacheKey, number>();
  #older = new Map<CacheKey, number>();
  #olderUntil = 0;
  /** Any key may have been evicted up to this moment. */
  #forgottenUntil = 0;

  constructor({ ttl, maxEntries }: MemoryLimits) {
    this.#entries = entriesUpTo(maxEntries);
    this.#ttl = ttl;
  }

  /** The entries keep the time that they have left. */
  adjust({ ttl, maxEntries }: MemoryLimits): void {
    this.#ttl = ttl;
    const old = this.#entries;
    if (maxEntries === old.maxSize) return;
    this.#entries = entriesUpTo(maxEntries);
    for (const [key, entry] of old.rentries() as Iterable<[CacheKey, CacheEntry]>) {
      const left = old.getRemainingTTL(key);
      if (left > 0) this.#entries.set(key, entry, { ttl: left === Infinity ? 0 : Math.ceil(left) });
    }
  }

  entryOf(key: CacheKey): CacheEntry | undefined {
    return this.#entries.get(key);
  }

  read(key: CacheKey): CacheEntry | CacheVacancy {
    return this.entryOf(key) ?? this.#vacancyOf(key);
  }

  write(key: CacheKey, entry: CacheEntry, since: number): void {
    if (this.#evictedAt(key) <= since) this.#entries.set(key, entry, { ttl: this.#ttl });
  }

  evict(key: CacheKey): CacheVacancy {
    const vacancy = this.#vacancyOf(key);
    this.#entries.delete(key);
    this.#recent.set(key, vacancy.now);
    if (this.#recent.size >= REMEMBERED_EVICTIONS) {
      [this.#older, this.#recent] = [this.#recent, new Map<CacheKey, number>()];
      [this.#forgottenUntil, this.#olderUntil] = [this.#olderUntil, vacancy.now];
    }
    return vacancy;
  }

  clear(): void {
    for (const each of [this.#entries, this.#recent, this.#older]) each.clear();
    this.#forgottenUntil = this.#olderUntil = moment();
  }

  #evictedAt(key: CacheKey): number {
    return this.#recent.get(key) ?? this.#older.get(key) ?? this.#forgottenUntil;
  }

  #vacancyOf(key: CacheKey): CacheVacancy {
    const evictedAt = this.#evictedAt(key);
    return { now: moment(), evictedAt, quietSince: evictedAt };
  }
}

function entriesUpTo(maxEntries: number): LRUCache<CacheKey, CacheEntry> {
  // `max` would allocate all of its room at once. A clock that a timer refreshes would stand still in synchronous code.
  return new LRUCache({ maxSize: maxEntries, sizeCalculation: () => 1, ttlResolution: 0 });
}
