import { Queue } from '../../../aop/support/queue.js';

/** Lets a number of holders in at once. The others get their turns in the order in which they asked. */
export class Slots {
  #taken = 0;
  readonly #waiting = new Queue<(isLetIn: boolean) => void>();

  constructor(private readonly size: number) {}

  get isFull(): boolean {
    return this.#taken >= this.size;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  /** Runs `work` in its turn. If the signal aborts first, or the waiter is turned away, it gives `otherwise()`. */
  async run<T>(work: () => T | Promise<T>, otherwise: () => T, signal?: AbortSignal): Promise<T> {
    if (signal?.aborted) return otherwise();
    if (!this.isFull) this.#taken++;
    else if (!(await this.#turn(signal))) return otherwise();
    try {
      return await (signal?.aborted ? otherwise() : work());
    } finally {
      const next = this.#waiting.take();
      if (next) next(true);
      else this.#taken--;
    }
  }

  turnAwayOldest(): void {
    this.#waiting.take()?.(false);
  }

  #turn(signal: AbortSignal | undefined): Promise<boolean> {
    return new Promise((resolve) => {
      const answer = (isLetIn: boolean): void => {
        leave();
        signal?.removeEventListener('abort', giveUp);
        resolve(isLetIn);
      };
      const giveUp = (): void => answer(false);
      const leave = this.#waiting.add(answer);
      signal?.addEventListener('abort', giveUp);
    });
  }
}
