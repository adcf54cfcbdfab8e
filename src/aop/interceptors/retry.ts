import type { CallScope } from '../../expressions/index.js';
import { CHECK_SCOPE } from '../advice/abilities.js';
import type { Invocation } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { declareRole } from '../engine/roles.js';
import { isFinal } from '../lifetime/final-errors.js';
import { discard } from '../lifetime/lasting-results.js';
import type { Type } from '../types/type.js';
import { isAbortError, isCalledOff, pause } from './aborts.js';
import { mayBePutOff, promiseFrom } from './calls.js';
import { ConfigurableInterceptor, isBetween, isCount, LONGEST_TIMER, type Options } from './configurable.js';
import { hasCode, isAmong, isClassList } from './error-classes.js';
import { ResultCondition } from './result-condition.js';

type Property = 'maxAttempts' | 'delay' | 'multiplier' | 'maxDelay' | 'jitter' | 'retryOn' | 'noRetryOn' | 'retryWhen';

/** How an attempt has ended. */
type Outcome = { readonly result: unknown } | { readonly error: unknown };

// Each attempt gets its own list, or advice that rewrites the arguments would rewrite its own work.
function attempt(invocation: Invocation): unknown {
  return invocation.proceed([...invocation.args]);
}

function deliver(outcome: Outcome): unknown {
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}

/** A generator or a stream that the caller is not going to get would hold its target for ever. */
function drop(outcome: Outcome): void {
  if ('result' in outcome) discard(outcome.result);
}

/** Calls again when a call fails. The caller gets the last outcome, unchanged. */
export class RetryInterceptor extends ConfigurableInterceptor {
  /** The first call counts as one. */
  maxAttempts = 3;
  /** Milliseconds before the second attempt. A synchronous method is retried without waiting. */
  delay = 100;
  /** Each wait is this many times the one before. */
  multiplier = 2;
  /** No wait is longer, in milliseconds. */
  maxDelay = 30_000;
  /** The share of each wait that may be cut off at random, so that callers who failed together spread out. */
  jitter = 0.5;
  /** Only errors of these classes are retried. If it is empty, all are. */
  retryOn: readonly Type[] = [];
  /** Errors of these classes are never retried, whatever `retryOn` says. */
  noRetryOn: readonly Type[] = [];
  /** An expression on `#result` that says when a result is a reason to call again, such as `#result.status == 503`. */
  retryWhen: string | undefined;

  #retryWhen: ResultCondition | undefined;

  static {
    declareRole(this.prototype, 'guard');
    declareKind(this.prototype, 'retry');
  }

  constructor(options?: Options<RetryInterceptor, Property>) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    this.demand('maxAttempts', isCount(this.maxAttempts), 'a whole number from 1');
    for (const property of ['delay', 'maxDelay'] as const) {
      this.demand(property, isBetween(this[property], 0, LONGEST_TIMER), `from 0 to ${LONGEST_TIMER} milliseconds`);
    }
    this.demand('multiplier', isBetween(this.multiplier, 1, Number.MAX_VALUE), 'a number from 1');
    this.demand('jitter', isBetween(this.jitter, 0, 1), 'a number from 0 to 1');
    for (const property of ['retryOn', 'noRetryOn'] as const)
      this.demand(property, isClassList(this[property]), 'a list of error classes');
    this.demandExpression('retryWhen', this.retryWhen);
    this.#condition();
  }

  invoke(invocation: Invocation): unknown {
    for (let made = 1; ; made++) {
      let outcome: Outcome;
      try {
        const result = attempt(invocation);
        const promise = promiseFrom(invocation, result);
        if (promise) return this.#follow(invocation, promise, made);
        outcome = { result };
      } catch (error) {
        outcome = { error };
      }
      if (!this.#retries(invocation, outcome, made)) return deliver(outcome);
      if (mayBePutOff(invocation)) return this.#retryLater(invocation, outcome, made);
      drop(outcome);
    }
  }

  /** @internal */
  [CHECK_SCOPE](scope: () => CallScope): void {
    this.#condition()?.bind(scope());
  }

  #follow(invocation: Invocation, promise: Promise<unknown>, made: number): Promise<unknown> {
    const ended = (outcome: Outcome): unknown =>
      this.#retries(invocation, outcome, made) ? this.#retryLater(invocation, outcome, made) : deliver(outcome);
    const onResult = this.retryWhen === undefined ? undefined : (result: unknown) => ended({ result });
    return promise.then(onResult, (error: unknown) => ended({ error }));
  }

  async #retryLater(invocation: Invocation, outcome: Outcome, made: number): Promise<unknown> {
    do {
      await pause(invocation, this.#waitAfter(made));
      if (isCalledOff(invocation)) break;
      drop(outcome);
      try {
        outcome = { result: await attempt(invocation) };
      } catch (error) {
        outcome = { error };
      }
    } while (this.#retries(invocation, outcome, ++made));
    return deliver(outcome);
  }

  #retries(invocation: Invocation, outcome: Outcome, made: number): boolean {
    if (made >= this.maxAttempts) return false;
    const isBad =
      'error' in outcome ? this.#isRetried(outcome.error) : this.#condition()?.holds(invocation, outcome.result);
    return isBad === true && !isCalledOff(invocation);
  }

  #isRetried(error: unknown): boolean {
    if (isAbortError(error) || isFinal(error) || hasCode(error, 'BW_CIRCUIT_OPEN')) return false;
    return !isAmong(error, this.noRetryOn) && (this.retryOn.length === 0 || isAmong(error, this.retryOn));
  }

  #condition(): ResultCondition | undefined {
    return (this.#retryWhen = ResultCondition.of('retryWhen', this.retryWhen, this.#retryWhen));
  }

  #waitAfter(made: number): number {
    const full = this.delay && Math.min(this.delay * this.multiplier ** (made - 1), this.maxDelay);
    return full * (1 - this.jitter * Math.random());
  }
}
