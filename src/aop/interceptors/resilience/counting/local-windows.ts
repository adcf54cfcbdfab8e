// The permits that this process has used. A key's period begins with the first call after its last period has ended.
import lazy from '../../../../lazy-modules.cjs';

const MOST_KEYS = 100_000;

/** What all calls count under where there is no `key`. */
export const NO_KEY = '';

export interface Allowance {
  readonly limit: number;
  readonly period: number;
}

export interface Answer {
  /** 0 if a permit has been taken, and otherwise the milliseconds until there are new ones. */
  readonly wait: number;
  /** Undoes the taking of a permit, where the call could be called off before the answer came. */
  readonly giveBack?: () => void;
}

export interface Window {
  start: number;
  used: number;
}

const GRANTED: Answer = { wait: 0 };

export class LocalWindows {
  readonly #unkeyed: Window = { start: -Infinity, used: 0 };
  #byKey: { get(key: string): Window | undefined; set(key: string, window: Window): void } | undefined;

  take(key: string, { limit, period }: Allowance): Answer {
    const window = this.current(key, period);
    if (window.used >= limit) return { wait: Math.max(Math.ceil(period - (performance.now() - window.start)), 1) };
    window.used++;
    return GRANTED;
  }

  current(key: string, period: number): Window {
    const window = key === NO_KEY ? this.#unkeyed : this.#windowOf(key);
    const now = performance.now();
    if (now - window.start >= period) Object.assign(window, { start: now, used: 0 });
    return window;
  }

  #windowOf(key: string): Window {
    // With `max`, it would take the memory for all of its keys at once.
    const byKey = (this.#byKey ??= new (lazy.lruCache().LRUCache)<string, Window>({
      maxSize: MOST_KEYS,
      sizeCalculation: () => 1,
    }));
    let window = byKey.get(key);
    if (!window) byKey.set(key, (window = { start: -Infinity, used: 0 }));
    return window;
  }
}
