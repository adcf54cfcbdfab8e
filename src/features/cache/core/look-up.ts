import type { Steps } from '../../../aop/support/steps.js';
import type { CacheKey } from '../values/keys.js';
import type { Region } from './region.js';
import type { Scope } from './scope.js';
import { isEntry, type CacheEntry, type CacheVacancy } from './store.js';

export interface Hit {
  readonly kind: 'hit';
  readonly value: unknown;
  readonly entry: CacheEntry;
}

export interface Miss {
  /** A call that bypasses the cache neither shares a load nor stores one. */
  readonly kind: 'miss' | 'bypass';
  readonly vacancy?: CacheVacancy | undefined;
}

const BYPASS: Miss = { kind: 'bypass' };

function hitOf(region: Region, entry: CacheEntry): Hit | undefined {
  if (region.origins.isOutdated(entry.origin)) return undefined;
  try {
    return { kind: 'hit', value: region.codec!.unpack(entry.value), entry };
  } catch {
    // A damaged entry is a miss, and is replaced.
    return undefined;
  }
}

function* find(region: Region, key: CacheKey, scope: Scope): Steps<Hit | Miss> {
  const own = scope.ownChange(region, key);
  if (own) return (own !== 'evicted' && hitOf(region, own)) || BYPASS;
  if (region.undecidedCalls > 0) return BYPASS;
  const found = (yield region.store.read(key)) as CacheEntry | CacheVacancy | undefined;
  if (!isEntry(found)) return { kind: 'miss', vacancy: found };
  const hit = hitOf(region, found);
  return hit ?? { kind: 'miss', vacancy: (yield region.store.evict(key)) as CacheVacancy | undefined };
}

/** What a call finds under a key, with the writes of its own transactions before those of the store. */
export function* lookUp(region: Region, key: CacheKey, scope: Scope): Steps<Hit | Miss> {
  const found = yield* find(region, key, scope);
  if (found.kind === 'hit') region.hits++;
  else region.misses++;
  return found;
}
