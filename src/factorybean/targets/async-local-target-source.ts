import { AsyncLocalStorage, executionAsyncId, executionAsyncResource } from 'node:async_hooks';
import type { Advisor } from '../../aop/advisors/advisor.js';
import { leaveOutsideCallsToo } from '../../aop/lifetime/call-local.js';
import { underDeadline } from '../../aop/lifetime/deadline.js';
import { BOUND_TO_FLOW } from '../../aop/targets/target-source.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { START } from '../container/contracts/extension-points.js';
import type { BeanStore } from '../container/flow/bean-store.js';
import { disposalBy } from '../container/flow/disposal.js';
import type { Task } from '../container/flow/flow.js';
import { innermostStore } from '../container/scopes/scopes.js';
import { shownName } from '../definitions/definition.js';
import { keptIn, onceMade, type Slot } from './bean-target-sources.js';
import { mixinOf } from './mixins.js';
import { PrototypeBasedTargetSource } from './prototype-target-source.js';

interface FlowSlot extends Slot {
  /** The calls that have its target, or wait for it. */
  calls: number;
  /** The slot's scope has ended, or the slot has had to make room. The target goes with its last call. */
  isRetired: boolean;
}

/** The timer, socket or the like whose callback is running. The main script and promises have none of their own. */
function eventSource(): object | undefined {
  return executionAsyncId() > 1 ? executionAsyncResource() : undefined;
}

/** One target for each open scope, and outside a scope for each asynchronous flow from its first call on. */
export class AsyncLocalTargetSource extends PrototypeBasedTargetSource {
  /** How many flows outside any scope keep a target. Nothing says when one has ended, so the longest unused makes room. */
  maxFlows = 256;
  /** @internal */
  readonly [BOUND_TO_FLOW] = true;

  readonly #byScope = new WeakMap<object, FlowSlot>();
  // A storage of its own, since what it is given has to outlast the call that gave it.
  readonly #byFlow = new AsyncLocalStorage<FlowSlot | undefined>();
  /** Node 20 keeps a flow from one tick of a timer to the next, where Node 24 forgets it. */
  readonly #byEventSource = new WeakMap<object, FlowSlot>();
  /** The longest unused first. */
  readonly #flows = new Set<FlowSlot>();
  /** An override is the target of every flow at once. */
  readonly #lent = new Map<unknown, FlowSlot[]>();
  #stopLeaving: (() => void) | undefined;
  #invocations = 0;
  #hits = 0;
  #objects = 0;

  getInvocationCount(): number {
    return this.#invocations;
  }

  /** The calls whose flow already had a target. */
  getHitCount(): number {
    return this.#hits;
  }

  /** The targets that flows have now. */
  getObjectCount(): number {
    return this.#objects;
  }

  /** An advisor that gives the proxy the three methods above. */
  getStatsMixin(): Advisor {
    return mixinOf(this, 'ThreadLocalTargetSourceStats');
  }

  /** @internal */
  override *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    if (!Number.isInteger(this.maxFlows) || this.maxFlows < 1)
      throw context.error('BW_INVALID_VALUE', "needs a 'maxFlows' that is a whole number from 1.", 'maxFlows');
    yield* super[START]();
    context.container.stage.perform(() => {
      // Flows that begin before the storage is first used cannot be told apart.
      this.#byFlow.enterWith(undefined);
      this.#stopLeaving = leaveOutsideCallsToo((work) => this.#byFlow.run(undefined, work));
    });
  }

  override getTarget(): unknown {
    this.beginLoan();
    const store = innermostStore();
    const slot = store ? this.#slotOfScope(store) : this.#slotOfFlow();
    this.#invocations++;
    if (slot.target !== undefined) this.#hits++;
    slot.calls++;
    const lend = (target: unknown): unknown => {
      if (!this.#lent.get(target)?.push(slot)) this.#lent.set(target, [slot]);
      return target;
    };
    return this.lend(
      () => keptIn(slot, () => this.#make()),
      lend,
      () => slot.calls--,
    );
  }

  releaseTarget(target: unknown): unknown {
    const slots = this.#lent.get(target);
    const slot = slots?.pop();
    if (!slot) return undefined;
    if (slots?.length === 0) this.#lent.delete(target);
    slot.calls--;
    return this.endLoanAfter(() => slot.isRetired && this.#destroyIfUnused(slot));
  }

  override [Symbol.asyncDispose](): Promise<void> | undefined {
    this.#stopLeaving?.();
    const disposal = super[Symbol.asyncDispose]();
    this.#byFlow.disable();
    return disposal;
  }

  /** A target serves the rest of its flow too, so it is made free of this call's deadline. */
  #make(): unknown {
    const made = underDeadline(undefined, () => this.newPrototypeInstance());
    return onceMade(made, () => this.#objects++);
  }

  #destroyIfUnused(slot: FlowSlot): Promise<void> | undefined {
    const { target } = slot;
    if (slot.calls > 0 || target === undefined) return undefined;
    slot.target = undefined;
    this.#objects--;
    return this.destroyPrototypeInstance(target);
  }

  #retire(slot: FlowSlot): Promise<void> | undefined {
    slot.isRetired = true;
    return this.#destroyIfUnused(slot);
  }

  #slotOfScope(store: BeanStore): FlowSlot {
    const existing = this.#byScope.get(store);
    if (existing) return existing;
    const slot: FlowSlot = { calls: 0, isRetired: false };
    this.#byScope.set(store, slot);
    const { container, definition } = this.home;
    for (const { name } of container.dependenciesOf(definition)) store.addDependency(definition.name, name);
    store.addDisposals(definition.name, [disposalBy(shownName(definition), () => this.#retire(slot))]);
    return slot;
  }

  #slotOfFlow(): FlowSlot {
    const slot = this.#byFlow.getStore() ?? this.#enterFlow();
    if (slot.isRetired && slot.target === undefined) this.#warnOfLoss();
    slot.isRetired = false;
    this.#flows.delete(slot);
    this.#makeRoom();
    this.#flows.add(slot);
    return slot;
  }

  #enterFlow(): FlowSlot {
    const source = eventSource();
    const slot = (source && this.#byEventSource.get(source)) ?? { calls: 0, isRetired: false };
    if (source) this.#byEventSource.set(source, slot);
    this.#byFlow.enterWith(slot);
    return slot;
  }

  #makeRoom(): void {
    const { warnOfDestruction } = this.home.container.diagnostics;
    for (const oldest of this.#flows) {
      if (this.#flows.size < this.maxFlows) return;
      this.#flows.delete(oldest);
      new Promise((resolve) => resolve(this.#retire(oldest))).catch(warnOfDestruction);
    }
  }

  #warnOfLoss(): void {
    BuiltInContext.of(this).warn(
      'BW_CUT_SHORT',
      `destroyed the target of a flow that was still going on, to make room among its ${this.maxFlows} flows.\n` +
        "Run each flow in ctx.runInScope(), or raise 'maxFlows'.",
    );
  }
}
