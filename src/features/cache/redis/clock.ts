import { moment } from '../../../aop/support/moment.js';

const SAMPLES = 32;
/** How much faster than the other one clock may run. */
const DRIFT = 0.001;

/**
 * Tells by when, in this process's time, something had happened in Redis. A reply is received after it was stamped, so
 * each gives a bound that is late by no more than its way back. The clocks need not agree, only run at the same pace.
 */
export class RedisClock {
  readonly #samples: { readonly stamp: number; readonly receivedAt: number }[] = [];

  noteReply(stamp: number): void {
    if (this.#samples.push({ stamp, receivedAt: moment() }) > SAMPLES) this.#samples.shift();
  }

  latestMomentOf(stamp: number): number {
    let latest = Infinity;
    for (const sample of this.#samples) {
      const distance = (stamp - sample.stamp) / 1000;
      latest = Math.min(latest, sample.receivedAt + distance + Math.abs(distance) * DRIFT);
    }
    return latest;
  }
}
