// A way to Redis for what can do without it. Once a command has failed, none is sent or waited for until a probe has had an answer.
import type { RedisConnection, RedisReply } from './redis.js';

export interface LinkOwner {
  /** Hears of each outage once. */
  readonly wentAway: (cause: unknown) => void;
  /** Runs `work` with nothing of the running call's, since the probes outlive it. */
  readonly detach: <Result>(work: () => Result) => Result;
}

/** A write, since a server that only answers reads, as a replica or a full one does, is not back. */
const PROBE = "return redis.call('SET', KEYS[1], '', 'PX', 1) and 1";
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
    private readonly owner: LinkOwner,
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
    this.owner.wentAway(cause);
  }

  #probeLater(): void {
    if (!this.#isClosed)
      this.#timer = this.owner.detach(() => setTimeout(() => void this.#probe(), PROBE_INTERVAL).unref());
  }

  async #probe(): Promise<void> {
    // A client with no connection would only queue the probe.
    const isBack = this.redis.isConnected && (await this.redis.run(PROBE, [this.probeKey]).catch(() => false));
    if (!isBack) return this.#probeLater();
    this.#isAway = false;
    for (const listener of this.onReturn) listener();
  }
}
