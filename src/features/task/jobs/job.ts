// One run of a job: its turn, its slot, its lock, its scope, and the call.
import { classOf, type AnyFunction } from '../../../aop/index.js';
import { ignore } from '../../../aop/support/promises.js';
import { BeanweaveError, messageOf, type ErrorCode } from '../../../errors.js';
import { receiverOf, type BuiltInContext, type Task } from '../../../seam/index.js';
import { LOCK, SCHEDULER } from '../lookup/named-beans.js';
import type { HeldLock, TaskLock } from '../locks/task-lock.js';
import type { Slots } from '../pools/slots.js';
import type { JobSettings } from './settings.js';

/** What `work` gives, or undefined as soon as the signal aborts. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => resolve(undefined);
    signal.addEventListener('abort', giveUp);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });
}

export interface JobParts {
  /** Such as `reports.nightly`. */
  readonly name: string;
  readonly settings: JobSettings;
  /** An inner bean, which is called in place of the bean that `ref` names. */
  readonly inner: object | undefined;
  /** One slot, which all the schedules of one method share. */
  readonly turn: Slots;
}

export class Job {
  constructor(
    private readonly context: BuiltInContext,
    readonly parts: JobParts,
  ) {}

  /** Once the signal aborts, the run does not begin. A failure is a warning. */
  async run(instant: number | undefined, signal: AbortSignal): Promise<void> {
    const { context, parts } = this;
    const locked = (): Promise<void> => this.#runLocked(instant, signal);
    try {
      const name = parts.settings.scheduler?.text;
      const scheduler = name ? await context.container.run(SCHEDULER.bean(context.container, name)) : undefined;
      await parts.turn.run(() => scheduler?.slots.run(locked, ignore, signal) ?? locked(), ignore, signal);
    } catch (cause) {
      this.#warn('BW_TASK_FAILED', `failed: ${messageOf(cause)}`, cause);
    }
  }

  /** The bean, and the outermost object that has its method. It is looked up for each run, as its scope may need. */
  *target(): Task<{ bean: unknown; receiver: object | undefined }> {
    const { inner, settings } = this.parts;
    const { ref, method } = settings;
    const { container, definition } = this.context.container.locate(ref.text) ?? {};
    const bean = inner ?? (yield this.context.container.bean(ref.text));
    return { bean, receiver: yield* receiverOf(container!, definition!, bean, method.text) };
  }

  async #runLocked(instant: number | undefined, signal: AbortSignal): Promise<void> {
    const name = this.parts.settings.lock?.text;
    const { container } = this.context;
    const lock = name ? await container.run(LOCK.bean(container, name)) : undefined;
    if (signal.aborted) return;
    if (!lock) return this.#callInScope();
    const held = await this.#acquire(lock, instant, signal);
    if (!held) return;
    try {
      await this.#callInScope();
    } finally {
      await held.release();
    }
  }

  /** A store that is slow to answer does not hold up a stop. */
  async #acquire(lock: TaskLock, instant: number | undefined, signal: AbortSignal): Promise<HeldLock | undefined> {
    const name = this.parts.settings.lock!.text;
    const lost = `is still running, but its lease of '${name}' could not be renewed.\nAnother replica may now begin it too.`;
    const acquiring = lock.acquire(this.parts.name, instant, () => this.#warn('BW_TASK_LOCK_LOST', lost));
    try {
      const held = await unlessAborted(acquiring, signal);
      if (!signal.aborted) return held;
      void acquiring.then((late) => this.#giveBack(late, instant), ignore);
    } catch (cause) {
      this.#warn('BW_TASK_SKIPPED', `was skipped, because the lock '${name}' failed: ${messageOf(cause)}`, cause);
    }
    return undefined;
  }

  #giveBack(held: HeldLock | undefined, instant: number | undefined): void {
    void held?.release();
    if (!held || instant === undefined) return;
    const time = new Date(instant).toISOString();
    this.#warn('BW_TASK_SKIPPED', `was skipped for ${time}: the schedule stopped while it was taking its lock.`);
  }

  #callInScope(): Promise<void> {
    const scope = this.parts.settings.scope?.text;
    return scope ? this.context.container.scopes.run(scope, () => this.#call()) : this.#call();
  }

  async #call(): Promise<void> {
    const method = this.parts.settings.method.text;
    const { bean, receiver } = await this.context.container.run(this.target());
    if (!receiver) {
      const message = `A ${classOf(Object(bean) as object).name} has no method '${method}'.`;
      throw new BeanweaveError('BW_UNKNOWN_METHOD', message);
    }
    const result = (Reflect.get(receiver, method) as AnyFunction).call(receiver);
    // A bean that returns itself may have a then() of its own.
    if (result !== receiver) await result;
  }

  #warn(code: ErrorCode, problem: string, cause?: unknown): void {
    const { name, settings } = this.parts;
    const finding = { code, message: `The job '${name}' ${problem}`, cause, place: settings.place };
    // A listener may throw to make warnings fatal. That is the process's to handle, and must not end the schedule.
    void Promise.resolve().then(() =>
      this.context.container.diagnostics.warnAgain({ ...finding, bean: settings.ref.text }),
    );
  }
}
