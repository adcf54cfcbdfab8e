// What a call does once it has missed: it joins a load, or runs one and stores its value.
import type { Steps } from '../../../aop/support/steps.js';
import type { Call } from '../../../expressions/index.js';
import { together } from '../core/changes.js';
import { Load, type Shared } from '../core/loads.js';
import type { Hit } from '../core/look-up.js';
import type { Region } from '../core/region.js';
import type { Scope } from '../core/scope.js';
import type { CacheEntry, CacheVacancy } from '../core/store.js';
import type { CacheKey } from '../values/keys.js';
import type { BoundOperation } from './bound-operation.js';

/** One key in one cache, which a call reads. */
export interface Slot {
  readonly operation: BoundOperation;
  readonly region: Region;
  readonly key: CacheKey;
}

export interface EmptySlot extends Slot {
  readonly vacancy: CacheVacancy | undefined;
}

/** The load that has begun for all of the slots, and that no eviction of any has overtaken. */
export function findLoad(slots: readonly EmptySlot[], scope: Scope): Load | undefined {
  const [first, ...others] = slots.map(({ region, key, vacancy }) => {
    const load = scope.loadsIn(region)?.find(key, vacancy, scope.calledAt);
    return load && !region.origins.isOutdated(load.origin) ? load : undefined;
  });
  return first?.mayBeJoined && others.every((load) => load === first) ? first : undefined;
}

/** Undefined if the value turns out not to be one that others may have. */
export function* join(load: Load, { region }: Slot): Steps<Hit | undefined> {
  const shared = (yield load.join()) as Shared;
  if (shared && 'error' in shared) throw shared.error;
  const entry = shared?.entries.get(region);
  return entry && { kind: 'hit', value: region.codec!.unpack(entry.value), entry };
}

/** The result of the rest of the chain. There is a promise of the value, or else the value itself. */
export type Started = { readonly promise: Promise<unknown> } | { readonly value: unknown };

export function* valueOf(started: Started): Steps<unknown> {
  return 'promise' in started ? yield started.promise : started.value;
}

/** `slots` must not be empty. */
export function* load(slots: readonly EmptySlot[], call: Call, scope: Scope, start: () => Started): Steps<unknown> {
  const own = new Load(slots[0]!.operation.origin, scope.isUndone);
  let isKept = false;
  try {
    const started = own.run(start);
    for (const { region, key, vacancy } of slots) scope.loadsIn(region)?.add(key, vacancy, own);
    const value = yield* valueOf(started);
    const wanted = own.isAbandoned ? [] : slots.filter(({ operation }) => !operation.vetoes?.(call, value));
    // The entries are made at once, before any caller can change the value.
    const entries = new Map<Slot, CacheEntry | undefined>(
      (own.isJoined ? slots : wanted).map((slot) => [
        slot,
        slot.region.entryFor(value, slot.operation.origin, 'promise' in started),
      ]),
    );
    own.end(
      scope.mayShare ? { entries: new Map([...entries].map(([{ region }, entry]) => [region, entry])) } : undefined,
    );
    isKept = scope.isInTransaction && wanted.length === slots.length;
    // Until the store has the entry, the load stays to be joined.
    yield* together(
      wanted.map((slot) => {
        const { region, key, vacancy } = slot;
        const entry = entries.get(slot);
        return entry && vacancy && scope.store(region, key, entry, vacancy);
      }),
    );
    return value;
  } catch (error) {
    own.end({ error });
    throw error;
  } finally {
    if (!isKept) for (const { region, key } of slots) scope.loadsIn(region)?.remove(key, own);
  }
}
