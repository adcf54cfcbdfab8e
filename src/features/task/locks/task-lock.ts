// What the locks share: a lease that is claimed, renewed and given back. A subclass has the three steps on its store.
import { randomUUID } from 'node:crypto';
import { Configurable, LONGEST_TIMER } from '../../../aop/index.js';
import { ignore } from '../../../aop/support/promises.js';

/** A lock that is not given back lapses by itself, so a silent store holds up the schedule for no longer than this. */
const RELEASE_PATIENCE = 2000;
const RENEWALS_PER_LEASE = 3;
/** An instant that is further ahead than this came from a wrong clock, and must not block the job until then. */
const LARGEST_SKEW = 3_600_000;

/** @internal */
export interface Claim {
  readonly job: string;
  /** Tells this run from every other. */
  readonly holder: string;
  /** For a cron: the claim fails if the instant that was last claimed lies from `instant` to `horizon`. */
  readonly instant: number | undefined;
  readonly horizon: number;
}

/** @internal */
export interface HeldLock {
  release(): Promise<void>;
}

export interface TaskLockOptions {
  /** For how many milliseconds a holder that has died keeps the others out. The default is 30,000. */
  readonly lease?: number;
  /** Goes before each job's name in the store, to keep apart services that share one. */
  readonly prefix?: string;
}

/** Its timer, like all of a lock's, does not keep the process alive. */
function within<T>(milliseconds: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`The store gave no answer within ${milliseconds} ms.`));
    const timer = setTimeout(giveUp, milliseconds).unref();
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export abstract class TaskLock extends Configurable {
  /** For how many milliseconds a holder that has died keeps the others out. */
  lease = 30_000;
  /** Goes before each job's name in the store. */
  prefix = '';

  afterPropertiesSet(): void {
    const { lease } = this;
    const wanted = `a whole number of milliseconds from 1 to ${LONGEST_TIMER}`;
    this.demand('lease', Number.isInteger(lease) && lease >= 1 && lease <= LONGEST_TIMER, wanted);
    this.demand('prefix', typeof this.prefix === 'string', 'text');
  }

  /**
   * Undefined if another replica is running the job, or has had this instant. It rejects if the store fails or is
   * silent for a lease. `onLost` is called if the lease runs out before it is released.
   * @internal
   */
  async acquire(job: string, instant: number | undefined, onLost: () => void): Promise<HeldLock | undefined> {
    const claim = { job: this.prefix + job, holder: randomUUID(), instant, horizon: Date.now() + LARGEST_SKEW };
    const askedAt = performance.now();
    const answer = this.claim(claim);
    try {
      return (await within(this.lease, answer)) ? this.#hold(claim, askedAt, onLost) : undefined;
    } catch (error) {
      // The store may have granted it, or may yet.
      answer.finally(() => this.release(claim).catch(ignore)).catch(ignore);
      throw error;
    }
  }

  /** True if the job was free, and is now held for a lease by the store's own clock. @internal */
  protected abstract claim(claim: Claim): Promise<boolean>;

  /** False if another has taken the job since. @internal */
  protected abstract renew(claim: Claim): Promise<boolean>;

  /** @internal */
  protected abstract release(claim: Claim): Promise<unknown>;

  #hold(claim: Claim, askedAt: number, onLost: () => void): HeldLock {
    const interval = this.lease / RENEWALS_PER_LEASE;
    let state: 'held' | 'lost' | 'released' = 'held';
    let expiry: NodeJS.Timeout | undefined;
    const lose = (): void => {
      if (state !== 'held') return;
      state = 'lost';
      onLost();
    };
    // The store's lease may have begun at any time after it was asked for.
    const holdFrom = (time: number): void => {
      clearTimeout(expiry);
      if (state === 'held') expiry = setTimeout(lose, Math.max(time + this.lease - performance.now(), 0)).unref();
    };
    // A renewal that fails is tried again. That goes on after a loss too, since nobody may have taken the job.
    const renew = (): void => {
      const time = performance.now();
      void this.renew(claim).then((isMine) => (isMine ? holdFrom(time) : lose()), ignore);
    };
    const renewals = setInterval(renew, interval).unref();
    holdFrom(askedAt);
    if (performance.now() - askedAt > interval) renew();
    return {
      release: async () => {
        state = 'released';
        clearInterval(renewals);
        clearTimeout(expiry);
        await within(Math.min(this.lease, RELEASE_PATIENCE), this.release(claim)).catch(ignore);
      },
    };
  }
}
