// A store of a user's, written against the documented interface, whose answers come a turn of the event loop later.
import { setImmediate as turn } from 'node:timers/promises';
import { CacheManager } from 'beanweave/cache';

class MapStore {
  #entries = new Map();
  #evictions = new Map();
  #cleared = { stamp: 0, at: 0 };
  #now = 0;

  read(key) {
    return turn(this.#entries.get(key) ?? this.#vacancyOf(key));
  }
  write(key, entry, since) {
    if (this.#vacancyOf(key).evictedAt <= since) this.#entries.set(key, entry);
    return turn();
  }
  evict(key) {
    const vacancy = { ...this.#vacancyOf(key), now: ++this.#now };
    this.#entries.delete(key);
    this.#evictions.set(key, { stamp: this.#now, at: performance.now() });
    return turn(vacancy);
  }
  clear() {
    this.#entries.clear();
    this.#evictions.clear();
    this.#cleared = { stamp: ++this.#now, at: performance.now() };
    return turn();
  }
  #vacancyOf(key) {
    const { stamp, at } = this.#evictions.get(key) ?? this.#cleared;
    return { now: this.#now, evictedAt: stamp, quietSince: at };
  }
}

class MapCacheManager extends CacheManager {
  createStore() {
    return new MapStore();
  }
}

export const OWN_STORE = {
  name: "a user's store",
  manager: async (t, properties) => ({ class: MapCacheManager, properties }),
};
