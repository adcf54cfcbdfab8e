// A cached Shop over a small database, with calls that a test can hold up and transactions that it can step through.
import { AsyncLocalStorage } from 'node:async_hooks';
import { loadContext } from 'beanweave';
import { gate, ignore, until } from '../tx/support.js';

export { gate, until };
export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** Rows that connections see as a database would: their own writes first, and under REPEATABLE_READ a snapshot. */
class Database {
  rows = new Map([
    ['a', 'old'],
    ['b', 'old'],
  ]);
  /** The next COMMIT is carried out, and gets no answer. */
  losesAnswer = false;

  read = async (id) => this.rows.get(id);
  write = async (id, value) => void this.rows.set(id, value);

  adapter = {
    methods: ['read', 'write'],
    isolations: ['REPEATABLE_READ'],
    begin: (_, { isolation }) => {
      const seen = isolation === 'REPEATABLE_READ' ? new Map(this.rows) : this.rows;
      const writes = [];
      const read = async (id) => (writes.findLast(([key]) => key === id) ?? [id, seen.get(id)])[1];
      return { writes, marks: {}, read, write: async (...row) => void writes.push(row) };
    },
    commit: async ({ writes }) => {
      for (const row of writes) this.rows.set(...row);
      if (this.losesAnswer) throw new Error('connection lost');
    },
    rollback: async () => {
      if (this.losesAnswer) throw new Error('connection lost');
    },
    savepoints: {
      set: ({ marks, writes }, name) => (marks[name] = writes.length),
      rollBackTo: ({ marks, writes }, name) => writes.splice(marks[name]),
      release: ignore,
    },
  };
}

/** What a Shop's methods do. A test may replace `read` and `write`. */
class Backend {
  loads = 0;
  #holds = [];

  /** Starts a call, and waits until its method has done its work. The method returns on `release()`. */
  async hold(call) {
    const [reached, released] = [gate(), gate()];
    this.#holds.push(() => (reached.open(), released));
    const result = call();
    await Promise.race([reached, result.then(() => Promise.reject(new Error('The method did not run.')))]);
    return { result, release: () => (released.open(), result) };
  }

  async perform(work) {
    try {
      return await work();
    } finally {
      await this.#holds.shift()?.();
    }
  }
}

export class Shop {
  constructor(backend) {
    this.backend = backend;
  }
  async find(id, ...more) {
    this.backend.loads++;
    return this.backend.perform(() => this.backend.read(id, ...more));
  }
  async browse(id) {
    return this.find(id);
  }
  peek(id) {
    this.backend.loads++;
    return this.backend.read(id);
  }
  async update(id, value) {
    await this.backend.perform(() => this.backend.write(id, value));
  }
  async save(id, value) {
    await this.update(id, value);
    return value;
  }
  async reset(id, value) {
    await this.update(id, value);
  }
}

export const WRITERS = ['update', 'save', 'reset'];
export const FIND = { cacheable: 'find', cache: 'books' };
export const UPDATE = { cacheEvict: 'update', cache: 'books', key: '#id' };
export const SAVE = { cachePut: 'save', cache: 'books', key: '#id' };
export const OPERATIONS = [FIND, UPDATE, SAVE, { cacheEvict: 'reset', cache: 'books', allEntries: true }];

/** A store is a name, and a way to declare its manager. */
export const MEMORY = {
  name: 'memory',
  manager: async (t, properties) => ({ class: 'MemoryCacheManager', properties }),
};

export async function load(t, config, options) {
  const warnings = [];
  const ctx = await loadContext(config, { onWarning: (warning) => warnings.push(warning), ...options });
  t.teardown(() => ctx.close());
  return { ctx, warnings, codes: () => warnings.map(({ code }) => code) };
}

/** The caching has order 10. `settings` are the manager's. With `side`, each method has a transaction of its own. */
export async function open(t, store, options = {}) {
  const { settings = {}, operations = OPERATIONS, beans, advisors = [], side, propagation = 'REQUIRED' } = options;
  const { database = new Database() } = options;
  const backend = new Backend();
  const own = side ? [{ adviceRef: 'transacting', pointcut: 'bean(shop)', order: side === 'inside' ? 1 : 20 }] : [];
  const config = {
    beans: {
      cacheManager: await store.manager(t, { ...settings }),
      shop: { class: Shop, args: [backend] },
      db: { export: { read: database.read, write: database.write } },
      transactionManager: { class: 'DataSourceTransactionManager', args: [{ ref: 'db' }, { value: database.adapter }] },
      ...beans,
    },
    cacheAdvice: { id: 'caching', operations: operations.map((each) => ({ ...each })) },
    ...(side && { txAdvice: { id: 'transacting', methods: [{ name: '*', propagation }] } }),
    aop: { advisors: [{ adviceRef: 'caching', pointcut: 'bean(shop)', order: 10 }, ...own, ...advisors] },
  };
  const loaded = await load(t, config);
  const [shop, manager, transactions] = ['shop', 'cacheManager', 'transactionManager'].map((name) =>
    loaded.ctx.getBean(name),
  );
  const db = transactions.dataSource;
  Object.assign(backend, { read: (id) => db.read(id), write: (id, value) => db.write(id, value) });

  async function isHit(call) {
    const before = backend.loads;
    await call();
    return backend.loads === before;
  }

  /** Waits until this many look-ups have missed, by when each of those calls has joined a load or begun one. */
  const missed = (count) => until(async () => (await manager.getCache('books').getStats()).misses >= count);

  /** Begins a transaction, or inside one a savepoint. `inside(fn)` runs in it, and all other code outside. */
  async function begin(attributes) {
    const [entered, ended] = [gate(), gate()];
    const work = async () => {
      entered.open(AsyncLocalStorage.snapshot());
      if ((await ended) === 'rollback') throw new Error('rollback');
    };
    const done = transactions.run(work, attributes);
    const inside = await entered;
    return {
      inside,
      commit: () => (ended.open(), done),
      rollback: () => (ended.open('rollback'), done.catch(ignore)),
      savepoint: () => inside(() => begin({ propagation: 'NESTED' })),
    };
  }

  return { ...loaded, config, shop, manager, transactions, database, db, backend, isHit, missed, begin };
}
