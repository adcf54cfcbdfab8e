// Executors and schedulers have Spring's names, but no threads: they only bound how many calls are open at once.
import { Configurable } from '../../../aop/index.js';
import { quoteAll, type OwnKind } from '../../../seam/index.js';
import { Slots } from './slots.js';
import { REJECTION_POLICIES } from './words.js';

/** What becomes of a call that finds an executor's queue full. */
export type RejectionPolicy = (typeof REJECTION_POLICIES)[number];

export interface PoolOptions {
  /** How many run at once. Of a range such as `5-25`, the upper end counts. By default there is no bound. */
  readonly poolSize?: number | string;
}

export interface ExecutorOptions extends PoolOptions {
  /** How many calls may wait for their turn. By default there is no bound. */
  readonly queueCapacity?: number;
  /** The default is `ABORT`. */
  readonly rejectionPolicy?: RejectionPolicy;
}

/** NaN unless it is a size or a range of sizes. */
/** Of a range, the upper end counts. */
function sizeIn(text: string): number | undefined {
  const [, least = 0, most] = /^(?:(\d+)\s*-\s*)?(\d+)$/.exec(text.trim()) ?? [];
  return Number(most) >= Math.max(Number(least), 1) ? Number(most) : undefined;
}

/** @internal */
export const POOL_SIZE: OwnKind = { wanted: "a whole number from 1 up, or a range such as '5-25'", read: sizeIn };

export abstract class TaskPool extends Configurable {
  /** How many run at once. */
  poolSize: number | string | undefined;
  #slots: Slots | undefined;

  /** @internal */
  get slots(): Slots {
    return (this.#slots ??= new Slots(this.#size!));
  }

  get #size(): number | undefined {
    return this.poolSize === undefined ? Infinity : sizeIn(String(this.poolSize));
  }

  afterPropertiesSet(): void {
    this.demand('poolSize', this.#size !== undefined, POOL_SIZE.wanted);
  }
}

/** Bounds how many jobs run at once, as `<task:scheduler>` does. It can serve as an executor too. */
export class ThreadPoolTaskScheduler extends TaskPool {
  constructor(options?: PoolOptions) {
    super();
    this.configure(options);
  }
}

/**
 * Bounds how many `Async()` calls run at once, and how many wait, as `<task:executor>` does.
 *
 * @example
 * new ThreadPoolTaskExecutor({ poolSize: 5, queueCapacity: 1000 });
 */
export class ThreadPoolTaskExecutor extends TaskPool {
  /** How many calls may wait for their turn. */
  queueCapacity = Infinity;
  /** What becomes of a call that finds the queue full. */
  rejectionPolicy: RejectionPolicy = 'ABORT';
  /** How long Spring keeps an idle thread. Nothing is kept here, which meets any such limit. @internal */
  keepAliveSeconds = 0;
  readonly #callersSlot = new Slots(1);

  constructor(options?: ExecutorOptions) {
    super();
    this.configure(options);
  }

  /** Stands for the caller's thread, in which Spring's `CALLER_RUNS` runs one call at a time. @internal */
  get callersSlot(): Slots {
    return this.#callersSlot;
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const capacity = this.queueCapacity;
    const isCount = Number.isInteger(capacity) && capacity >= 0;
    this.demand('queueCapacity', isCount || capacity === Infinity, 'a whole number from 0 up');
    const policies = quoteAll(REJECTION_POLICIES, 'or');
    this.demand('rejectionPolicy', REJECTION_POLICIES.includes(this.rejectionPolicy), policies);
  }
}
