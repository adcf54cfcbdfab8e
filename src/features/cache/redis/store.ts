import type { RedisLink } from '../../../aop/support/redis-link.js';
import { createHash } from 'node:crypto';
import { ignore } from '../../../aop/support/promises.js';
import type { RedisReply } from '../../../aop/support/redis.js';
import type { CacheEntry, CacheStore, CacheVacancy } from '../core/store.js';
import { REMEMBERED_EVICTIONS } from '../stores/memory-store.js';
import type { CacheKey } from '../values/keys.js';
import { RedisClock } from './clock.js';
import { CLEAR, EVICT, READ, WRITE } from './scripts.js';

const LONGEST_KEY = 200;
/** Stands for all keys. No key's text is empty. */
const ALL = '';

function textOf(key: CacheKey): string {
  const text = JSON.stringify(key);
  return text.length > LONGEST_KEY ? `#${createHash('sha256').update(text).digest('base64url')}` : text;
}

function escaped(name: string): string {
  return JSON.stringify(name)
    .slice(1, -1)
    .replace(/[{}]/g, (brace) => (brace === '{' ? '\\(' : '\\)'));
}

export class RedisStore implements CacheStore {
  readonly #log: string;
  /** Each cache's stamps may come from another node of a cluster. */
  readonly #clock = new RedisClock();
  /** The evictions that Redis has not confirmed, each with a number that tells it from a later one of its key. */
  readonly #owed = new Map<string, number>();
  #failures = 0;
  #repaying: Promise<unknown> | undefined;

  constructor(
    private readonly link: RedisLink,
    prefix: string,
    name: string,
    public ttl: number,
  ) {
    // The braces keep all keys of a cache on one node of a cluster.
    this.#log = `${prefix}{cache:${escaped(name)}}`;
    link.onReturn.add(() => this.#repay());
  }

  /** Whether evictions are still owed, once those that are on their way have had their answers. */
  async owesEvictions(): Promise<boolean> {
    await this.#repaying;
    return this.#owed.size > 0;
  }

  async read(key: CacheKey): Promise<CacheEntry | CacheVacancy | undefined> {
    const text = textOf(key);
    if (this.#isOwed(text)) return undefined;
    const reply = await this.#run(READ, text);
    if (typeof reply !== 'string') return this.#vacancyOf(reply);
    const end = reply.indexOf(':');
    return { value: reply.slice(0, Math.max(end, 0)), origin: reply.slice(end + 1) };
  }

  async write(key: CacheKey, { value, origin }: CacheEntry, since: number): Promise<void> {
    const text = textOf(key);
    if (!this.#isOwed(text)) await this.#run(WRITE, text, [since, `${value as string}:${origin}`]);
  }

  evict(key: CacheKey): Promise<CacheVacancy | undefined> {
    return this.#evict(textOf(key));
  }

  async clear(): Promise<void> {
    await this.#evict(ALL);
  }

  #run(
    script: string,
    key: string,
    more: (string | number)[] = [],
    onFailure?: () => void,
  ): Promise<RedisReply | undefined> {
    return this.link.run(script, [this.#log, `${this.#log}:${key}`], [key, this.ttl, ...more], onFailure);
  }

  #vacancyOf(reply: RedisReply | undefined): CacheVacancy | undefined {
    if (!Array.isArray(reply)) return undefined;
    const [now, evictedAt, knownEviction] = reply.map(Number) as [number, number, number];
    this.#clock.noteReply(now);
    return { now, evictedAt, quietSince: this.#clock.latestMomentOf(knownEviction) };
  }

  async #evict(key: string): Promise<CacheVacancy | undefined> {
    const owed = this.#owed.get(key);
    const reply = await this.#run(key === ALL ? CLEAR : EVICT, key, [], () => this.#owe(key));
    if (reply !== undefined && this.#owed.get(key) === owed) this.#owed.delete(key);
    // The clock hears of a clear() too, or a put that follows it might seem to have overlapped it.
    return this.#vacancyOf(reply);
  }

  #isOwed(key: string): boolean {
    return this.#owed.has(key) || this.#owed.has(ALL);
  }

  /** Beyond a bound, one clear() is owed in place of them all. */
  #owe(key: string): void {
    const isAll = key === ALL || this.#owed.has(ALL) || this.#owed.size >= REMEMBERED_EVICTIONS;
    if (isAll) this.#owed.clear();
    this.#owed.set(isAll ? ALL : key, ++this.#failures);
  }

  #repay(): void {
    this.#repaying = Promise.all([...this.#owed.keys()].map((key) => this.#evict(key))).catch(ignore);
  }
}
