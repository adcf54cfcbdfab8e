// The subjects of the contract that need no large package.
import { createRequire } from 'node:module';
import Libsql from 'libsql';
import pg from 'pg';

const insertSql = (n) => `insert into ledger values (${n})`;

const PG = {
  close: (client) => client.end(),
  rows: async (db, sql) => (await db.query(sql)).rows,
  exec: (db, sql) => db.query(sql),
  insert: (db, n) => db.query('insert into ledger values ($1)', [n]),
};

/** A transaction written by hand, on a connection of the pool. */
export async function byHand(connection, work, begin = ['BEGIN']) {
  try {
    for (const sql of begin) await connection.query(sql);
    await work(connection);
    await connection.query('COMMIT');
  } catch (error) {
    await connection.query('ROLLBACK');
    throw error;
  } finally {
    connection.release();
  }
}

export const pgPool = (server) => ({
  ...PG,
  server,
  open: (max) => new pg.Pool({ connectionString: server.url, max }),
  own: async (db, work) => byHand(await db.connect(), work),
  ownWith: async (db, isolation, work) => byHand(await db.connect(), work, [`begin isolation level ${isolation}`]),
  async borrow(db) {
    const lent = await db.connect();
    return { release: () => lent.release(), destroy: () => lent.release(new Error('spoilt')) };
  },
});

export const pgClient = (server) => ({
  ...PG,
  server,
  isOneConnection: true,
  async open() {
    const client = new pg.Client(server.url);
    await client.connect();
    return client;
  },
});

/** A client that nothing recognises, over a pool of pg. */
export function customClient(server) {
  class Store {
    #pool;
    constructor(pool) {
      this.#pool = pool;
    }
    async ask(sql) {
      return (await this.#pool.query(sql)).rows;
    }
    add(n) {
      return this.ask(insertSql(n));
    }
    async session() {
      const client = await this.#pool.connect();
      const ignore = () => {};
      client.on('error', ignore);
      const close = (isBroken) => (isBroken ? client : client.off('error', ignore)).release(isBroken);
      return Object.assign(new Store(client), { id: client.processID, close });
    }
    close() {
      return this.#pool.end();
    }
  }
  const adapter = {
    methods: ['ask'],
    isolations: ['READ_COMMITTED', 'REPEATABLE_READ'],
    hasReadOnly: true,
    async begin(store, { isolation, readOnly }, signal) {
      const session = await store.session();
      signal.addEventListener('abort', () => session.close(true));
      const level = isolation === 'DEFAULT' ? '' : `isolation level ${isolation.replace('_', ' ')}`;
      await session.ask(`begin ${level} ${readOnly ? 'read only' : ''}`);
      return session;
    },
    commit: (session) => session.ask('commit'),
    rollback: (session) => session.ask('rollback'),
    release: (session, isBroken) => session.close(isBroken),
    cancel: (session) => server.rows(`select pg_cancel_backend(${session.id})`),
    savepoints: {
      set: (session, name) => session.ask(`savepoint ${name}`),
      rollBackTo: (session, name) => session.ask(`rollback to ${name}`),
      release: (session, name) => session.ask(`release ${name}`),
    },
  };
  return {
    server,
    adapter,
    hidesPoolSize: true,
    alwaysJoins: true,
    hasNoReports: true,
    open: (max) => new Store(new pg.Pool({ connectionString: server.url, max }).on('error', () => {})),
    close: (store) => store.close(),
    rows: (db, sql) => db.ask(sql),
    exec: (db, sql) => db.ask(sql),
    insert: (db, n) => db.add(n),
  };
}

const sqlite = (Database) => ({
  isSynchronous: true,
  // node:sqlite, which is native code.
  alwaysJoins: !Database.prototype.transaction,
  Database,
  open: () => new Database(':memory:'),
  close: (db) => db.close(),
  rows: (db, sql) => db.prepare(sql).all(),
  exec: (db, sql) => db.exec(sql),
  insert: (db, n) => db.prepare('insert into ledger values (?)').run(n),
  own: Database.prototype.transaction && ((db, work) => db.transaction(() => work(db))()),
});

function betterSqlite() {
  try {
    const Database = createRequire(new URL('../../clients/', import.meta.url))('better-sqlite3');
    new Database(':memory:').close();
    return Database;
  } catch {
    return undefined;
  }
}

/** better-sqlite3 needs a compiler, and node:sqlite Node 22. */
export const SQLITES = Object.entries({
  libsql: Libsql,
  'better-sqlite3': betterSqlite(),
  'node:sqlite': process.getBuiltinModule('node:sqlite')?.DatabaseSync,
}).flatMap(([name, Database]) => (Database ? [[name, sqlite(Database)]] : []));
