import { types } from 'node:util';
import { checkDeadline, currentDeadline } from '../../../aop/index.js';
import { isThenable } from '../../../aop/support/promises.js';
import { emitWarning, quoteAll, tellWatchers } from '../../../seam/index.js';
import { attributesOf, type Attributes } from '../attributes/attributes.js';
import { Boundary, type Work } from './boundary.js';
import { Call } from './call.js';
import { Connections } from './connections.js';
import type { Driver } from './driver.js';
import { currentFrames, frameOf, framesWith, suspendedBy, within, type Frame } from './frames.js';
import { Lease } from './lease.js';
import { Level } from './level.js';
import { unsupported, wrongState } from './messages.js';
import { runToEnd, started, stepThrough } from './results.js';
import { Transaction } from './transaction.js';

const NESTED = attributesOf({ propagation: 'NESTED' });

/** One data source: what its transactional calls do, and what its client's proxy asks. */
export class Source<Connection = unknown> {
  readonly connections: Connections;

  constructor(readonly driver: Driver<Connection>) {
    this.connections = new Connections(driver);
  }

  /** The call whose transaction the running code's statements belong to. That may have ended, and then refuses them. */
  get call(): Call | undefined {
    return frameOf(this)?.call;
  }

  lease(): Lease<Connection> | undefined {
    const { call } = this;
    return call && new Lease(this, call);
  }

  /**
   * Has the plain client take a connection, for work that is in no transaction. `callOff` is for a wait that is over
   * once there is a connection, and can be given up.
   */
  outside<T>(take: () => T, callOff?: (error: unknown) => void): T {
    if (currentFrames().length === 0) return take();
    const suspended = suspendedBy(frameOf(this)).map(({ level }) => level.transaction);
    if (suspended.length === 0) return within([], take);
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

  /** Runs a client's own `transaction(callback)`, so that all which the callback calls is inside its savepoint. */
  asLibrary<T>(code: () => T): T {
    const frame = frameOf(this);
    if (!frame?.call) return code();
    return within(framesWith({ ...frame, call: new Call(frame.call.level, 'library', frame.call) }), code);
  }

  /** Stands in for a client's own `transaction(callback)`: a savepoint, or a transaction where there is none. */
  nest(proceed: () => unknown, isAsync: boolean): unknown {
    this.call?.requireOpen(this.call.level, "The client's own transaction began");
    const describe = (): string => "the client's own transaction";
    const work = { proceed, mayWait: () => isAsync, rollsBack: () => true, describe, warn: emitWarning };
    return this.run(NESTED, { ...work, shutdowns: [] });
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
    const call = new Call(parent.level.current, 'joiner', parent);
    return new Boundary({ ...frame, call }, call, work);
  }

  #setSavepoint(frame: Frame, parent: Call, work: Work): Boundary {
    const call = new Call(new Level(parent.level.transaction, parent.level.current), 'owner', parent);
    return new Boundary({ ...frame, call }, call, work);
  }

  #begin(frame: Frame | undefined, { isolation, readOnly, timeout }: Attributes, work: Work): Boundary {
    const suspended = suspendedBy(frame);
    if (suspended.length > 0 && this.driver.isSerial) {
      throw unsupported(
        `${work.describe()} needs a second transaction, and ${this.driver.database} has one at a time on this client.\n` +
          'Use NESTED, or start it from afterCommit() or afterRollback().',
      );
    }
    const mayBeCancelled = timeout !== undefined || currentDeadline() !== undefined;
    const waiting = suspended.map(({ level }) => level.transaction);
    const transaction = new Transaction(this.connections, { isolation, readOnly, timeout, mayBeCancelled }, waiting);
    const call = new Call(new Level(transaction), 'owner');
    return new Boundary({ source: this, call, suspended }, call, work);
  }
}

function runOutside(frame: Frame, work: Work): unknown {
  const frames = framesWith(frame);
  const result = within(frames, () => started(work.proceed()));
  if (types.isGeneratorObject(result)) stepThrough(result, (step) => within(frames, step));
  return result;
}
