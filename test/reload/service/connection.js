import { setTimeout as sleep } from 'node:timers/promises';

export class Busy extends Error {}

const foundBusy = new Set();

/** Plays a database: every fifth order is busy the first time it is asked for, and every tenth does not exist. */
export class Connection {
  #census;
  #inUse = false;

  constructor(census) {
    this.#census = census;
  }

  async open() {
    await sleep(1);
    this.#census.count('connections opened');
  }

  async query(id) {
    if (this.#inUse) throw new Error('two queries on one connection');
    this.#inUse = true;
    await sleep(1);
    this.#inUse = false;
    if (id % 5 === 0 && !foundBusy.delete(id)) {
      foundBusy.add(id);
      this.#census.count('queries found busy');
      throw new Busy('try again');
    }
    return id % 10 === 0 ? undefined : { id };
  }

  async close() {
    await sleep(1);
    this.#census.count('connections closed');
  }
}
