import { checkDeadline, currentDeadline, type Failure } from '../../../aop/index.js';
import { ignore } from '../../../aop/support/promises.js';
import { BeanweaveError } from '../../../errors.js';
import type { Outcome, Report, TransactionPart } from '../../../seam/index.js';
import { BeforeCommit } from './before-commit.js';
import type { Control, Statement } from './driver.js';
import type { Level } from './level.js';
import { transactionEnded, unexpectedRollback, wrongState } from './messages.js';
import { drive } from '../../../aop/support/steps.js';
import type { Issuer } from './transaction.js';

/** What `currentTransaction()` gives. */
export interface TransactionStatus {
  /** Rolls back when the call ends. Where the call joined another's transaction, that one fails to commit. */
  setRollbackOnly(): void;
  /** Runs a function inside the transaction, once its work is done. If that fails, the transaction rolls back. */
  beforeCommit(hook: () => unknown): void;
  /** Runs a function once the transaction has committed, outside it. The caller waits for it. */
  afterCommit(hook: () => unknown): void;
  /** The same once the work has been rolled back. */
  afterRollback(hook: () => unknown): void;
}

/** A transactional method, as a warning needs it. */
export interface Method {
  /** For messages, such as `'Bank.transfer'`. */
  describe(): string;
  warn: Report;
}

export interface Hook {
  readonly level: Level;
  /** Another feature's listener, which runs before the users' hooks. */
  readonly isListener: boolean;
  readonly run: (outcome: Outcome) => unknown;
}

/** One call's part in a transaction: it began the transaction, set a savepoint in it, or joined. */
export class Call implements Issuer {
  /** Shared by all the calls of the transaction. */
  readonly hooks: Hook[];
  /** The calls that have joined and not yet ended, shared likewise. */
  readonly joiners: Set<Call>;
  /** Shared likewise. */
  readonly beforeCommit: BeforeCommit;
  hasStatements = false;
  /** A timeout has fired round one of its statements, which nobody then waited for. */
  hasOverdueStatement = false;
  wantsRollback = false;
  stopped: Failure | undefined;
  /** The lease whose BEGIN a library's call follows. */
  firstLease: object | undefined;
  /** Stops the call if it is overdue, since a timer cannot fire while synchronous statements run. */
  checkTime: (() => void) | undefined;
  #status: TransactionStatus | undefined;

  constructor(
    public level: Level,
    /** 'library' is a client's own `transaction(callback)`, whose level is the savepoint that its BEGIN sets. */
    readonly role: 'owner' | 'joiner' | 'library',
    readonly method: Method,
    readonly parent?: Call,
  ) {
    this.hooks = parent?.hooks ?? [];
    this.beforeCommit = parent?.beforeCommit ?? new BeforeCommit();
    this.joiners = parent?.joiners ?? new Set();
  }

  get status(): TransactionStatus {
    return (this.#status ??= Object.freeze({
      setRollbackOnly: () => this.#setRollbackOnly(),
      beforeCommit: (hook: () => unknown) => this.#addHook('beforeCommit', hook),
      afterCommit: (hook: () => unknown) => this.#addHook('afterCommit', hook),
      afterRollback: (hook: () => unknown) => this.#addHook('afterRollback', hook),
    }));
  }

  get part(): TransactionPart {
    const { level, hooks } = this;
    return {
      transaction: level.transaction,
      begunAt: level.transaction.begunAt,
      get outcome() {
        return level.outcome;
      },
      get isUndone() {
        return level.isUndone;
      },
      beforeCommit: (run) => {
        this.requireOpen(level, 'A listener came');
        this.beforeCommit.add(level, run);
      },
      whenEnded: (run, turn) => {
        this.requireOpen(level, 'A listener came');
        hooks.splice(turn === 'first' ? 0 : hooks.length, 0, {
          level,
          isListener: true,
          run,
        });
      },
    };
  }

  stopReason(): Failure | undefined {
    this.checkTime?.();
    return this.stopped ?? this.parent?.stopReason();
  }

  /** Runs a statement of the client itself, where no BEGIN can be told from another's. */
  run(statement: Statement): unknown {
    const { sql } = statement;
    const control = typeof sql === 'string' ? this.level.transaction.driver.controlOf(sql) : undefined;
    if (control && control.kind !== 'set') throw this.refuseControl(control.kind);
    return this.runAt(this.level, statement);
  }

  runAt(level: Level, statement: Statement | undefined): unknown {
    const { current } = level;
    this.requireOpen(current, 'A statement came');
    checkDeadline();
    if (statement && current.transaction.driver.isSynchronous) current.requireFree();
    if (statement) this.#noteStatement();
    const running = drive(current.run(statement, this));
    if (!(running instanceof Promise)) return running;
    const stopListening = currentDeadline()?.whenPassed(() => this.#noteOverdue());
    if (stopListening) running.then(stopListening, stopListening);
    const result: Promise<unknown> = running.catch((error: unknown) => {
      // The caller of a stopped call has been told why, so a statement that it never awaited need not crash the process.
      if (this.stopReason()) result.catch(ignore);
      statement?.onFailure?.(error);
      throw error;
    });
    return result;
  }

  requireOpen(level: Level, what: string): void {
    if (level.isOpen) return;
    const stop = this.stopReason();
    throw stop ? stop.error : transactionEnded(what);
  }

  refuseControl(kind: Control['kind']): Error {
    this.requireOpen(this.level, 'A statement came');
    // Whoever sent it wants some writes undone, and they must not be committed if the refusal is caught.
    if (kind === 'rollback') this.level.current.doom ??= unexpectedRollback('a ROLLBACK was sent inside it');
    return wrongState(
      `${kind.toUpperCase()} was sent inside a managed transaction, and was refused.\n` +
        'Use NESTED propagation, or send both BEGIN and its end on one connection from the pool, where they are a savepoint.',
    );
  }

  #noteStatement(): void {
    this.hasStatements = true;
    if (this.parent) this.parent.#noteStatement();
  }

  #noteOverdue(): void {
    this.hasOverdueStatement = true;
    if (this.parent) this.parent.#noteOverdue();
  }

  #setRollbackOnly(): void {
    this.requireOpen(this.level, 'setRollbackOnly() was called');
    if (this.role === 'owner' && this.level.state === 'open') this.wantsRollback = true;
    else this.level.current.doom ??= unexpectedRollback('a call that had joined it used setRollbackOnly()');
  }

  #addHook(name: 'beforeCommit' | 'afterCommit' | 'afterRollback', run: () => unknown): void {
    if (typeof run !== 'function') throw new BeanweaveError('BW_INVALID_ARGUMENT', `${name}() takes a function.`);
    this.requireOpen(this.level, `${name}() was called`);
    if (name === 'beforeCommit') return this.beforeCommit.add(this.level, run);
    const awaited = name === 'afterCommit' ? 'committed' : 'rolled back';
    this.hooks.push({
      level: this.level,
      isListener: false,
      run: (outcome) => outcome === awaited && run(),
    });
  }
}
