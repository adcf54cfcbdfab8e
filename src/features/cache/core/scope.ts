// The transactions that one call has to do with: those of its caller, and those that begin beneath it.
// Caching goes by what becomes of these, and not by how the call ends.
import { moment } from '../../../aop/support/moment.js';
import type { Steps } from '../../../aop/support/steps.js';
import { openTransactions, watchTransactions, type TransactionPart } from '../../../seam/index.js';
import type { CacheKey } from '../values/keys.js';
import { apply, type Change, type Put } from './changes.js';
import { Journal } from './journal.js';
import type { Loads } from './loads.js';
import type { Region } from './region.js';
import type { CacheEntry, CacheVacancy } from './store.js';

const isOpen = (part: TransactionPart): boolean => !Journal.of(part).hasEnded;
const hasCommitted = (part: TransactionPart): boolean => !isOpen(part) && part.outcome === 'committed';

/** Whether one of the parts is of the same transaction. */
function isAmong(parts: readonly TransactionPart[], { transaction }: TransactionPart): boolean {
  return parts.some((each) => each.transaction === transaction);
}

export class Scope {
  readonly calledAt = moment();
  readonly #outer = openTransactions();
  readonly #inner: TransactionPart[] = [];
  /** Work beneath the call has stepped out of the caller's transaction, so its writes last whatever becomes of that. */
  #hasSteppedOut = false;
  /** Hears of each transaction or savepoint that begins beneath the call. */
  onInner: ((part: TransactionPart) => void) | undefined;

  constructor() {
    for (const part of this.#outer) Journal.of(part);
  }

  /** Whether writes of the call may last although it has failed. */
  get mayCommit(): boolean {
    return this.#parts.some((part) => (isOpen(part) ? !part.isUndone : part.outcome !== 'rolled back'));
  }

  /** Whether anything that the call's value may have come from has been rolled back. */
  readonly isUndone = (): boolean => this.#parts.some(({ isUndone }) => isUndone);

  readonly #isCommitted = (): boolean => this.#parts.every(hasCommitted);

  /** Whether a call that waits for this one's load may have the value, though it is outside what began beneath. */
  get mayShare(): boolean {
    return !this.isUndone() && this.#inner.every((part) => isAmong(this.#outer, part) || hasCommitted(part));
  }

  get isInTransaction(): boolean {
    return this.#outer.length > 0;
  }

  /** Runs the rest of the chain, and hears of its transactions until `stopWatching`. */
  watch<Result>(work: () => Result): Result {
    return watchTransactions(this.#watcher, work);
  }

  stopWatching(): void {
    this.#watcher.isWatching = false;
  }

  readonly #watcher = {
    isWatching: true,
    hear: (part: TransactionPart | undefined): void => {
      if (!part) return void (this.#hasSteppedOut = true);
      // A savepoint in the method's own transaction is the method's business.
      if (isAmong(this.#inner, part) && !isAmong(this.#outer, part)) return;
      Journal.of(part);
      this.#inner.push(part);
      this.onInner?.(part);
    },
  };

  /** What the caller's transactions have done to a key: nothing, an eviction, or a put. */
  ownChange(region: Region, key: CacheKey): 'evicted' | CacheEntry | undefined {
    if (region.changingTransactions === 0) return undefined;
    const records = this.#outer.filter(isOpen).flatMap((part) => Journal.of(part).latest(region, key) ?? []);
    const latest = records.sort((a, b) => a.at - b.at).at(-1);
    const put = latest?.change.put;
    return latest && (put && !put.isUndone() ? put.entry : 'evicted');
  }

  /** A transaction shares loads with nobody else. One that is in several at once has those to itself too. */
  loadsIn(region: Region): Loads | undefined {
    const [only, other] = this.#outer;
    if (!only) return region.loads;
    return other ? undefined : Journal.of(only).loadsIn(region);
  }

  /** `readFrom` is the moment from which the call itself can have read the value. */
  putOf(entry: CacheEntry, readFrom: number): Put {
    const since = Math.min(readFrom, this.#snapshotAt);
    return { entry, since, isUndone: this.isUndone, isCommitted: this.#isCommitted };
  }

  /** Applies changes now, or at the commit of each transaction that is open. */
  *change(changes: readonly Change[]): Steps {
    const open = this.#parts.filter(isOpen);
    for (const change of changes) {
      const isRival = ({ change: { call }, at }: { change: Change; at: number }): boolean =>
        call !== change.call && at > this.calledAt;
      if (open.some((part) => Journal.of(part).latest(change.region, change.key, isRival))) change.put = undefined;
      for (const part of open) Journal.of(part).record(change, part);
    }
    const staysInside = this.#outer.length > 0 && this.#outer.every(isOpen) && this.#inner.every(isOpen);
    if (!staysInside || this.#hasSteppedOut) yield* apply(changes);
  }

  /** Stores what a load gave, once all that it may have come from has committed. */
  store(region: Region, key: CacheKey, entry: CacheEntry, vacancy: CacheVacancy): unknown {
    // A transaction may read from a snapshot that is as old as itself.
    if (this.isInTransaction && (vacancy.quietSince ?? Infinity) > this.#snapshotAt) return undefined;
    const write = (): unknown => this.#isCommitted() && region.store.write(key, entry, vacancy.now);
    const open = new Set(this.#parts.filter(isOpen).map((part) => Journal.of(part)));
    for (const journal of open) journal.afterChanges(write);
    return write();
  }

  get #parts(): readonly TransactionPart[] {
    return this.#inner.length === 0 ? this.#outer : [...this.#outer, ...this.#inner];
  }

  get #snapshotAt(): number {
    return Math.min(...this.#outer.map(({ begunAt }) => begunAt));
  }
}
