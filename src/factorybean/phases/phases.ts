// A context from its load to its end. Starts, stops and closing take turns, in the order in which they were asked for.
import { Grace } from '../../aop/lifetime/grace.js';
import { graceOverError } from '../../aop/lifetime/shutdown.js';
import { catching, ignore } from '../../aop/support/promises.js';
import { BeanweaveError } from '../../errors.js';
import { ContextClosedEvent, ContextRefreshedEvent, type Facade } from '../container/contracts/context-events.js';
import { closedError } from '../container/flow/bean-store.js';
import { stepsFailed, type StepFailure } from '../container/flow/disposal.js';
import type { BeanFactory } from '../container/lookup/bean-factory.js';
import { Members, nameOfStep, type Member } from './members.js';
import { OwnSteps } from './own-steps.js';

/** Only a context that is `running` is ready for work. */
export type ContextState = 'starting' | 'running' | 'stopping' | 'stopped' | 'closed';

interface Turn {
  readonly kind: 'load' | 'start' | 'stop';
  readonly ended: Promise<void>;
}

export class Phases {
  readonly #steps = new OwnSteps();
  readonly #members: Members;
  #state: ContextState = 'starting';
  #isLoaded = false;
  #isRefreshed = false;
  /** The turn that was asked for last, until it has ended. */
  #lastTurn: Turn | undefined;
  /** What the current turn is waiting for, unless that has a time limit of its own. */
  #awaited: string | undefined;
  #closing: Promise<void> | undefined;
  #isClosing = false;
  #onClosed: (() => void) | undefined;

  constructor(
    private readonly container: BeanFactory,
    private readonly gracePeriod: number,
  ) {
    this.#members = new Members(container, this.#steps);
  }

  get state(): ContextState {
    return this.#isClosing && this.#state !== 'closed' ? 'stopping' : this.#state;
  }

  /** The load's last step, once every singleton is ready. */
  finishLoad(autoStart: boolean): Promise<void> {
    this.#isLoaded = true;
    if (this.#isClosing) return Promise.resolve();
    return this.#inTurn('load', async () => {
      const { events, facade } = this.container;
      const idle = await this.#members.idle();
      await this.#awaitListeners('an event of the load', () => events.open());
      if (autoStart) await this.#startAll(idle.filter((each) => this.#members.startsAtLoad(each)));
      else this.#settle('stopped');
      if (this.#isClosing) return;
      this.#isRefreshed = true;
      await this.#awaitListeners('ContextRefreshedEvent', async () => {
        await events.settle();
        await events.publishHere(new ContextRefreshedEvent(facade as Facade));
      });
    });
  }

  start(): Promise<void> {
    if (this.#isClosing) return Promise.reject(closedError());
    return this.#inTurn('start', async () => {
      if (this.#state === 'stopped') this.#state = 'starting';
      await this.#startAll(await this.#members.idle());
    });
  }

  stop(): Promise<void> {
    if (this.#isClosing) return this.close();
    return this.#inTurn('stop', async () => {
      const failures = await this.#stopAll(this.#members.running());
      this.#settle('stopped');
      if (failures.length > 0) throw stepsFailed(failures, this.container.diagnostics.redact);
    });
  }

  /** Only the first caller hears of a failure. */
  close(): Promise<void> {
    const canWait = !this.#steps.isInside;
    if (this.#isClosing) return canWait ? this.closed().then(ignore) : Promise.resolve();
    this.#isClosing = true;
    this.#closing = this.#close();
    if (canWait) return this.#closing;
    this.#closing.catch((cause) => this.container.diagnostics.warnOfDestruction(cause));
    return Promise.resolve();
  }

  /** For a context that is closing: whether all went well, and nothing was cut short. */
  async closed(): Promise<boolean> {
    // A step that closing runs at once may ask before there is a promise.
    await Promise.resolve();
    return this.#closing!.then(
      () => !this.container.shutdown.grace.hasCutShort,
      () => false,
    );
  }

  whenClosed(listener: () => void): void {
    this.#onClosed = listener;
  }

  #inTurn(kind: Turn['kind'], work: () => Promise<void>): Promise<void> {
    if (!this.#isLoaded) {
      const message = `${kind}() was called while the context's beans were still being made.\nCall it once loadContext() has resolved.`;
      return Promise.reject(new BeanweaveError('BW_INVALID_ARGUMENT', message));
    }
    const canWait = !this.#steps.isInside;
    const previous = this.#lastTurn;
    if (previous?.kind === kind) return canWait ? previous.ended : Promise.resolve();
    let begin!: (ending: Promise<void>) => void;
    const ended = new Promise<void>((resolve) => (begin = resolve)).finally(() => {
      if (this.#lastTurn?.ended === ended) this.#lastTurn = undefined;
    });
    this.#lastTurn = { kind, ended };
    const unlessClosing = (): Promise<void> | undefined => (this.#isClosing ? undefined : work());
    begin(previous ? previous.ended.then(unlessClosing, unlessClosing) : work());
    if (canWait || !previous) return ended;
    ended.catch(this.container.diagnostics.warnOfDestruction);
    return Promise.resolve();
  }

  async #awaitListeners(event: string, work: () => Promise<void>): Promise<void> {
    this.#awaited = `the listeners of ${event}`;
    // Where nothing listens, no promise of the process has to pay for following the step.
    await (this.container.events.hasListeners ? this.#steps.run(work) : work());
    this.#awaited = undefined;
  }

  /** A listener's failure is one of closing, which goes on. There is only a promise if a listener gives one. */
  #publishClosed(failures: StepFailure[]): Promise<void> | undefined {
    const { events, facade, shutdown } = this.container;
    if (!this.#isRefreshed || !events.hasListeners) return undefined;
    const publishing = catching(
      () => this.#steps.run(() => events.publishHere(new ContextClosedEvent(facade as Facade))),
      (error) => failures.push({ beanName: '', error }),
    );
    return publishing ? shutdown.grace.wait(publishing, () => ['the listeners of ContextClosedEvent']) : undefined;
  }

  /** If one fails, those that this has started are stopped again. */
  async #startAll(due: readonly Member[]): Promise<void> {
    const wasRunning = this.#state === 'running';
    const started: Member[] = [];
    try {
      for (const member of due) {
        if (this.#isClosing) break;
        this.#state = 'starting';
        this.#awaited = member.start && nameOfStep(member.definition, member.start);
        await this.#members.start(member).finally(() => (this.#awaited = undefined));
        started.unshift(member);
      }
    } catch (error) {
      await this.#undo(started);
      this.#settle(wasRunning ? 'running' : 'stopped');
      throw error;
    }
    // Closing has not waited for a start that outlasted its grace period, and has left that bean running.
    if (this.container.shutdown.begun.reason) await this.#undo(started);
    this.#settle('running');
  }

  #settle(state: ContextState): void {
    if (this.#state !== 'closed') this.#state = state;
  }

  async #undo(started: readonly Member[]): Promise<void> {
    const { diagnostics } = this.container;
    const failures = await this.#stopAll(started);
    if (failures.length > 0) diagnostics.warnOfDestruction(stepsFailed(failures, diagnostics.redact));
  }

  async #stopAll(members: readonly Member[]): Promise<StepFailure[]> {
    const { diagnostics, shutdown } = this.container;
    const grace = new Grace('stop()', diagnostics.warnAgain);
    this.#settle('stopping');
    grace.begin(this.gracePeriod, () => graceOverError('stop()'));
    try {
      return await this.#members.stop(members, grace);
    } finally {
      grace.end();
      if (this.#isClosing && grace.hasCutShort) shutdown.grace.hasCutShort = true;
    }
  }

  async #close(): Promise<void> {
    const { container } = this;
    const { shutdown } = container;
    const failures: StepFailure[] = [];
    shutdown.beginGrace(this.gracePeriod, () => this.#steps.isInside);
    try {
      // A context with nothing to stop refuses new work before close() returns.
      if (this.#lastTurn)
        await shutdown.grace.wait(this.#lastTurn.ended.catch(ignore), () => (this.#awaited ? [this.#awaited] : []));
      const publishing = this.#publishClosed(failures);
      if (publishing) await publishing;
      if (this.#members.isAnyRunning)
        failures.push(...(await this.#members.stop(this.#members.running(), shutdown.grace)));
    } finally {
      await this.#destroy(failures);
    }
  }

  async #destroy(failures: StepFailure[]): Promise<void> {
    const { container } = this;
    const { shutdown } = container;
    container.recipes.clear();
    container.singletons.state = 'closing';
    shutdown.begun.pass(closedError());
    try {
      await Promise.resolve(shutdown.waitForOpenWork()).finally(() => this.#steps.run(() => container.close(failures)));
    } finally {
      shutdown.end();
      this.#state = 'closed';
      this.#onClosed?.();
    }
  }
}
