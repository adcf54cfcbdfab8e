/** One holder at a time, in the order of asking. */
export class Turns {
  #isTaken = false;
  readonly #waiting: ((isGranted: boolean) => void)[] = [];

  get isFree(): boolean {
    return !this.#isTaken;
  }

  get hasWaiters(): boolean {
    return this.#waiting.length > 0;
  }

  /** True once the turn has come, and false if the waiters were sent away. */
  take(): true | Promise<boolean> {
    return this.takeIfFree() || new Promise((resolve) => this.#waiting.push(resolve));
  }

  takeIfFree(): boolean {
    const wasFree = !this.#isTaken;
    this.#isTaken = true;
    return wasFree;
  }

  leave(): void {
    const next = this.#waiting.shift();
    if (next) next(true);
    else this.#isTaken = false;
  }

  sendAway(): void {
    for (const waiter of this.#waiting.splice(0)) waiter(false);
  }
}
