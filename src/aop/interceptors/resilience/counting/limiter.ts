// Hands out the permits of one rate limit: from Redis if it has a client and Redis answers, and otherwise by itself.
import { createHash } from 'node:crypto';
import type { LinkOwner } from '../../../support/redis-link.js';
import type { RedisClient } from '../../../support/redis.js';
import { Line, type WhenCalledOff } from './line.js';
import { LocalWindows, NO_KEY, type Allowance, type Answer } from './local-windows.js';
import { SharedWindows } from './shared-windows.js';

const LONGEST_KEY = 128;

export interface LimiterSettings extends Allowance {
  readonly maxWait: number;
}

/** A call that can be put off. */
export interface Applicant {
  /** Throws if the call is no longer wanted. */
  check(): void;
  readonly whenCalledOff: WhenCalledOff;
}

/** A key may come from a stranger, and be of any length. */
function boundedKey(key: string | undefined): string {
  if (key === undefined) return NO_KEY;
  return key.length > LONGEST_KEY ? `#${createHash('sha256').update(key).digest('base64')}` : `=${key}`;
}

/** Each way to ask gives 0 for a permit, and otherwise the `retryAfter` of the refusal. */
export class Limiter {
  #settings: LimiterSettings;
  #shared: SharedWindows | undefined;
  readonly #local = new LocalWindows();
  readonly #lines = new Map<string, Line>();

  constructor(
    settings: LimiterSettings,
    private readonly detach: LinkOwner['detach'],
  ) {
    this.#settings = settings;
  }

  /** After a reload. The permits that are used stay so. */
  adopt(settings: LimiterSettings): void {
    this.#settings = settings;
    for (const line of this.#lines.values()) line.serveNow();
  }

  isSharedBy(client: RedisClient | undefined, name: string): boolean {
    return this.#shared ? this.#shared.client === client && this.#shared.name === name : !client;
  }

  /** Returns the way to stop looking for a Redis that is away. */
  shareBy(client: RedisClient | undefined, name: string, wentAway: LinkOwner['wentAway']): () => void {
    this.#shared?.close();
    const shared = (this.#shared = client && new SharedWindows(client, name, { wentAway, detach: this.detach }));
    return () => shared?.close();
  }

  /** For a call that cannot wait, either for its turn or for Redis. */
  askNow(given: string | undefined): number {
    const key = boundedKey(given);
    return this.#lines.get(key)?.retryAfter ?? this.#local.take(key, this.#settings).wait;
  }

  ask(given: string | undefined, applicant: Applicant): number | Promise<number> {
    const key = boundedKey(given);
    const until = performance.now() + this.#settings.maxWait;
    const line = this.#lines.get(key);
    if (line) return this.#queue(key, line.retryAfter, until, applicant);
    const answered = ({ wait }: Answer): number | Promise<number> => wait && this.#queue(key, wait, until, applicant);
    const answer = this.#take(key);
    if (!(answer instanceof Promise)) return answered(answer);
    return answer.then((late) => {
      try {
        applicant.check();
      } catch (reason) {
        if (late.wait === 0) late.giveBack?.();
        throw reason;
      }
      return answered(late);
    });
  }

  /** A call whose turn cannot come in time is refused at once, which is also what bounds the line. */
  #queue(key: string, wait: number, until: number, { whenCalledOff }: Applicant): number | Promise<number> {
    const known = this.#lines.get(key);
    // `wait` is rounded up, so a call that may wait for one period would be a fraction of a millisecond too late.
    if (this.#settings.maxWait === 0 || performance.now() + (known?.expectedWait ?? wait) > until + 1) return wait;
    return (known ?? this.#openLine(key, wait)).join(until + 1, whenCalledOff);
  }

  #openLine(key: string, wait: number): Line {
    const owner = {
      allowance: () => this.#settings,
      take: () => this.#take(key),
      detach: this.detach,
      emptied: () => this.#lines.get(key) === line && this.#lines.delete(key),
    };
    const line: Line = new Line(owner, wait);
    this.#lines.set(key, line);
    return line;
  }

  #take(key: string): Answer | Promise<Answer> {
    return this.#shared ? this.#takeShared(this.#shared, key) : this.#local.take(key, this.#settings);
  }

  async #takeShared(shared: SharedWindows, key: string): Promise<Answer> {
    const fromRedis = await shared.take(key, this.#settings);
    const answer = fromRedis ?? this.#local.take(key, this.#settings);
    if (answer.wait > 0) return answer;
    // What Redis has granted also counts here, so that an outage does not begin with a fresh allowance.
    const window = this.#local.current(key, this.#settings.period);
    if (fromRedis) window.used++;
    const { start } = window;
    const giveBack = (): void => {
      if (window.start === start) window.used--;
      fromRedis?.giveBack?.();
    };
    return { wait: 0, giveBack };
  }
}
