// The permits that all replicas have used. Version 1 of what is stored: a hash for each key, with the `start` of its period
// in milliseconds since 1970 by the server's clock, and the permits `used` since. It expires with the period.
import { RedisLink, type LinkOwner } from '../../../support/redis-link.js';
import { RedisConnection, type RedisClient } from '../../../support/redis.js';
import type { Allowance, Answer } from './local-windows.js';

/** Milliseconds to wait for Redis, after which a call is limited locally. */
const TIMEOUT = 500;

const TAKE = `
  local limit, period = tonumber(ARGV[1]), tonumber(ARGV[2])
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local stored = redis.call('HMGET', KEYS[1], 'start', 'used')
  local start, used = tonumber(stored[1]), tonumber(stored[2])
  if not start or now - start >= period then start, used = now, 0 end
  local left = math.min(start + period - now, period)
  if used < limit then redis.call('HSET', KEYS[1], 'start', start, 'used', used + 1) end
  redis.call('PEXPIRE', KEYS[1], string.format('%d', left))
  return { used < limit and 0 or left, start }`;
const GIVE_BACK = `
  if tonumber(redis.call('HGET', KEYS[1], 'start')) == tonumber(ARGV[1]) then redis.call('HINCRBY', KEYS[1], 'used', -1) end`;

export class SharedWindows {
  readonly #link: RedisLink;
  readonly #keyStart: string;

  constructor(
    readonly client: RedisClient,
    readonly name: string,
    owner: LinkOwner,
  ) {
    const base = `beanweave:rate-limit:v1:${encodeURIComponent(name)}`;
    this.#keyStart = `${base}:`;
    this.#link = new RedisLink(new RedisConnection(client, TIMEOUT), base, owner);
  }

  /** Undefined while Redis is away. */
  async take(key: string, { limit, period }: Allowance): Promise<Answer | undefined> {
    const keys = [this.#keyStart + key];
    const reply = await this.#link.run(TAKE, keys, [limit, Math.ceil(period)]);
    if (!Array.isArray(reply)) return undefined;
    const [wait, start] = reply.map(Number) as [number, number];
    // Only a listener of the warning can make this fail, and no caller is left to tell.
    return { wait, giveBack: () => void this.#link.run(GIVE_BACK, keys, [start]).catch(() => undefined) };
  }

  close(): void {
    void this.#link.close();
  }
}
