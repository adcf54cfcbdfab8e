import { Stream } from 'node:stream';
import { types } from 'node:util';
import { isThenable } from '../../../aop/support/promises.js';
import { messageOf } from '../../../errors.js';
import type { Report } from '../../../seam/index.js';
import type { Codec } from '../values/codec.js';
import { Keys } from '../values/keys.js';
import { Loads } from './loads.js';
import { Origins, type Writer } from './origins.js';
import { PastEvictions } from './past-evictions.js';
import type { CacheEntry, CacheStore } from './store.js';

export interface RegionParts {
  readonly store: CacheStore;
  /** Undefined for a cache that keeps nothing. */
  readonly codec: Codec | undefined;
  /** The store lies in this process, and gives no promises. */
  readonly isLocal: boolean;
  readonly warn: Report;
}

function isReadOnce(value: unknown): boolean {
  if (typeof value !== 'object') return false;
  return (
    value instanceof Stream ||
    types.isGeneratorObject(value) ||
    String(value && Reflect.get(value, Symbol.toStringTag)) === 'ReadableStream'
  );
}

/** One named cache, as advice sees it: its store, and all that this process has under way in it. */
export class Region {
  readonly store: CacheStore;
  readonly codec: Codec | undefined;
  readonly isLocal: boolean;
  readonly keys: Keys;
  readonly origins = new Origins();
  readonly pastEvictions = new PastEvictions();
  /** Those outside transactions. */
  readonly loads = new Loads();
  hits = 0;
  misses = 0;
  /** How many open transactions have changed it. While there is none, a hit need not ask which one it is in. */
  changingTransactions = 0;
  /**
   * How many calls have committed, and cannot tell what they evict until they return, and how many reloads are clearing
   * it. No entry is trusted meanwhile.
   */
  undecidedCalls = 0;
  readonly #warn: Report;
  readonly #warnings = new Set<string>();

  constructor(
    readonly name: string,
    { store, codec, isLocal, warn }: RegionParts,
  ) {
    this.store = store;
    this.codec = codec;
    this.isLocal = isLocal;
    this.keys = new Keys(!isLocal);
    this.#warn = warn;
  }

  /** Takes note of advice that stores here. Nobody waits for the clear() that this may call for. */
  addWriter(writer: Writer): void {
    if (this.origins.add(writer)) void this.clearAfterReload();
  }

  /** No entry is trusted until the store has answered. A failure is a warning. */
  async clearAfterReload(): Promise<void> {
    this.undecidedCalls++;
    try {
      const clearing = this.store.clear();
      if (clearing) await clearing;
    } catch (cause) {
      const message = `The cache '${this.name}' could not be cleared after a reload: ${messageOf(cause)}`;
      this.#warn({ code: 'BW_ADVICE_REJECTED', message, cause });
    } finally {
      this.undecidedCalls--;
    }
  }

  /** Undefined, with a warning, for a value that cannot be kept. */
  entryFor(value: unknown, origin: string, wasPromised?: boolean): CacheEntry | undefined {
    if (isThenable(value)) return this.#refuse('it is a thenable, such as a query. Declare the method async');
    if (isReadOnce(value)) return this.#refuse('it is a stream or a generator, which can only be read once');
    try {
      return this.codec && { value: this.codec.pack(value), origin, wasPromised };
    } catch (error) {
      return this.#refuse(messageOf(error));
    }
  }

  /** Warns once for each reason. */
  #refuse(reason: string): undefined {
    if (this.#warnings.has(reason) || !this.codec) return;
    this.#warnings.add(reason);
    const message = `A value was not stored in the cache '${this.name}', because ${reason}.\nSuch calls run their method every time.`;
    this.#warn({ code: 'BW_NOT_CACHED', message });
  }
}
