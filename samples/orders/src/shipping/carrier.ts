import { setTimeout as sleep } from 'node:timers/promises';
import { AopContext } from 'beanweave';

/** Plays a carrier's flaky API. To call a real one, replace `sleep` with `fetch`, and give it the same signal. */
export class Carrier {
  constructor(private readonly failureRate: number) {}

  /** The price of shipping that many items, in cents. */
  async quote(quantity: number): Promise<number> {
    await sleep(10, undefined, { signal: AopContext.currentSignal() });
    if (Math.random() < this.failureRate) throw new Error('The carrier is unavailable.');
    return 400 + 50 * quantity;
  }
}
