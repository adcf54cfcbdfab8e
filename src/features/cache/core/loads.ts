// A load is one run of a cacheable method. Calls that miss the same key while it runs share it.
import { AsyncLocalStorage } from 'node:async_hooks';
import { currentDeadline, Deadline, underDeadline } from '../../../aop/index.js';
import { moment } from '../../../aop/support/moment.js';
import { ignore } from '../../../aop/support/promises.js';
import { deferred, type Deferred } from '../../../aop/support/steps.js';
import type { CacheKey } from '../values/keys.js';
import type { CacheEntry, CacheVacancy } from './store.js';

/** How a load ended for those who joined it: with an entry for each cache, or an error. Undefined where they cannot have its value, and run the method themselves. */
export type Shared =
  { readonly entries: ReadonlyMap<object, CacheEntry | undefined> } | { readonly error: unknown } | undefined;

// Not a CallLocal, whose storage stays on for good. On Node 20 that slows every promise, and doubles the cost of a hit.
const running = new AsyncLocalStorage<Load>();
let unendedLoads = 0;

export class Load {
  readonly begunAt = moment();
  /** Its own, since it must outlast the caller that began it. It passes when those of all its callers have. */
  readonly #deadline = currentDeadline() && underDeadline(undefined, () => new Deadline());
  /** The loads that cannot end before this one does. */
  readonly #waitingLoads = new Set<Load>();
  readonly #whenOver: (() => void)[] = [];
  #callers = 0;
  #shared: Deferred<Shared> | undefined;
  #ending: { readonly shared: Shared } | undefined;
  /** All of its callers have timed out. */
  isAbandoned = false;

  constructor(
    readonly origin: string,
    /** Whether the work that it read has been rolled back. */
    readonly isUndone: () => boolean,
  ) {
    unendedLoads++;
    this.#addCaller();
  }

  get isJoined(): boolean {
    return this.#shared !== undefined;
  }

  /** Not by the load itself, or by one that it waits for: neither could end. */
  get mayBeJoined(): boolean {
    if (this.isAbandoned || this.isUndone()) return false;
    if (this.#ending) return this.#ending.shared !== undefined && 'entries' in this.#ending.shared;
    const blocked = new Set([running.getStore()]);
    for (const load of blocked) for (const waiting of load ? load.#waitingLoads : []) blocked.add(waiting);
    return !blocked.has(this);
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  run<Result>(work: () => Result): Result {
    return running.run(this, () => underDeadline(this.#deadline, work));
  }

  join(): Shared | Promise<Shared> {
    if (this.#ending) return this.#ending.shared;
    this.#addCaller();
    return (this.#shared ??= deferred<Shared>()).promise;
  }

  /** Only the first ending counts. */
  end(shared: Shared): void {
    if (this.#ending) return;
    this.#ending = { shared };
    if (--unendedLoads === 0) running.disable();
    this.#shared?.resolve(shared);
    this.#deadline?.meet();
    this.#waitingLoads.clear();
    for (const step of this.#whenOver.splice(0)) step();
  }

  #addCaller(): void {
    const caller = running.getStore();
    if (caller && !caller.hasEnded) this.#waitingLoads.add(caller);
    this.#callers++;
    const stopListening = currentDeadline()?.whenPassed((reason) => {
      if (--this.#callers > 0) return;
      this.isAbandoned = true;
      this.#deadline?.pass(reason, ignore);
    });
    if (stopListening) this.#whenOver.push(stopListening);
  }
}

/** The latest load of each key. */
export class Loads {
  readonly #byKey = new Map<CacheKey, { readonly load: Load; readonly since: number | undefined }>();

  /** The load that a call may have the value of, if it began at `calledAt` and found this vacancy. */
  find(key: CacheKey, vacancy: CacheVacancy | undefined, calledAt: number): Load | undefined {
    const { load, since } = this.#byKey.get(key) ?? {};
    if (!load) return undefined;
    const isUnevicted = vacancy !== undefined && since !== undefined && vacancy.evictedAt <= since;
    // Without the store's word, another process may have evicted the key at any time before the call.
    return isUnevicted || load.begunAt > calledAt ? load : undefined;
  }

  add(key: CacheKey, vacancy: CacheVacancy | undefined, load: Load): void {
    this.#byKey.set(key, { load, since: vacancy?.now });
  }

  remove(key: CacheKey, load: Load): void {
    if (this.#byKey.get(key)?.load === load) this.#byKey.delete(key);
  }
}
