import { types } from 'node:util';
import { checkDeadline, currentDeadline, watchSharedWork } from '../../../aop/index.js';
import { isThenable } from '../../../aop/support/promises.js';
import { emitWarning, quoteAll, tellWatchers } from '../../../seam/index.js';
import { attributesOf, type Attributes } from '../attributes/attributes.js';
import { Boundary, type Work } from './boundary.js';
import { Call } from './call.js';
import { Connections } from './connections.js';
import type { Detour } from './detour.js';
import type { Driver, OwnSettings } from './driver.js';
import {
  currentFrames,
  frameOf,
  framesWith,
  heldUp,
  suspendedBy,
  waitingForSharedWork,
  within,
  type Frame,
} from './frames.js';
import { Lease } from './lease.js';
import { Level } from './level.js';
import { transactionEnded, unsupported, wrongState } from './messages.js';
import { meetOwnSettings } from './own-settings.js';
import { runToEnd, started, stepThrough } from './results.js';
import { drive, type Steps } from '../../../aop/support/steps.js';
import { DEFAULT_POLICY, Transaction } from './transaction.js';

const NESTED = attributesOf({ propagation: 'NESTED' });
const JOINING: ReadonlySet<Attributes['propagation']> = new Set(['REQUIRED', 'MANDATORY', 'NESTED']);

/** One data source: what its transactional calls do, and what its client's proxy asks. */
export class Source<Connection = unknown> {
  readonly connections: Connections;
  /** Set where a bean can reach the plain client through the proxy, so that the two cannot be told apart. */
  alwaysJoinsClient = false;
  /** Whether the container is about to end the client, so that a bean which was given the proxy must not. */
  isLeftToItsOwner = (): boolean => false;
  /** Set during a test transaction. */
  detour: Detour | undefined;
  /** That of the manager which began the latest transaction. */
  #policy = DEFAULT_POLICY;

  constructor(readonly driver: Driver<Connection>) {
    this.connections = new Connections(driver);
  }

  /** The call whose transaction the running code's statements belong to. That may have ended, and then refuses them. */
  get call(): Call | undefined {
    return frameOf(this)?.call ?? this.#detourToTake?.outsideCall;
  }

  /** Whether `call` is that of a managed transaction, and no stand-in of a detour. */
  get isInTransaction(): boolean {
    return frameOf(this)?.call !== undefined;
  }

  get #detourToTake(): Detour | undefined {
    return this.detour && !this.connections.isCancelling ? this.detour : undefined;
  }

  /** Whether what reaches the plain client is to be treated as if it had come through the proxy. */
  get joinsClient(): boolean {
    return this.alwaysJoinsClient || (frameOf(this)?.call?.level.transaction.policy ?? this.#policy).joinClient;
  }

  /** A statement has reached the plain client, and does not join. */
  noteUnjoined(): void {
    const call = frameOf(this)?.call;
    if (!call?.level.isOpen) return;
    const message =
      `${call.method.describe()} ran a statement on the plain database client, which does not join its transaction.\n` +
      "Use the client that the container injects, or set 'joinClient: true' on the transaction manager. " +
      'To keep a statement outside on purpose, run it in a NOT_SUPPORTED method.';
    this.connections.warnOnce(call.method, 'BW_OUTSIDE_TRANSACTION', message);
  }

  lease(): Lease<Connection> | undefined {
    const call = frameOf(this)?.call;
    return call ? new Lease(this, call) : (this.#detourToTake?.lease() as Lease<Connection> | undefined);
  }

  /** Runs a method of a plain client that does not join: its `own`, or under a detour the `joining` one, outside. */
  unjoined<T>(own: () => T, joining: () => T): T {
    if (!this.#detourToTake) return own();
    // On a client that is one connection, a statement lands in whichever transaction is open.
    if (this.driver.isShared) return joining();
    return within(framesWith({ source: this, call: undefined, suspended: suspendedBy(frameOf(this)) }), joining);
  }

  /**
   * Has the plain client take a connection, for work that is in no transaction. `callOff` is for a wait that is over
   * once there is a connection, and can be given up.
   */
  outside<T>(take: () => T, callOff?: (error: unknown) => void): T {
    const suspended = heldUp(this);
    if (!suspended) return currentFrames().length === 0 ? take() : within([], take);
    const endWait = this.connections.watch.expect(suspended, callOff);
    let result: T | undefined;
    try {
      return (result = within([], take));
    } finally {
      if (isThenable(result)) result.then(endWait, endWait);
      else endWait();
    }
  }

  /** A statement that is in no transaction, on a client that may be one connection. */
  outsideStatement<T>(sql: unknown, perform: () => T): T | Promise<Awaited<T>> {
    return this.outside(() => this.connections.outside(sql, perform));
  }

  /** The same for a synchronous client, which refuses the statement while a transaction is open. */
  outsideAtOnce<T>(sql: unknown, perform: () => T): T {
    const waiting = waitingForSharedWork(this);
    if (waiting) this.connections.watch.expect(waiting)();
    return this.connections.outside(sql, perform) as T;
  }

  /** Runs a client's own `transaction(callback)`, so that all which the callback calls is inside its savepoint. */
  asLibrary<T>(code: () => T): T {
    const frame = frameOf(this);
    if (!frame?.call) return this.detour ? this.detour.asLibrary(code) : code();
    return within(
      framesWith({ ...frame, call: new Call(frame.call.level, 'library', frame.call.method, frame.call) }),
      code,
    );
  }

  /** Stands in for a client's own `transaction(callback)`: a savepoint, or a transaction where there is none. */
  nest(work: () => unknown, isAsync: boolean, asked?: OwnSettings): unknown {
    const outer = frameOf(this)?.call;
    // Only an async client that is one connection has its own transactions managed.
    if (!outer && this.detour && !(isAsync && this.driver.isShared)) return this.detour.runOwnTransaction(work, asked);
    outer?.requireOpen(outer.level, "The client's own transaction began");
    return this.run(NESTED, {
      proceed: outer && asked ? () => drive(withOwnSettings(asked, this.call!, work)) : work,
      mayWait: () => isAsync,
      rollsBack: () => true,
      describe: () => "the client's own transaction",
      warn: outer?.method.warn ?? emitWarning,
      method: outer?.method,
      policy: this.#policy,
      shutdowns: [],
    });
  }

  /** Throws if the database cannot do what the attributes ask. */
  check({ propagation, isolation, readOnly, timeout }: Attributes): void {
    const { database, isolations, hasReadOnly, savepoints, cancel, isSerial } = this.driver;
    if (isolation !== 'DEFAULT' && !isolations.includes(isolation)) {
      throw unsupported(`${database} has no isolation ${isolation}. It has ${quoteAll(['DEFAULT', ...isolations])}.`);
    }
    if (readOnly && !hasReadOnly) throw unsupported(`${database} has no read-only transactions.`);
    if (propagation === 'NESTED' && !savepoints)
      throw unsupported(`${database} has no savepoints, which NESTED needs.`);
    // An embedded database never waits for others, and its timeout is checked between statements.
    if (timeout !== undefined && !cancel && !isSerial) {
      throw unsupported(`${database} cannot cancel a statement, which a timeout needs.`);
    }
  }

  run(attributes: Attributes, work: Work): unknown {
    const level = frameOf(this)?.call?.level.current;
    // Whether a late call may begin anew depends on how the transaction that it has missed ends.
    const isUndecided = level?.state === 'ending' && !level.hasFailed && JOINING.has(attributes.propagation);
    if (isUndecided && work.mayWait()) return level.settled.then(() => this.run(attributes, work));
    let next: Boundary | Frame | undefined;
    try {
      next = this.#propagate(attributes, work);
    } catch (error) {
      if (work.mayWait()) return Promise.reject(error);
      throw error;
    }
    const call = next?.call;
    if (next && call?.role !== 'joiner') tellWatchers(() => call?.part);
    if (next instanceof Boundary) return runToEnd(next, work);
    return next ? runOutside(next, work) : work.proceed();
  }

  /** Gives the boundary to run in, or the frame in which to run without a transaction, or nothing to change. */
  #propagate(attributes: Attributes, work: Work): Boundary | Frame | undefined {
    const frame = frameOf(this);
    const open = frame?.call?.level.isOpen ? frame.call : undefined;
    const aside = (): Frame | undefined => frame && { source: this, call: undefined, suspended: suspendedBy(frame) };
    // What a call goes on to do after it has timed out must not commit as a transaction of its own.
    checkDeadline();
    this.check(attributes);
    // The rest of that work has been undone, and a retry would write this part a second time.
    if (!open && frame?.call?.level.hasFailed && JOINING.has(attributes.propagation)) {
      throw transactionEnded(`${work.describe()} was called`);
    }
    switch (attributes.propagation) {
      case 'REQUIRED':
        return open ? this.#join(frame!, open, work) : this.#begin(frame, attributes, work);
      case 'NESTED':
        return open ? this.#setSavepoint(frame!, open, work) : this.#begin(frame, attributes, work);
      case 'REQUIRES_NEW':
        return this.#begin(frame, attributes, work);
      case 'SUPPORTS':
        // Late work keeps its ended transaction, which refuses its statements.
        return open && this.#join(frame!, open, work);
      case 'NOT_SUPPORTED':
        return aside();
      case 'MANDATORY':
        if (!open) throw wrongState(`${work.describe()} is MANDATORY, and was called outside a transaction.`);
        return this.#join(frame!, open, work);
      case 'NEVER':
        if (open) throw wrongState(`${work.describe()} is NEVER, and was called inside a transaction.`);
        return aside();
    }
  }

  #join(frame: Frame, parent: Call, work: Work): Boundary {
    const call = new Call(parent.level.current, 'joiner', work.method ?? work, parent);
    return new Boundary({ ...frame, call }, call, work);
  }

  #setSavepoint(frame: Frame, parent: Call, work: Work): Boundary {
    const call = new Call(
      new Level(parent.level.transaction, parent.level.current),
      'owner',
      work.method ?? work,
      parent,
    );
    return new Boundary({ ...frame, call }, call, work);
  }

  #begin(frame: Frame | undefined, attributes: Attributes, work: Work): Boundary {
    const { readOnly, timeout } = attributes;
    const suspended = suspendedBy(frame);
    if (suspended.length > 0 && this.driver.isSerial) {
      throw unsupported(
        `${work.describe()} needs a second transaction, and ${this.driver.database} has one at a time on this client.\n` +
          'Use NESTED, or start it from afterCommit() or afterRollback().',
      );
    }
    const mayBeCancelled = timeout !== undefined || currentDeadline() !== undefined;
    const isolation =
      attributes.isolation === 'DEFAULT' ? (this.driver.defaultIsolation ?? 'DEFAULT') : attributes.isolation;
    const settings = { isolation, readOnly, timeout, mayBeCancelled };
    this.#policy = work.policy;
    const transaction =
      this.detour?.transaction(settings, work.policy) ??
      new Transaction(this.connections, settings, work.policy, heldUp(this));
    const call = new Call(new Level(transaction), 'owner', work);
    return new Boundary({ source: this, call, suspended }, call, work);
  }
}

watchSharedWork(() => {
  for (const { source } of currentFrames()) (source as Source).connections.watch.requireNoDeadlock();
});

function* withOwnSettings(asked: OwnSettings, call: Call, work: () => unknown): Steps<unknown> {
  yield* meetOwnSettings(asked, call, call.level);
  return yield work();
}

function runOutside(frame: Frame, work: Work): unknown {
  const frames = framesWith(frame);
  const result = within(frames, () => started(work.proceed()));
  if (types.isGeneratorObject(result)) stepThrough(result, (step) => within(frames, step));
  return result;
}
