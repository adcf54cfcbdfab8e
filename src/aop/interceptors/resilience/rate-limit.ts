import { BeanweaveError, messageOf } from '../../../errors.js';
import { parseExpression, type CallScope, type Expression } from '../../../expressions/index.js';
import { CHECK_SCOPE, TAKE_OVER } from '../../advice/abilities.js';
import type { Invocation } from '../../advice/advice.js';
import { declareKind } from '../../advice/kinds.js';
import { declareRole } from '../../engine/roles.js';
import { outsideCall } from '../../lifetime/call-local.js';
import type { RedisClient } from '../../support/redis.js';
import type { Method } from '../../types/method.js';
import { isObject } from '../../types/type.js';
import { throwIfAborted, whenCalledOff } from '../aborts.js';
import { evaluatorFor } from '../call-expressions.js';
import { classNameOfCall, environmentOfCall, mayBePutOff, nameOfCall } from '../calls.js';
import { ConfigurableInterceptor, isBetween, isCount, LONGEST_TIMER, type Options } from '../configurable.js';
import type { Limiter, LimiterSettings } from './counting/limiter.js';
import { counting } from './lazy-counting.js';
import { refuse } from './refusal.js';

interface Key {
  readonly expression: Expression;
  readonly evaluate: (invocation: Invocation) => unknown;
}

/** `7` and `'7'` are one key, since an id may come as either. */
function textOfKey(key: unknown): string {
  if (!isObject(key)) return String(key);
  if (Array.isArray(key)) return JSON.stringify(key.map(textOfKey));
  // Such as a Date, a URL or a database's id. Any other would be '[object Object]', and share its limit with all.
  if (typeof key !== 'function' && typeof key.toString === 'function' && key.toString !== Object.prototype.toString)
    return key instanceof Date ? String(key.getTime()) : (key as { toString(): string }).toString();
  const message = "The 'key' of a rate limit gave an object.\nPick text, a number or a list of them, as in '#user.id'.";
  throw new BeanweaveError('BW_INVALID_VALUE', message);
}

/**
 * Lets `limit` calls start in each `period`, counted over every method that this one interceptor advises.
 *
 * @example
 * factory.addAdvice(new RateLimitInterceptor({ limit: 100, period: 60_000, key: '#tenant' }));
 */
export class RateLimitInterceptor extends ConfigurableInterceptor {
  /** The calls in each period. It is required. */
  limit: number | undefined;
  /** In milliseconds, from the first call that it counts. It is required. */
  period: number | undefined;
  /** An expression on the call's parameters, such as `#tenant`. Each value has a limit of its own. */
  key: string | undefined;
  /** Milliseconds for which a call may wait for a permit. A synchronous method never waits. */
  maxWait = 0;
  /** A client of ioredis or node-redis, through which replicas share the limit. Its owner connects and closes it. */
  client: RedisClient | undefined;
  /** Rate limits of one name share through Redis. It defaults to the bean's name, or else that of the advised class. */
  name: string | undefined;

  #limiter: Limiter | undefined;
  #key: Key | undefined;
  #isReplaced = false;
  readonly #warnedOf = new WeakSet<Method>();

  static {
    declareRole(this.prototype, 'gate');
    declareKind(this.prototype, 'rate limit');
  }

  constructor(options?: Options<RateLimitInterceptor, 'limit' | 'period' | 'key' | 'maxWait' | 'client' | 'name'>) {
    super();
    this.configure(options);
  }

  /** @internal */
  setBeanName(name: string): void {
    this.name ??= name;
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const { client, name } = this;
    this.demand('limit', isCount(this.limit), 'a whole number from 1');
    this.demand('period', isBetween(this.period, 1, Number.MAX_SAFE_INTEGER), 'milliseconds, from 1');
    this.demand('maxWait', isBetween(this.maxWait, 0, LONGEST_TIMER), `from 0 to ${LONGEST_TIMER} milliseconds`);
    this.demand(
      'client',
      client === undefined || counting().isRedisClient(client),
      'a client of ioredis or node-redis',
    );
    this.demand('name', name === undefined || (typeof name === 'string' && name !== ''), 'text');
    this.demandExpression('key', this.key);
    this.#parsedKey();
    if (client) counting().surviveOutages(client);
  }

  invoke(invocation: Invocation): unknown {
    const limiter = this.#ownLimiter();
    const parsed = this.#parsedKey();
    const key = parsed && textOfKey(parsed.evaluate(invocation));
    const goOn = (retryAfter: number): unknown =>
      retryAfter === 0 ? invocation.proceed() : refuse(invocation, 'BW_RATE_LIMITED', this.#whyRefused(), retryAfter);
    if (!mayBePutOff(invocation)) {
      if (this.client) this.#warnOfLocalLimit(invocation);
      return goOn(limiter.askNow(key));
    }
    if (!this.#isReplaced) this.#connect(limiter, invocation);
    const answer = limiter.ask(key, {
      check: () => throwIfAborted(invocation),
      whenCalledOff: (listener) => whenCalledOff(invocation, listener),
    });
    return typeof answer === 'number' ? goOn(answer) : answer.then(goOn);
  }

  /** @internal */
  [CHECK_SCOPE](scope: () => CallScope): void {
    this.#parsedKey()?.expression.forCall(scope());
  }

  /** @internal */
  [TAKE_OVER](predecessor: object): void {
    if (!(#limiter in predecessor)) return;
    predecessor.#isReplaced = true;
    this.#limiter = predecessor.#ownLimiter();
    this.#limiter.adopt(this as LimiterSettings);
  }

  #ownLimiter(): Limiter {
    if (this.#limiter) return this.#limiter;
    // A constructor that was given no options has checked nothing.
    this.afterPropertiesSet();
    return (this.#limiter = new (counting().Limiter)(this as LimiterSettings, outsideCall));
  }

  #parsedKey(): Key | undefined {
    if (this.key === undefined) return undefined;
    if (this.key === this.#key?.expression.text) return this.#key;
    const expression = parseExpression(this.key);
    return (this.#key = { expression, evaluate: evaluatorFor((scope) => expression.forCall(scope)) });
  }

  #connect(limiter: Limiter, invocation: Invocation): void {
    if (this.client) this.name ??= classNameOfCall(invocation);
    const { client, name = '' } = this;
    if (limiter.isSharedBy(client, name)) return;
    const { warn, shutdown } = environmentOfCall(invocation);
    const close = limiter.shareBy(client, name, (cause) => {
      const message =
        `The rate limit '${name}' cannot use Redis: ${messageOf(cause)}\n` +
        'Until it is back, each replica allows the whole limit.';
      warn({ code: 'BW_RATE_LIMIT_LOCAL', message, cause });
    });
    shutdown?.begun.whenPassed(close);
  }

  #warnOfLocalLimit(invocation: Invocation): void {
    const { method } = invocation;
    if (this.#warnedOf.has(method)) return;
    this.#warnedOf.add(method);
    const message =
      `'${nameOfCall(invocation)}' is synchronous and cannot wait for Redis, so each replica allows it the whole rate limit.\n` +
      `Declare the method async, or if it returns a promise, say so: static signatures = { ${method.name}: { returns: 'Promise' } }.`;
    environmentOfCall(invocation).warn({ code: 'BW_RATE_LIMIT_LOCAL', message });
  }

  /** The key is left out, since it is data such as a user's address. */
  #whyRefused(): string {
    return `the rate limit${this.name === undefined ? '' : ` '${this.name}'`} is used up`;
  }
}
