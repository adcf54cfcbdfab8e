// What a transaction has done to the caches. Only the transaction itself sees it, until its commit applies it.
import { moment } from '../../../aop/support/moment.js';
import { drive, type Steps } from '../../../aop/support/steps.js';
import type { TransactionPart } from '../../../seam/index.js';
import { ALL_KEYS, apply, together, type Change } from './changes.js';
import { Loads } from './loads.js';
import type { Region } from './region.js';

interface Recorded {
  readonly change: Change;
  readonly part: TransactionPart;
  readonly at: number;
}

const journals = new WeakMap<object, Journal>();

export class Journal {
  hasEnded = false;
  readonly #records: Recorded[] = [];
  readonly #byKey = new Map<Region, Map<Change['key'], Recorded[]>>();
  readonly #loads = new Map<Region, Loads>();
  readonly #beforeChanges: (() => void)[] = [];
  readonly #afterChanges: (() => unknown)[] = [];

  /** The first call for a transaction has to come while that is open. */
  static of(part: TransactionPart): Journal {
    let journal = journals.get(part.transaction);
    if (!journal) {
      const made = (journal = new Journal());
      part.whenEnded(() => drive(made.#end()), 'first');
      journals.set(part.transaction, made);
    }
    return journal;
  }

  record(change: Change, part: TransactionPart): void {
    const { region, key } = change;
    let keys = this.#byKey.get(region);
    if (!keys) {
      this.#byKey.set(region, (keys = new Map<Change['key'], Recorded[]>()));
      region.changingTransactions++;
    }
    const recorded = { change, part, at: moment() };
    if (!keys.has(key)) keys.set(key, []);
    keys.get(key)!.push(recorded);
    this.#records.push(recorded);
  }

  /** The latest change to a key, or to all of its cache, that has not been rolled back and passes the test. */
  latest(region: Region, key: Change['key'], test: (recorded: Recorded) => boolean = () => true): Recorded | undefined {
    const keys = this.#byKey.get(region);
    const [own, all] = ([key, ALL_KEYS] as const).map((each) =>
      keys?.get(each)?.findLast((recorded) => !recorded.part.isUndone && test(recorded)),
    );
    return own && (!all || own.at > all.at) ? own : all;
  }

  /** The transaction's own loads, which stay to be joined once they have ended. */
  loadsIn(region: Region): Loads {
    if (!this.#loads.has(region)) this.#loads.set(region, new Loads());
    return this.#loads.get(region)!;
  }

  /** Runs as soon as the transaction has ended. */
  beforeChanges(step: () => void): void {
    this.#beforeChanges.push(step);
  }

  /** Runs once the transaction has ended and its changes have been applied. A promise is waited for. */
  afterChanges(step: () => unknown): void {
    this.#afterChanges.push(step);
  }

  *#end(): Steps {
    this.hasEnded = true;
    for (const region of this.#byKey.keys()) region.changingTransactions--;
    for (const step of this.#beforeChanges) step();
    yield* apply(this.#records.filter(mayHaveLasted).map(({ change }) => change));
    yield* together(this.#afterChanges.map((step) => step()));
  }
}

/** A COMMIT that got no answer may have been carried out. */
function mayHaveLasted({ part }: Recorded): boolean {
  return part.outcome !== 'rolled back';
}
