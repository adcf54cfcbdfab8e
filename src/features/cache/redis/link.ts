// A manager's way to Redis. Once a command has failed, none is sent or waited for until a probe has had an answer.
import { outsideCall } from '../../../aop/index.js';
import type { RedisConnection, RedisReply } from '../../../aop/support/redis.js';
import { messageOf } from '../../../errors.js';
import type { Report } from '../../../seam/index.js';
import { PROBE } from './scripts.js';

const PROBE_INTERVAL = 100;

export class RedisLink {
  /** Each is told as soon as Redis is back, before anything else is sent. */
  readonly onReturn = new Set<() => void>();
  #isAway = false;
  #isClosed = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly redis: RedisConnection,
    private readonly probeKey: string,
    private readonly warn: Report,
  ) {}

  /** Undefined if Redis is away. `onFailure` runs before the warning, whose listener may throw. */
  async run(
    script: string,
    keys: readonly string[],
    args: readonly (string | number)[],
    onFailure?: () => void,
  ): Promise<RedisReply | undefined> {
    if (this.#isAway) return void onFailure?.();
    try {
      return await this.redis.run(script, keys, args);
    } catch (error) {
      onFailure?.();
      this.#goAway(error);
      return undefined;
    }
  }

  /** Gives Redis a last chance, if it is away. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    if (this.#isAway) await this.#probe();
  }

  #goAway(cause: unknown): void {
    if (this.#isAway) return;
    this.#isAway = true;
    this.#probeLater();
    const message =
      `The cache cannot use Redis: ${messageOf(cause)}\n` +
      'Until it is back, methods run without the cache, and evictions wait to be sent.';
    this.warn({ code: 'BW_CACHE_UNAVAILABLE', message, cause });
  }

  #probeLater(): void {
    if (!this.#isClosed) this.#timer = outsideCall(() => setTimeout(() => void this.#probe(), PROBE_INTERVAL).unref());
  }

  async #probe(): Promise<void> {
    // A client with no connection would only queue the probe.
    const isBack = this.redis.isConnected && (await this.redis.run(PROBE, [this.probeKey]).catch(() => false));
    if (!isBack) return this.#probeLater();
    this.#isAway = false;
    for (const listener of this.onReturn) listener();
  }
}
