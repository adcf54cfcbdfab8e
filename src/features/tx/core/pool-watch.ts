import { BeanweaveError } from '../../../errors.js';

/** Where a pool does not tell its size, a wait this long with every transaction stuck is taken for a deadlock. */
const PATIENCE = 2000;

/** The transactions that cannot end before a wait does. More may come while it lasts. */
export type Suspended = () => readonly object[];

interface Wait {
  readonly suspended: Suspended;
  timer?: NodeJS.Timeout;
}

function deadlock(held: number, isSizeKnown: boolean): BeanweaveError {
  const doubt = isSizeKnown ? '' : " If the pool is larger than that, give its size as the manager's 'maxConnections'.";
  return new BeanweaveError(
    'BW_CONNECTION_DEADLOCK',
    `Every connection of the pool (${held}) is held by a transaction that waits for another connection.\n` +
      'REQUIRES_NEW, NOT_SUPPORTED and a lazy bean that reads as it starts need a second one. ' +
      'Enlarge the pool, limit how many such calls overlap, or make the bean at the start.' +
      doubt,
  );
}

/** Notices when the transactions that hold a pool's connections are all waiting for one more. */
export class PoolWatch {
  readonly #holders = new Set<object>();
  readonly #waits = new Set<Wait>();

  constructor(private readonly size: () => number | undefined) {}

  get hasHolders(): boolean {
    return this.#holders.size > 0;
  }

  /** It throws if the transaction already waits for another connection, and with this one none would be left. */
  acquired(transaction: object): void {
    this.#holders.add(transaction);
    if (this.#waits.size === 0 || !this.#isDeadlocked()) return;
    const error = deadlock(this.#holders.size, true);
    this.#holders.delete(transaction);
    throw error;
  }

  /** For a transaction that is about to wait for work which may itself be waiting for a connection. */
  requireNoDeadlock(): void {
    if (this.#waits.size > 0 && this.#isDeadlocked()) throw deadlock(this.#holders.size, true);
  }

  released(transaction: object): void {
    if (!this.#holders.delete(transaction)) return;
    // The connection may take a moment to reach whoever waits, so patience starts again.
    for (const { timer } of this.#waits) timer?.refresh();
  }

  /** Notes a wait for a connection, and gives the function that ends it. It throws if the wait could never end. */
  expect(suspended: Suspended, fail?: (error: unknown) => void): () => void {
    const wait: Wait = { suspended };
    this.#waits.add(wait);
    if (this.#isDeadlocked()) {
      this.#waits.delete(wait);
      throw deadlock(this.#holders.size, true);
    }
    const mustGuess = fail && this.size() === undefined;
    const guess = (): void => {
      if (!this.#areAllStuck()) return;
      this.#waits.delete(wait);
      fail!(deadlock(this.#holders.size, false));
    };
    if (mustGuess) wait.timer = setInterval(guess, PATIENCE);
    return () => {
      clearInterval(wait.timer);
      this.#waits.delete(wait);
    };
  }

  #isDeadlocked(): boolean {
    return this.#holders.size >= (this.size() ?? Infinity) && this.#areAllStuck();
  }

  #areAllStuck(): boolean {
    const stuck = new Set([...this.#waits].flatMap(({ suspended }) => suspended()));
    return this.hasHolders && [...this.#holders].every((holder) => stuck.has(holder));
  }
}
