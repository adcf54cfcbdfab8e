import { CallLocal, outsideCall, outsideCallInTrace } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import type { Method } from './call.js';
import type { BeginSettings, Driver, Taking } from './driver.js';
import { wrongState } from './messages.js';
import { PoolWatch } from './pool-watch.js';
import { drive, succeeds, type Eventual, type Steps } from '../../../aop/support/steps.js';
import { Turns } from './turns.js';

const cancelling = new CallLocal<Connections>();

/** Lends one client's connections to transactions. A client that is one connection is lent to one user at a time. */
export class Connections {
  readonly watch = new PoolWatch(() => this.#size());
  /** What the user has said of a pool that does not tell. */
  declaredSize: number | undefined;
  readonly #turns: Turns | undefined;
  #hasOutsideTransaction = false;
  readonly #warned = new Set<string>();

  constructor(readonly driver: Driver) {
    this.#turns = driver.isShared ? new Turns() : undefined;
  }

  /** A socket that is opened here must not keep the caller's transaction for its callbacks. */
  take(settings: BeginSettings, taking: Taking): Eventual<unknown> {
    return outsideCallInTrace(() =>
      this.#turns ? drive(this.#takeInTurn(this.#turns, settings, taking)) : this.driver.connect(settings, taking),
    );
  }

  begin(connection: unknown, settings: BeginSettings): unknown {
    return outsideCallInTrace(() => this.driver.begin?.(connection, settings));
  }

  cancel(connection: unknown): unknown {
    return outsideCallInTrace(() => cancelling.run(this, () => this.driver.cancel?.(connection)));
  }

  /** Whether the running code is the driver's, which may need another connection of the pool to cancel with. */
  get isCancelling(): boolean {
    return cancelling.get() === this;
  }

  *release(connection: unknown, isBroken: boolean): Steps {
    // The outcome is settled, and a failure here cannot change it.
    const releasing = drive(succeeds(() => outsideCall(() => this.driver.release(connection, isBroken))));
    const leave = (): void => this.#turns?.leave();
    // A broken connection may never confirm that it has closed, so only its next user waits for that.
    if (isBroken && releasing instanceof Promise) return void releasing.then(leave);
    yield releasing;
    leave();
  }

  get isFree(): boolean {
    return this.#turns?.isFree ?? true;
  }

  /** For a synchronous driver, whose statements cannot queue. */
  requireFree(): void {
    if (this.isFree) return;
    throw new BeanweaveError(
      'BW_ASYNC_ADVICE',
      `${this.driver.database} is busy with another transaction, and a method that is not declared async cannot wait for it.\n` +
        'Declare the method async, or give it a signature that returns Promise.',
    );
  }

  /** Runs a statement that is in no transaction, and keeps it out of those of others. */
  outside<T>(sql: unknown, perform: () => T): T | Promise<Awaited<T>> {
    if (!this.#turns) return perform();
    if (!this.driver.isSynchronous) return drive(this.#outsideInTurn(this.#turns, sql, perform)) as Promise<Awaited<T>>;
    if (!this.watch.hasHolders) return perform();
    throw wrongState(
      `${this.driver.database} has one connection, and a statement from outside would run in the transaction that is open on it.\n` +
        'Make the caller an async transactional method, which waits for its turn.',
    );
  }

  /** Warns of a method's use of the connections, once for each method. */
  warnOnce(method: Method, code: 'BW_CUT_SHORT' | 'BW_OUTSIDE_TRANSACTION', message: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    method.warn({ code, message });
  }

  #size(): number | undefined {
    return this.driver.isShared ? 1 : (this.declaredSize ?? this.driver.maxConnections());
  }

  *#takeInTurn(turns: Turns, settings: BeginSettings, taking: Taking): Steps<unknown> {
    yield turns.take();
    try {
      return yield this.driver.connect(settings, taking);
    } catch (error) {
      turns.leave();
      throw error;
    }
  }

  /** A transaction that is begun by hand keeps the turn until it is ended by hand. */
  *#outsideInTurn(turns: Turns, sql: unknown, perform: () => unknown): Steps<unknown> {
    const kind = this.#kindOf(sql);
    const isWithinOne = this.#hasOutsideTransaction;
    if (!isWithinOne) yield turns.take();
    try {
      const result = yield perform();
      if (kind === 'begin') this.#hasOutsideTransaction = true;
      return result;
    } finally {
      const endsIt = isWithinOne && this.#hasOutsideTransaction && (kind === 'commit' || kind === 'rollback');
      if (endsIt) this.#hasOutsideTransaction = false;
      if (endsIt || (!isWithinOne && !this.#hasOutsideTransaction)) turns.leave();
    }
  }

  #kindOf(sql: unknown): string | undefined {
    try {
      return typeof sql === 'string' ? this.driver.controlOf(sql)?.kind : undefined;
    } catch {
      // What a transaction would refuse is fine outside one.
      return undefined;
    }
  }
}
