// Evictions and puts, and how they reach a store.
//
// A put is an eviction that is followed by a write. The write is left out if anything else has evicted the key since the
// value can have been read, because nothing says which of the two came later in the database.
import type { Steps } from '../../../aop/support/steps.js';
import type { CacheKey } from '../values/keys.js';
import type { Region } from './region.js';
import type { CacheEntry, CacheVacancy } from './store.js';

export const ALL_KEYS = Symbol('all keys');

export interface Put {
  readonly entry: CacheEntry;
  /** The moment from which the value can have been read. */
  readonly since: number;
  /** Whether work that the value came from has been rolled back. */
  isUndone(): boolean;
  isCommitted(): boolean;
}

/** What one call does to one key. It may be applied several times, once for each transaction that it has a part in. */
export class Change {
  /** Set once the call has returned a value to store. */
  put: Put | undefined;
  #first: CacheVacancy | undefined;
  #latest: CacheVacancy | undefined;
  #isOverlapped = false;

  constructor(
    readonly region: Region,
    readonly key: CacheKey | typeof ALL_KEYS,
    /** Stands for the call, whose changes do not count as overlapping each other. */
    readonly call: object,
  ) {}

  /** Hears of an eviction that was made for it. The store did not answer if there is no vacancy. */
  noteEviction(vacancy: CacheVacancy | undefined): void {
    if (!vacancy || (this.#latest && vacancy.evictedAt > this.#latest.now)) this.#isOverlapped = true;
    this.#first ??= vacancy;
    this.#latest = vacancy;
  }

  get entryToStore(): CacheEntry | undefined {
    const { put } = this;
    const wasQuiet = put && (this.#first?.quietSince ?? Infinity) <= put.since;
    return wasQuiet && !this.#isOverlapped && put.isCommitted() ? put.entry : undefined;
  }
}

/** Waits for all of the results together, so that a slow store is waited for once. None is left unheard. */
export function* together(results: readonly unknown[]): Steps<readonly unknown[]> {
  return results.some((each) => each instanceof Promise) ? ((yield Promise.all(results)) as unknown[]) : results;
}

function groupBy<Key, Item>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** The changes to each key, in order. Where a cache is cleared, that stands for all the changes to it. */
function byKey(changes: readonly Change[]): Change[][] {
  return [...groupBy(changes, ({ region }) => region).values()].flatMap((ofRegion) => {
    const groups = groupBy(ofRegion, ({ key }) => key);
    return groups.has(ALL_KEYS) ? [groups.get(ALL_KEYS)!] : [...groups.values()];
  });
}

/** Of several changes to one key, the last decides. */
export function* apply(changes: readonly Change[]): Steps {
  const groups = byKey(changes);
  const lasts = groups.map((group) => group.at(-1)!);
  const evictions = lasts.map(({ region: { store }, key }) => (key === ALL_KEYS ? store.clear() : store.evict(key)));
  const vacancies = (yield* together(evictions)) as (CacheVacancy | undefined)[];
  for (const [at, group] of groups.entries()) for (const change of new Set(group)) change.noteEviction(vacancies[at]);
  yield* together(
    lasts.map(
      ({ region, key, entryToStore }, at) =>
        entryToStore && region.store.write(key as CacheKey, entryToStore, vacancies[at]!.now),
    ),
  );
}
