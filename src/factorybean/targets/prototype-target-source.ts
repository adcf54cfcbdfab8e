import { underDeadline } from '../../aop/lifetime/deadline.js';
import { failAfter } from '../../aop/lifetime/lasting-results.js';
import { isPlainPromise } from '../../aop/support/promises.js';
import { classOf, isObject } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { START } from '../container/contracts/extension-points.js';
import { Unknown } from '../container/contracts/stage.js';
import { closedError } from '../container/flow/bean-store.js';
import { dispose, type Disposal } from '../container/flow/disposal.js';
import { runOrPromise, type Task } from '../container/flow/flow.js';
import { scopeOf, shownName } from '../definitions/definition.js';
import { SimpleBeanTargetSource, TARGET_BEAN_NAME } from './bean-target-sources.js';

/** The base of the sources that make targets from a prototype, and destroy them. */
export abstract class PrototypeBasedTargetSource extends SimpleBeanTargetSource {
  readonly #disposals = new Map<unknown, Disposal[]>();
  #loans = 0;
  #isClosing = false;
  /** Closing has gone on without the targets that are still being made. */
  #isOver = false;
  #onDrained: (() => void) | undefined;

  /** @internal */
  override *[START](): Task<void> {
    yield* super[START]();
    if (this.targetClass === Unknown) return;
    const { container, definition } = this.home;
    if (scopeOf(definition) !== 'prototype' && !definition.override) {
      const problem = `makes targets from '${shownName(definition)}', which must be a prototype but has the scope '${scopeOf(definition)}'.`;
      throw BuiltInContext.of(this).error('BW_SCOPE_MISMATCH', problem, TARGET_BEAN_NAME);
    }
    if (this.targetClass) return;
    // As in Spring, one is made just to see its class.
    const disposals: Disposal[] = [];
    try {
      const sample = yield* container.makeUnkept(definition, disposals);
      if (isObject(sample)) this.targetClass = classOf(sample);
    } finally {
      container.destroyWith(BuiltInContext.of(this).definition, disposals);
    }
  }

  /** Lets the calls that have a target finish, and destroys the targets that are left. */
  [Symbol.asyncDispose](): Promise<void> | undefined {
    return this.drain()?.then(() => this.destroyRemaining()) ?? this.destroyRemaining();
  }

  /** A new target, or the promise of one if it has to be waited for. */
  protected newPrototypeInstance(): unknown {
    if (this.home.container.isClosed) throw closedError();
    const disposals: Disposal[] = [];
    try {
      const target = runOrPromise(this.#make(disposals));
      if (!isPlainPromise(target)) return target;
      return target.catch((error: unknown) => failAfter(this.#destroyUnused(disposals), error));
    } catch (error) {
      void this.#destroyUnused(disposals);
      throw error;
    }
  }

  /** Runs the destroy steps of a target that `newPrototypeInstance` gave. */
  protected destroyPrototypeInstance(target: unknown): Promise<void> | undefined {
    const disposals = this.#disposals.get(target);
    this.#disposals.delete(target);
    return disposals && dispose(disposals, this.home.container.diagnostics.redact);
  }

  /** @internal */
  protected get shownTargetName(): string {
    return this.home.container.diagnostics.redact(shownName(this.home.definition));
  }

  /** Counts a call from when it asks for a target. @internal */
  protected beginLoan(): void {
    if (this.#isClosing) throw closedError();
    this.#loans++;
  }

  /** @internal */
  protected endLoan(): void {
    // A subclass may release what it has fetched in a way of its own.
    this.#loans = Math.max(this.#loans - 1, 0);
    if (this.#loans === 0) this.#onDrained?.();
  }

  /** Goes on with a loan that has begun. It ends here if no target comes. @internal */
  protected lend(fetch: () => unknown, onTarget?: (target: unknown) => unknown, onFailure?: () => void): unknown {
    const fail = (error: unknown): never => {
      onFailure?.();
      this.endLoan();
      throw error;
    };
    try {
      const target = fetch();
      if (isPlainPromise(target)) return target.then(onTarget, fail);
      return onTarget ? onTarget(target) : target;
    } catch (error) {
      return fail(error);
    }
  }

  /** Closing has to wait for a target that is being destroyed, as it does for one that is in use. @internal */
  protected endLoanAfter(destroy: () => Promise<void> | false | undefined): Promise<void> | undefined {
    let destruction: Promise<void> | false | undefined;
    try {
      destruction = destroy();
      return destruction ? destruction.finally(() => this.endLoan()) : undefined;
    } finally {
      if (!destruction) this.endLoan();
    }
  }

  /** Refuses new calls, and waits for the others within the context's grace period. @internal */
  protected drain(): Promise<unknown> | undefined {
    this.#isClosing = true;
    if (this.#loans === 0) return undefined;
    const drained = new Promise<void>((resolve) => (this.#onDrained = resolve));
    const what = `a call that uses a '${this.shownTargetName}', or the generator or stream that it returned`;
    const { shutdown } = BuiltInContext.of(this).container;
    return shutdown.grace.wait(drained, () => Array<string>(this.#loans).fill(what));
  }

  /** @internal */
  protected destroyRemaining(): Promise<void> | undefined {
    this.#isOver = true;
    const remaining = [...this.#disposals.values()].reverse().flat();
    this.#disposals.clear();
    return dispose(remaining, this.home.container.diagnostics.redact);
  }

  /** For all that was started on the way to a target which no call gets, such as its inner beans. */
  async #destroyUnused(disposals: readonly Disposal[]): Promise<void> {
    const { redact, warnOfDestruction } = this.home.container.diagnostics;
    try {
      await underDeadline(undefined, () => dispose(disposals, redact));
    } catch (error) {
      warnOfDestruction(error);
    }
  }

  *#make(disposals: Disposal[]): Task {
    const { container, definition } = this.home;
    const target = yield* container.makeUnkept(definition, disposals);
    if (this.#isOver) throw closedError();
    if (disposals.length > 0) this.#disposals.set(target, disposals);
    return target;
  }
}

/** A new target for each call, destroyed when the work on it has ended. */
export class PrototypeTargetSource extends PrototypeBasedTargetSource {
  override getTarget(): unknown {
    this.beginLoan();
    return this.lend(() => this.newPrototypeInstance());
  }

  releaseTarget(target: unknown): unknown {
    return this.endLoanAfter(() => this.destroyPrototypeInstance(target));
  }
}
