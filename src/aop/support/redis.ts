// The one adapter over ioredis and node-redis, neither of which is a dependency.
//
// Everything is sent as a script. Both libraries know which arguments of EVAL are keys, so a client's own `keyPrefix`
// applies and a cluster finds the node. EVALSHA would save a few bytes, but after NOSCRIPT it has to be sent again, and
// would then arrive behind commands that were sent later.
import { EventEmitter } from 'node:events';

/** A client of ioredis or node-redis, version 5 or 6. Its owner connects and closes it. */
export interface RedisClient {
  eval(...args: never[]): unknown;
}

/** What a script returns. Lua's `false` is null, and a table is an array. */
export type RedisReply = string | number | null | readonly RedisReply[];

interface AnyClient {
  eval(...args: unknown[]): Promise<unknown>;
  /** ioredis only. */
  readonly status?: string;
  /** node-redis only. */
  readonly isReady?: boolean;
}

const isIoredis = (client: object): boolean => 'evalsha' in client && 'defineCommand' in client;

export function isRedisClient(value: unknown): value is RedisClient {
  if (typeof value !== 'object' || value === null || !('eval' in value)) return false;
  return isIoredis(value) || 'evalSha' in value;
}

/**
 * node-redis reports a lost connection as the event `error`, which ends the process if nothing listens, and a config has
 * no way to add a listener. The commands that then fail tell of the outage. ioredis needs none: it prints the error.
 */
export function surviveOutages(client: unknown): void {
  if (!(client instanceof EventEmitter) || isIoredis(client)) return;
  if (client.listenerCount('error') === 0) client.on('error', () => {});
}

// A client's own options can have it give Buffers for text.
function plainReply(reply: unknown): RedisReply {
  if (Array.isArray(reply)) return reply.map(plainReply);
  return Buffer.isBuffer(reply) ? reply.toString() : ((reply ?? null) as RedisReply);
}

export class RedisConnection {
  readonly #client: AnyClient;
  readonly #isIoredis: boolean;
  readonly #timeout: number;

  /** `timeout` is how many milliseconds to wait for each reply, or Infinity for a caller that has a limit of its own. */
  constructor(client: RedisClient, timeout: number) {
    this.#client = client as AnyClient;
    this.#isIoredis = isIoredis(client);
    this.#timeout = timeout;
  }

  /** False while the client knows that it has no connection. A command would then fail, or wait in the client's queue. */
  get isConnected(): boolean {
    const { status, isReady } = this.#client;
    // In the state 'wait', ioredis connects on its first command.
    return this.#isIoredis ? status === 'ready' || status === 'wait' : isReady !== false;
  }

  /** Runs a Lua script. Rejects with the client's error, or when the time is up: Redis may then still run it later. */
  run(script: string, keys: readonly string[], args: readonly (string | number)[] = []): Promise<RedisReply> {
    return new Promise((resolve, reject) => {
      const reply = this.#eval(script, keys, args.map(String));
      const giveUp = (): void => reject(new Error(`Redis gave no answer within ${this.#timeout} ms.`));
      // After a busy stretch timers fire before sockets are read, so a reply that has already come gets its turn first.
      const timer = this.#timeout < Infinity ? setTimeout(() => setImmediate(giveUp), this.#timeout) : undefined;
      void reply
        .then(plainReply)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  #eval(script: string, keys: readonly string[], args: string[]): Promise<unknown> {
    if (this.#isIoredis) return this.#client.eval(script, keys.length, ...keys, ...args);
    return this.#client.eval(script, { keys, arguments: args });
  }
}
