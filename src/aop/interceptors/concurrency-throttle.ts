import { BeanweaveError } from '../../errors.js';
import { TAKE_OVER } from '../advice/abilities.js';
import type { Invocation } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { declareRole } from '../engine/roles.js';
import { currentDeadline } from '../lifetime/deadline.js';
import { Queue } from '../support/queue.js';
import { mayBePutOff, nameOfCall, proceedThen } from './calls.js';
import { ConfigurableInterceptor, type Options } from './configurable.js';

function refusal(invocation: Invocation, reason: string): BeanweaveError {
  return new BeanweaveError('BW_THROTTLED', `The call to '${nameOfCall(invocation)}' was refused: ${reason}`);
}

const CLOSED = 'the concurrency limit is 0.';

/** The calls that run and wait. A reload hands them to the next throttle, whose limits then hold for all. */
class Places {
  #running = 0;
  /** Those among the running that were let in from the queue, and start on a later tick. */
  #starting = 0;
  readonly #waiting = new Queue<(isAdmitted: boolean) => void>();

  constructor(private limits: ConcurrencyThrottleInterceptor) {}

  adopt(limits: ConcurrencyThrottleInterceptor): void {
    this.limits = limits;
    this.#admitWaiters();
  }

  enter(invocation: Invocation): unknown {
    // The limit may have been raised, and those who wait come first.
    this.#admitWaiters();
    if (this.#hasRoom() && (this.#starting === 0 || !mayBePutOff(invocation))) {
      this.#running++;
      return this.#run(invocation);
    }
    const { concurrencyLimit, maxQueue } = this.limits;
    if (concurrencyLimit === 0) throw refusal(invocation, CLOSED);
    if (!mayBePutOff(invocation)) {
      const reason =
        'the concurrency limit is reached, and a synchronous method cannot wait.\nDeclare it async to have it queue.';
      throw refusal(invocation, reason);
    }
    if (!this.#hasRoom() && maxQueue >= 0 && this.#waiting.size >= maxQueue)
      return Promise.reject(refusal(invocation, 'the concurrency limit is reached, and the queue is full.'));
    return this.#waitForTurn(invocation).then(() => {
      this.#starting--;
      return this.#run(invocation);
    });
  }

  #run(invocation: Invocation): unknown {
    return proceedThen(invocation, () => {
      this.#running--;
      this.#admitWaiters();
    });
  }

  #hasRoom(): boolean {
    const { concurrencyLimit } = this.limits;
    return concurrencyLimit < 0 || this.#running < concurrencyLimit;
  }

  /** A call whose time runs out leaves the queue. */
  #waitForTurn(invocation: Invocation): Promise<void> {
    return new Promise((admit, reject) => {
      const leave = this.#waiting.add((isAdmitted) => {
        stopListening?.();
        if (isAdmitted) admit();
        else reject(refusal(invocation, CLOSED));
      });
      const stopListening = currentDeadline()?.whenPassed((reason) => {
        leave();
        reject(reason);
      });
      this.#admitWaiters();
    });
  }

  #admitWaiters(): void {
    while (this.#waiting.size > 0 && this.#hasRoom()) {
      this.#running++;
      this.#starting++;
      this.#waiting.take()!(true);
    }
    // Their turn would never come.
    while (this.#waiting.size > 0 && this.limits.concurrencyLimit === 0) this.#waiting.take()!(false);
  }
}

/** Limits the calls in progress, counted over every method that this one interceptor advises. */
export class ConcurrencyThrottleInterceptor extends ConfigurableInterceptor {
  /** -1 for no limit; 0 refuses every call. */
  concurrencyLimit = -1;
  /** The most calls that wait for their turn; -1 for no bound. */
  maxQueue = -1;

  #places = new Places(this);

  static {
    declareRole(this.prototype, 'gate');
    declareKind(this.prototype, 'throttle');
  }

  constructor(options?: Options<ConcurrencyThrottleInterceptor, 'concurrencyLimit' | 'maxQueue'>) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    for (const property of ['concurrencyLimit', 'maxQueue'] as const) {
      const limit = this[property];
      this.demand(property, Number.isInteger(limit) && limit >= -1, 'a whole number, or -1 for no limit');
    }
  }

  invoke(invocation: Invocation): unknown {
    return this.#places.enter(invocation);
  }

  /** @internal */
  [TAKE_OVER](predecessor: object): void {
    if (!(#places in predecessor)) return;
    this.#places = predecessor.#places;
    this.#places.adopt(this);
  }
}
