// A test has one connection for a data source, on which the code's transactions are savepoints. Savepoints form a stack,
// so only the latest one may act, and another may only open on top of one that waits for it.
import { deferred, type Deferred, type Steps } from '../../../aop/support/steps.js';
import { Connections } from '../core/connections.js';
import type { Statement } from '../core/driver.js';
import type { Suspended } from '../core/pool-watch.js';
import type { Transaction } from '../core/transaction.js';

/**
 * Between a BEGIN and a COMMIT of its own, code may await something that uses the pool, and that looks like parallel work.
 * So such a transaction lets others in once it has been idle for this many milliseconds.
 */
const STALL = 500;

/** A transaction of the code under test, or a statement outside any. */
export interface Tenant {
  /** The tenants that cannot end before this one does. */
  readonly hosts: Suspended;
  /** Whether it may be waiting for work that does not have it among its hosts. */
  readonly mayStall: boolean;
}

interface Turn {
  readonly tenant: Tenant;
  readonly statement: Statement | undefined;
}

interface Waiter extends Turn {
  readonly granted: Deferred<void>;
}

export class OneConnection extends Connections {
  /** Set once the test has ended. */
  refusal: Error | undefined;
  readonly #open: Tenant[] = [];
  readonly #waiters = new Set<Waiter>();
  #turn: Turn | undefined;
  #stalled: Tenant | undefined;
  #stallTimer: NodeJS.Timeout | undefined;
  #becomingIdle: Deferred<void> | undefined;

  /** `real` is the test's own transaction. */
  constructor(readonly real: Transaction) {
    super(real.driver);
    this.declaredSize = real.connections.declaredSize;
  }

  override get isFree(): boolean {
    return !this.isBusy && !this.hasTenants;
  }

  get isBusy(): boolean {
    return this.#turn !== undefined;
  }

  get hasTenants(): boolean {
    return this.#open.length > 0;
  }

  /** For a connection that is busy: resolves once nothing runs, and nothing that waits could. */
  get idle(): Promise<void> {
    return (this.#becomingIdle ??= deferred()).promise;
  }

  /** For a synchronous client, which refuses outside work while a managed transaction is open. */
  requireNoTransaction(): void {
    void this.outside(undefined, () => undefined);
  }

  /** Runs the steps once the tenant has the connection to itself. */
  *inTurn<T>(tenant: Tenant, steps: Steps<T>, statement?: Statement): Steps<T> {
    this.#requireUsable();
    if (!this.#turn && this.#mayAct(tenant)) this.#grant({ tenant, statement });
    else yield this.#queue(tenant, statement);
    try {
      this.#requireUsable();
      return yield* steps;
    } finally {
      this.#turn = undefined;
      this.admitNext();
    }
  }

  noteOpened(tenant: Tenant): void {
    this.#open.push(tenant);
  }

  noteClosed(tenant: Tenant): void {
    const at = this.#open.indexOf(tenant);
    if (at !== -1) this.#open.splice(at, 1);
    this.admitNext();
  }

  /** Ends a tenant's wait for its turn with an error. */
  sendAway(tenant: Tenant, error: unknown): void {
    for (const waiter of this.#waiters) if (waiter.tenant === tenant) this.#refuse(waiter, error);
  }

  refuseAll(error: Error): void {
    this.refusal = error;
    clearTimeout(this.#stallTimer);
    for (const waiter of this.#waiters) this.#refuse(waiter, error);
  }

  /** Gives the turn to the first waiter that may have it, or has the stream that is in its way read ahead. */
  admitNext(): void {
    const next = [...this.#waiters].find(({ tenant }) => this.#mayAct(tenant));
    if (this.#turn) return next && this.#hurryFor(next, this.#turn);
    if (!next) return this.#becomeIdle();
    this.#waiters.delete(next);
    this.#grant(next);
    next.granted.resolve();
  }

  #requireUsable(): void {
    if (this.refusal) throw this.refusal;
    if (this.real.lost) throw this.real.lost.error;
  }

  #mayAct(tenant: Tenant): boolean {
    const latest = this.#open.at(-1);
    if (!latest || latest === tenant) return true;
    if (this.#open.includes(tenant)) return false;
    return latest === this.#stalled || tenant.hosts().includes(latest);
  }

  #queue(tenant: Tenant, statement: Statement | undefined): Promise<void> {
    const granted = deferred();
    this.#waiters.add({ tenant, statement, granted });
    this.admitNext();
    return granted.promise;
  }

  #grant(turn: Turn): void {
    this.#turn = turn;
    clearTimeout(this.#stallTimer);
    this.#stallTimer = undefined;
    if (turn.tenant === this.#stalled) this.#stalled = undefined;
    if (turn.statement?.hurry) queueMicrotask(() => this.admitNext());
  }

  #hurryFor(waiter: Waiter, { statement }: Turn): void {
    try {
      statement?.hurry?.();
    } catch (error) {
      this.#refuse(waiter, error);
      this.admitNext();
    }
  }

  #refuse(waiter: Waiter, error: unknown): void {
    this.#waiters.delete(waiter);
    waiter.granted.reject(error);
  }

  #becomeIdle(): void {
    this.#becomingIdle?.resolve();
    this.#becomingIdle = undefined;
    const latest = this.#open.at(-1);
    if (!latest?.mayStall || this.#waiters.size === 0) return;
    this.#stallTimer ??= setTimeout(() => {
      this.#stalled = latest;
      this.admitNext();
    }, STALL);
  }
}
