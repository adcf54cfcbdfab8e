// The evictions and puts of one call.
import type { Failure } from '../../../aop/index.js';
import { moment } from '../../../aop/support/moment.js';
import type { Steps } from '../../../aop/support/steps.js';
import type { Call } from '../../../expressions/index.js';
import type { TransactionPart } from '../../../seam/index.js';
import { ALL_KEYS, Change } from '../core/changes.js';
import { Journal } from '../core/journal.js';
import type { Region } from '../core/region.js';
import type { Scope } from '../core/scope.js';
import type { BoundOperation } from './bound-operation.js';

export interface Writes {
  /** The evictions that come before the method. */
  readonly early: readonly BoundOperation[];
  /** The puts, and then the other evictions. */
  readonly late: readonly BoundOperation[];
}

export class Writing {
  readonly #early: readonly Change[];
  /** The changes whose keys could be made at the time of the call. */
  readonly #known = new Map<BoundOperation, readonly Change[] | undefined>();
  readonly #undecided: Region[] = [];
  #readFrom = 0;
  #isOver = false;

  constructor(
    private readonly writes: Writes,
    private readonly call: Call,
    private readonly scope: Scope,
  ) {
    this.#early = writes.early.flatMap((each) => (each.applies?.(call) === false ? [] : this.#changesOf(each)));
    for (const each of writes.late) if (!each.keyNeedsResult) this.#known.set(each, this.#changesIfKeyed(each));
    scope.onInner = (part) => this.#takePartIn(part);
  }

  /** A put has to run the method, even on a hit. */
  get mayPut(): boolean {
    return this.writes.late.some((each) => each.operation.kind === 'cachePut' && each.mayApply(this.call));
  }

  *begin(): Steps {
    yield* this.scope.change(this.#early);
    this.#readFrom = moment();
  }

  /** An expression that fails stops no eviction, since the method has done its work. Its error is thrown afterwards. */
  *returned(result: unknown): Steps {
    let failure: Failure | undefined;
    const changes = this.writes.late.flatMap((each) => {
      try {
        return this.#changesAfter(each, result);
      } catch (error) {
        failure ??= { error };
        return this.#known.get(each) ?? [];
      }
    });
    yield* this.#end(changes);
    if (failure) throw failure.error;
  }

  /** A transaction may commit although the call has failed. Where the key would have come from the result, all go. */
  *failed(): Steps {
    const operations = this.scope.mayCommit ? this.writes.late.filter((each) => each.mayApply(this.call)) : [];
    yield* this.#end(
      operations.flatMap((each) => (each.keyNeedsResult ? this.#clearing(each) : (this.#known.get(each) ?? []))),
    );
  }

  *#end(late: readonly Change[]): Steps {
    this.#isOver = true;
    try {
      // The method may have written outside its caller's transaction, which has the early evictions so far.
      yield* this.scope.change(this.scope.isInTransaction ? [...this.#early, ...late] : late);
    } finally {
      for (const region of this.#undecided) region.undecidedCalls--;
    }
  }

  /** A transaction beneath the call commits, and runs its hooks, before the call returns. So it evicts by itself. */
  #takePartIn(part: TransactionPart): void {
    const journal = Journal.of(part);
    for (const change of this.#early) journal.record(change, part);
    for (const each of this.writes.late.filter((operation) => operation.mayApply(this.call))) {
      const known = each.needsResult ? undefined : this.#known.get(each);
      for (const change of known ?? []) journal.record(change, part);
      if (!known) journal.beforeChanges(() => part.outcome !== 'rolled back' && this.#distrust(each.regions));
    }
  }

  #distrust(regions: readonly Region[]): void {
    if (this.#isOver) return;
    for (const region of regions) region.undecidedCalls++;
    this.#undecided.push(...regions);
  }

  #changesAfter(each: BoundOperation, result: unknown): readonly Change[] {
    if (each.applies?.(this.call, result) === false || each.vetoes?.(this.call, result)) return [];
    const known = this.#known.get(each);
    // Spring evaluates these keys after the call, when the method may have given its argument an id.
    const later = known && typeof each.operation.key === 'string' ? this.#changesIfKeyed(each) : undefined;
    if (known && later && later[0]!.key !== known[0]!.key) return [...known, ...later];
    const changes = known ?? this.#changesOf(each, result);
    for (const change of each.operation.kind === 'cachePut' ? changes : []) {
      const entry = change.region.entryFor(result, each.origin);
      change.put = entry && this.scope.putOf(entry, this.#readFrom);
    }
    return changes;
  }

  #changesOf(each: BoundOperation, result?: unknown): Change[] {
    if (each.operation.allEntries) return this.#clearing(each);
    const value = each.keyOf(this.call, result);
    return each.regions.map((region) => new Change(region, region.keys.of(value), this));
  }

  #changesIfKeyed(each: BoundOperation): Change[] | undefined {
    try {
      return this.#changesOf(each);
    } catch {
      // The key is made again after the call, and only fails that if its condition holds.
      return undefined;
    }
  }

  #clearing({ regions }: BoundOperation): Change[] {
    return regions.map((region) => new Change(region, ALL_KEYS, this));
  }
}
