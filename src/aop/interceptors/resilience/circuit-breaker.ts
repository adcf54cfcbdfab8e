import type { CallScope } from '../../../expressions/index.js';
import { CHECK_SCOPE, TAKE_OVER } from '../../advice/abilities.js';
import type { Invocation } from '../../advice/advice.js';
import { declareKind } from '../../advice/kinds.js';
import { declareRole } from '../../engine/roles.js';
import { currentDeadline } from '../../lifetime/deadline.js';
import type { Type } from '../../types/type.js';
import { isAbortedByCaller, isAbortError } from '../aborts.js';
import { proceedThen, promiseFrom } from '../calls.js';
import { ConfigurableInterceptor, isBetween, isCount, type Options } from '../configurable.js';
import { hasCode, isAmong, isClassList } from '../error-classes.js';
import { ResultCondition } from '../result-condition.js';
import type { Circuit, CircuitState, Outcome, Pass } from './counting/circuit.js';
import { counting } from './lazy-counting.js';
import { refuse } from './refusal.js';

const COUNTS = ['slidingWindowSize', 'minimumNumberOfCalls', 'permittedNumberOfCallsInHalfOpenState'] as const;

/** @internal */
export const BREAKER_NUMBERS = [...COUNTS, 'failureRateThreshold', 'waitDurationInOpenState'] as const;

type Property =
  | 'failureRateThreshold'
  | 'slidingWindowSize'
  | 'minimumNumberOfCalls'
  | 'waitDurationInOpenState'
  | 'permittedNumberOfCallsInHalfOpenState'
  | 'failOn'
  | 'ignore'
  | 'failWhen';

/** Published in a breaker's context each time that its state changes. */
export class CircuitStateChangedEvent {
  constructor(
    /** The name of the breaker's bean. */
    readonly bean: string,
    readonly from: CircuitState,
    readonly to: CircuitState,
  ) {}
}

/**
 * Stops calling what keeps failing, and tries it again after a while. All the methods that it advises share one circuit.
 *
 * @example
 * factory.addAdvice(new CircuitBreakerInterceptor({ waitDurationInOpenState: 10_000, ignore: [NotFound] }));
 */
export class CircuitBreakerInterceptor extends ConfigurableInterceptor {
  /** The share of failures, in percent, at which the circuit opens. */
  failureRateThreshold = 50;
  /** How many of the latest calls count. */
  slidingWindowSize = 100;
  /** The circuit does not open before this many calls have counted. */
  minimumNumberOfCalls = 10;
  /** Milliseconds for which an open circuit refuses calls. */
  waitDurationInOpenState = 30_000;
  /** The calls that are then let through as probes. */
  permittedNumberOfCallsInHalfOpenState = 3;
  /** Only errors of these classes, and timeouts, are failures. If it is empty, all are. */
  failOn: readonly Type[] = [];
  /** Errors of these classes count neither way, whatever `failOn` says. */
  ignore: readonly Type[] = [];
  /** An expression on `#result` that says when a result is a failure, such as `#result.status >= 500`. */
  failWhen: string | undefined;

  #circuit: Circuit | undefined;
  #failWhen: ResultCondition | undefined;
  #beanName: string | undefined;
  #events: { announce(event: object): void } | undefined;

  static {
    declareRole(this.prototype, 'observer');
    declareKind(this.prototype, 'breaker');
  }

  constructor(options?: Options<CircuitBreakerInterceptor, Property>) {
    super();
    this.configure(options);
  }

  /** An open circuit whose wait is over is `half-open`. */
  get state(): CircuitState {
    return this.#circuit?.state ?? 'closed';
  }

  /** @internal */
  setBeanName(name: string): void {
    this.#beanName = name;
  }

  /** @internal */
  setApplicationEventPublisher(publisher: { announce(event: object): void }): void {
    this.#events = publisher;
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const { failureRateThreshold: threshold, waitDurationInOpenState: wait } = this;
    this.demand('failureRateThreshold', isBetween(threshold, Number.MIN_VALUE, 100), 'above 0 and at most 100');
    this.demand('waitDurationInOpenState', isBetween(wait, 0, Number.MAX_SAFE_INTEGER), 'milliseconds, from 0');
    for (const property of COUNTS) this.demand(property, isCount(this[property]), 'a whole number from 1');
    for (const property of ['failOn', 'ignore'] as const)
      this.demand(property, isClassList(this[property]), 'a list of error classes');
    this.demandExpression('failWhen', this.failWhen);
    this.#condition();
  }

  invoke(invocation: Invocation): unknown {
    const circuit = this.#ownCircuit();
    const pass = circuit.admit();
    if (!pass) return refuse(invocation, 'BW_CIRCUIT_OPEN', this.#whyRefused(), circuit.retryAfter);
    if (!pass.isProbe && this.failWhen === undefined) return this.#proceedClosed(invocation, circuit, pass);
    // A probe whose caller has given up may never end.
    const stopListening = pass.isProbe && currentDeadline()?.whenPassed(() => circuit.record(pass, 'uncounted'));
    return proceedThen(invocation, (outcome, failed) => {
      if (stopListening) stopListening();
      circuit.record(pass, failed ? this.#judgeError(invocation, outcome) : this.#judgeResult(invocation, outcome));
    });
  }

  /** The circuit calls this. @internal */
  stateChanged(from: CircuitState, to: CircuitState): void {
    this.#events?.announce(new CircuitStateChangedEvent(this.#beanName!, from, to));
  }

  /** @internal */
  [CHECK_SCOPE](scope: () => CallScope): void {
    this.#condition()?.bind(scope());
  }

  /** @internal */
  [TAKE_OVER](predecessor: object): void {
    if (!(#circuit in predecessor)) return;
    this.#circuit = predecessor.#ownCircuit();
    this.#circuit.owner = this;
  }

  /** The usual call, which makes one function where `proceedThen` would take three. */
  #proceedClosed(invocation: Invocation, circuit: Circuit, pass: Pass): unknown {
    const threw = (error: unknown): never => {
      circuit.record(pass, this.#judgeError(invocation, error));
      throw error;
    };
    let result: unknown;
    try {
      result = invocation.proceed();
    } catch (error) {
      threw(error);
    }
    return promiseFrom(invocation, result)?.then(pass.succeeded, threw) ?? pass.succeeded(result);
  }

  #ownCircuit(): Circuit {
    return (this.#circuit ??= new (counting().Circuit)(this));
  }

  #condition(): ResultCondition | undefined {
    return (this.#failWhen = ResultCondition.of('failWhen', this.failWhen, this.#failWhen));
  }

  #judgeResult(invocation: Invocation, result: unknown): Outcome {
    return this.#condition()?.holds(invocation, result) ? 'failure' : 'success';
  }

  #judgeError(invocation: Invocation, error: unknown): Outcome {
    const isAbort = isAbortError(error) || isAbortedByCaller(invocation);
    if (isAbort || hasCode(error, 'BW_RATE_LIMITED', 'BW_THROTTLED') || isAmong(error, this.ignore)) return 'uncounted';
    const isFailure = this.failOn.length === 0 || hasCode(error, 'BW_TIMEOUT') || isAmong(error, this.failOn);
    return isFailure ? 'failure' : 'success';
  }

  #whyRefused(): string {
    const circuit = this.#beanName === undefined ? 'the circuit' : `the circuit '${this.#beanName}'`;
    return `${circuit} is open after too many failures`;
  }
}
