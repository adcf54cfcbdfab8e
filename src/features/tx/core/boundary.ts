import {
  currentDeadline,
  Deadline,
  isObject,
  neverRetry,
  underDeadline,
  type Failure,
  type Shutdown,
} from '../../../aop/index.js';
import { BeanweaveError, messageOf } from '../../../errors.js';
import type { Call, Method } from './call.js';
import { framesWith, within, type Frame, type Frames } from './frames.js';
import { transactionEnded, unexpectedRollback } from './messages.js';
import { drive, type Steps } from '../../../aop/support/steps.js';
import type { Policy } from './transaction.js';

/** A call to be run with a transaction's attributes. */
export interface Work extends Method {
  proceed(): unknown;
  /** Whether its caller is known to expect a promise. */
  mayWait(): boolean;
  rollsBack(error: unknown): boolean;
  /** Hears of the call's error once all is over, since a listener for warnings may throw. */
  reviewRules?(error: unknown): void;
  /** The method that warnings name, if it is not this work itself. */
  readonly method?: Method | undefined;
  readonly policy: Policy;
  /** Those of the contexts that have to stay open for it. */
  readonly shutdowns: readonly Shutdown[];
}

/** The start and the end of one call's part in a transaction. */
export class Boundary {
  readonly #frames: Frames;
  readonly #deadline: Deadline | undefined;
  /** When the transaction's own timeout is up. */
  readonly #due: number | undefined;
  #timer: NodeJS.Timeout | undefined;
  #stopListening: (() => void) | undefined;
  #stopHastening: (() => void) | undefined;
  #letClose: readonly (() => void)[] = [];
  /** False once the commit or the rollback has been decided on. */
  #isWatched = true;
  #ending: { readonly result: unknown } | undefined;

  constructor(
    private readonly frame: Frame,
    readonly call: Call,
    private readonly work: Work,
  ) {
    this.#frames = framesWith(frame);
    const timeout = call.parent ? undefined : call.level.transaction.settings.timeout;
    this.#due = timeout === undefined ? undefined : performance.now() + timeout * 1000;
    this.#deadline = timeout === undefined ? currentDeadline() : new Deadline();
    if (this.#due !== undefined) call.checkTime = () => void (performance.now() >= this.#due! && this.#timeOut());
    if (call.role === 'joiner') call.joiners.add(call);
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  enter<T>(code: () => T): T {
    return within(this.#frames, this.#due === undefined ? code : () => underDeadline(this.#deadline, code));
  }

  /** For a call that goes on after it has returned. `onStop` is told when it has to end before its work does. */
  watch(onStop: (failure: Failure) => void): void {
    const { call } = this;
    if (!call.parent) this.#keepContextsOpen(onStop);
    if (this.#due !== undefined) this.#timer = setTimeout(() => this.#timeOut(), this.#due - performance.now());
    this.#stopListening = this.#deadline?.whenPassed((error) => {
      // A timeout round the call tells its caller at once, before the outcome is known.
      const { mayHaveCommitted, doubted } = call.level.transaction;
      if (!call.stopped && (mayHaveCommitted || doubted)) neverRetry(error);
      this.stop(error);
      onStop({ error });
    });
  }

  /** Refuses the call's further statements, and cancels the one that is running. */
  stop(error: unknown): void {
    const { call } = this;
    const { transaction } = call.level;
    if (call.stopped) return;
    call.stopped = { error };
    this.#stopHastening = transaction.waits.hasten(call.stopped);
    transaction.cancelStopped();
    if (call.parent) return;
    transaction.giveUp(error);
    call.beforeCommit.breakOff(error);
  }

  /** Runs the hooks that come before a commit, and gives the failure that the call then has. */
  *prepare(failure: Failure | undefined, mayWait: boolean): Steps<Failure | undefined> {
    const { call } = this;
    if (call.parent || call.beforeCommit.isEmpty) return failure;
    const refusal = yield* call.beforeCommit.run({
      enter: (code) => this.enter(() => underDeadline(this.#deadline, code)),
      mayCommit: () => call.level.isOpen && !call.level.doom && !this.#mustUndo(failure),
      synchronousCall: mayWait ? undefined : this.work.describe(),
    });
    // The rules for rolling back are about the method's own errors.
    if (refusal) call.wantsRollback = true;
    return refusal ?? failure;
  }

  /** Commits or rolls back, once. It throws, or rejects with, what the caller is to get instead of a result. */
  end(failure: Failure | undefined): unknown {
    if (this.#ending) return this.#ending.result;
    this.#ending = { result: undefined };
    this.#ending = { result: drive(this.#end(failure)) };
    return this.#ending.result;
  }

  #keepContextsOpen(onStop: (failure: Failure) => void): void {
    const what = (): string =>
      this.#isWatched
        ? `the transaction of ${this.work.describe()}, which is rolled back`
        : `the commit or the hooks of the transaction of ${this.work.describe()}`;
    const cutShort = (error: Error): void => {
      // A commit that is under way cannot be taken back, and its caller is told how it ends.
      if (!this.#isWatched) return this.call.level.transaction.hurryCommit(error);
      this.stop(neverRetry(error));
      onStop({ error });
    };
    this.#letClose = this.work.shutdowns.map((shutdown) => shutdown.keepOpenFor(what, cutShort));
  }

  #timeOut(): void {
    const { call } = this;
    if (call.stopped) return;
    const { timeout } = call.level.transaction.settings;
    const message = `The transaction of ${this.work.describe()} took over ${timeout} s, and was rolled back.`;
    this.#deadline!.pass(new BeanweaveError('BW_TRANSACTION_TIMEOUT', message), (error) => this.stop(error));
  }

  *#end(given: Failure | undefined): Steps {
    const { call } = this;
    const failure = call.beforeCommit.isEmpty ? given : yield* this.prepare(given, true);
    try {
      const thrown = call.role === 'joiner' ? this.#leave(failure) : yield* this.#conclude(failure);
      if (thrown) throw thrown.error;
    } finally {
      this.#stopWatching();
      this.#stopHastening?.();
      for (const letClose of this.#letClose) letClose();
      if (given) this.work.reviewRules?.(given.error);
    }
  }

  #stopWatching(): void {
    this.#isWatched = false;
    clearTimeout(this.#timer);
    this.#stopListening?.();
    this.call.checkTime = undefined;
    if (this.#due !== undefined) this.#deadline!.meet();
  }

  #mustUndo(failure: Failure | undefined): boolean {
    const { call } = this;
    if (call.wantsRollback || call.stopReason()) return true;
    return failure !== undefined && this.work.rollsBack(failure.error);
  }

  #leave(failure: Failure | undefined): Failure | undefined {
    const { call } = this;
    call.joiners.delete(call);
    // One that came too late to do anything has spoilt nothing.
    const hadPart = call.hasStatements || call.level.isOpen;
    if (hadPart && this.#mustUndo(failure)) {
      const reason = `${this.work.describe()}, which had joined the transaction, failed`;
      call.level.current.doom ??= unexpectedRollback(reason, failure?.error);
    }
    return failure;
  }

  *#conclude(failure: Failure | undefined): Steps<Failure | undefined> {
    const { call } = this;
    const { level } = call;
    if (level.state !== 'open') {
      const wasUndone = call.hasStatements && {
        error: transactionEnded(`${this.work.describe()} finished`),
      };
      return failure ?? (wasUndone || undefined);
    }
    // The rollback would wait for the very statement that a timeout further in has given up on.
    if (failure && call.hasOverdueStatement && this.#mustUndo(failure)) this.stop(failure.error);
    yield* level.drain(this.#mustUndo(failure));
    if (call.joiners.size > 0 && !this.#mustUndo(failure)) yield* this.#refuseHalfDoneCalls();
    const mustUndo = this.#mustUndo(failure);
    const thrown = failure ?? call.stopReason();
    // From COMMIT on the caller waits for the outcome: it must never be told of a timeout by a call that committed.
    const commits = !mustUndo && !call.parent;
    const resumeDeadlines = commits ? this.#deadline?.suspend() : undefined;
    if (commits) this.#stopWatching();
    try {
      const refusal = yield* mustUndo ? level.undo() : this.#keep();
      this.#stopWatching();
      const hookFailure = call.parent || call.hooks.length === 0 ? undefined : yield* this.#runHooks();
      const outcome = this.#failureForCaller(level.transaction.doubted ?? (refusal || thrown), hookFailure);
      if (outcome && level.transaction.outcome !== 'rolled back' && outcome !== failure) neverRetry(outcome.error);
      return outcome;
    } finally {
      resumeDeadlines?.();
    }
  }

  *#keep(): Steps<Failure | undefined> {
    const { call } = this;
    try {
      yield* call.level.keep();
    } catch (error) {
      return { error };
    }
    if (!call.parent || !call.stopped) return undefined;
    // The caller has been told of a timeout, and the savepoint can no longer be undone alone.
    const reason = `${this.work.describe()} was stopped as its savepoint was released`;
    call.level.current.doom ??= unexpectedRollback(reason, call.stopped.error);
    return call.stopped;
  }

  /** A joined call that nobody awaited may have done only some of its writes. */
  *#refuseHalfDoneCalls(): Steps {
    const { level, joiners } = this.call;
    const isHalfDone = (joiner: Call): boolean => joiner.hasStatements && joiner.level.current === level;
    if (![...joiners].some(isHalfDone)) return;
    // One whose last statement has just been drained needs a moment to return.
    if (this.work.mayWait() || !level.transaction.driver.isSynchronous) yield new Promise(setImmediate);
    if (![...joiners].some(isHalfDone)) return;
    level.doom ??= unexpectedRollback('a call that had joined the transaction was not awaited, and had not finished');
  }

  /** All of them run. The first failure is the caller's, and the others are warned of. */
  *#runHooks(): Steps<Failure | undefined> {
    const hooks = this.call.hooks.splice(0).sort((a, b) => Number(b.isListener) - Number(a.isListener));
    const outside = framesWith({ ...this.frame, call: undefined });
    let first: Failure | undefined;
    for (const { run, level } of hooks) {
      try {
        // A query builder runs when its then() is called, so that too happens outside.
        yield within(outside, () => underDeadline(undefined, () => drive(awaiting(() => run(level.outcome)))));
      } catch (error) {
        if (first) this.#warnOfHook({ error });
        first ??= { error };
      }
    }
    return first;
  }

  /** A hook's failure only reaches the caller if the work and the commit have none. */
  #failureForCaller(ofWork: Failure | undefined, ofHook: Failure | undefined): Failure | undefined {
    if (!ofHook) return ofWork;
    if (ofWork) {
      this.#warnOfHook(ofHook);
      return ofWork;
    }
    // Only an object can be marked as not to be retried.
    const { error } = ofHook;
    if (isObject(error)) return ofHook;
    const message = `A hook of the transaction of ${this.work.describe()} threw '${messageOf(error)}'.\nThrow an Error.`;
    return {
      error: new BeanweaveError('BW_INVALID_VALUE', message, { cause: error }),
    };
  }

  #warnOfHook({ error }: Failure): void {
    const message = `A hook of the transaction of ${this.work.describe()} failed: ${messageOf(error)}`;
    this.work.warn({ code: 'BW_ADVICE_REJECTED', message, cause: error });
  }
}

function* awaiting(code: () => unknown): Steps<unknown> {
  return yield code();
}
